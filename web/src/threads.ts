// Starts the scripts that run in other threads.
//
// They lie in a folder that has the package's name, so that each URL below works in two ways: as a
// relative path, and as one of the package's exports. Vite's dev server needs the second, since it
// moves this file away from them. Bundlers look for these exact forms of `new Worker` and `new URL`.

const moduleUrl = import.meta.url;
const isOnOtherOrigin = () => new URL(moduleUrl).origin !== location.origin;

export function startJobWorker(): Worker {
  if (isOnOtherOrigin()) return workerThatImports("famiplay/job-worker.js");
  return new Worker(new URL("famiplay/job-worker.js", import.meta.url), { type: "module" });
}

export function startPlaybackWorker(): Worker {
  if (isOnOtherOrigin()) return workerThatImports("famiplay/playback-worker.js");
  return new Worker(new URL("famiplay/playback-worker.js", import.meta.url), { type: "module" });
}

export async function addWorklet({ audioWorklet }: AudioContext): Promise<void> {
  if (!audioWorklet) throw new Error("sound needs a page on HTTPS or on localhost");
  // Without the query Vite would make a `data:` URL, which a strict security policy blocks.
  await audioWorklet
    .addModule(new URL("famiplay/worklet.js?no-inline", import.meta.url))
    .catch(() => {
      throw new Error("famiplay's audio worklet could not be loaded");
    });
}

/** A worker must come from the page's origin, but with CORS it may import from another. */
function workerThatImports(path: string): Worker {
  const script = `import ${JSON.stringify(new URL(path, moduleUrl))};`;
  const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return new Worker(url, { type: "module" });
}
