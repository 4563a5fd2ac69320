// The page's address as a link to a tune: `?src=URL&track=N&t=SECONDS`.

import { type ChosenFile, fetchFile } from "../src/input.js";
import { find } from "./dom.js";
import type { Entry, Queue } from "./queue.js";

export const DEMO = "demo.nsfe";

export interface Link {
  src: string;
  song?: number;
  /** The path of an album, for a source that has several. */
  album?: string;
  seconds: number;
}

export function linkInAddress(): Link {
  const query = new URLSearchParams(location.search);
  return {
    src: query.get("src") || DEMO,
    song: Number(query.get("track")) || undefined,
    album: query.get("album") ?? undefined,
    seconds: Number(query.get("t")) || 0,
  };
}

export const isLinked = (link: Link, { album, track }: Entry) =>
  track.song === link.song && (link.album ?? album.name) === album.name;

/** Without a `src`, as for dropped files, there is nothing that a link could name. */
export function showInAddress(src: string | undefined, { current, entries }: Queue, seconds = 0) {
  const query = new URLSearchParams();
  if (src && current) {
    if (src !== DEMO) query.set("src", src);
    if (entries[0]?.album !== entries.at(-1)?.album) query.set("album", current.album.name);
    query.set("track", String(current.track.song));
    if (seconds) query.set("t", String(seconds));
  }
  history.replaceState(null, "", query.size ? `?${query}` : location.pathname);
}

/** Fetches a link's file. Another host learns of the visit, so the listener is asked first. */
export async function fetchLinked(
  src: string,
  signal: AbortSignal,
): Promise<ChosenFile | undefined> {
  const url = URL.canParse(src, location.href) ? new URL(src, location.href) : undefined;
  if (!url || !["http:", "https:"].includes(url.protocol)) {
    throw new Error("the link's source is no http or https address");
  }
  const isOwn = url.origin === location.origin;
  if (!isOwn && !(await agreesTo(url.host))) return undefined;
  // The mode keeps a file of this site from redirecting to another without consent.
  const mode = isOwn ? "same-origin" : "cors";
  const credentials = isOwn ? "same-origin" : "omit";
  return fetchFile(url, { mode, credentials, referrerPolicy: "no-referrer", signal });
}

function agreesTo(host: string): Promise<boolean> {
  const dialog = find<HTMLDialogElement>("#consent");
  find("strong", dialog).textContent = host;
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "fetch");
  });
}
