// Keeps one whole release of the site, and answers from it.

/** The build defines these: a checksum of the site, and its files' paths with spaces between. */
declare const RELEASE: string;
declare const FILES: string;

/** TypeScript cannot have its types for pages and for service workers in one project. */
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
declare const clients: { claim(): Promise<void> };
declare function skipWaiting(): Promise<void>;

const site = new URL(".", location.href).href;
/** One origin may have several copies of the site, and other caches too. */
const prefix = `famiplay ${site} `;
const cacheName = prefix + RELEASE;
const urls = FILES.split(" ").map((path) => new URL(path, site).href);

const on = (type: string, handle: (event: WorkerEvent) => void) =>
  addEventListener(type, (event) => handle(event as WorkerEvent));

on("install", (event) => {
  const requests = urls.map((url) => new Request(url, { cache: "no-cache" }));
  const filled = caches.open(cacheName).then((cache) => cache.addAll(requests));
  event.waitUntil(filled.then(() => skipWaiting()));
});

on("activate", (event) => {
  const isOld = (name: string) => name.startsWith(prefix) && name !== cacheName;
  const remove = (names: string[]) =>
    Promise.all(names.filter(isOld).map((it) => caches.delete(it)));
  event.waitUntil(
    caches
      .keys()
      .then(remove)
      .then(() => clients.claim()),
  );
});

on("fetch", (event) => {
  const [bare = ""] = event.request.url.split(/[?#]/);
  const url = bare === site ? `${site}index.html` : bare;
  if (event.request.method !== "GET" || !urls.includes(url)) return;
  const answer = async () => {
    const kept = await caches.match(url, { cacheName });
    // Some hosts redirect `index.html`, and a browser refuses a redirected answer to a navigation.
    return kept?.redirected ? new Response(kept.body, kept) : (kept ?? fetch(event.request));
  };
  event.respondWith(answer());
});

export {};
