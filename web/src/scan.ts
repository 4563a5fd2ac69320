// Finds each track's end or loop once.

import { runJob } from "./job-client.js";
import type { Album, Timing, Track } from "./types.js";

const scans = new WeakMap<Track, Promise<Timing>>();

/** The track's timing, completed by running it without sound to find its end or its loop. */
export function scan(album: Album, track: Track): Promise<Timing> {
  const timing = scans.get(track) ?? runJob("scan", album.source, track.index);
  scans.set(track, timing);
  return timing;
}
