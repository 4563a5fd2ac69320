// The package's public interface. In a browser these functions run in a worker.

import { runJob } from "./job-client.js";
import type { Album, OpenOptions, RenderOptions, Track } from "./types.js";

export { Player } from "./player.js";
export { scan } from "./scan.js";
export type { Album, Channel, OpenOptions, RenderOptions, Timing, Track } from "./types.js";

/** Reads an NSFe, NSF or NSF2 file. It rejects with the cause if the file cannot be played. */
export function open(bytes: Uint8Array | ArrayBuffer, options: OpenOptions = {}): Promise<Album> {
  const playlist = options.playlist && new Uint8Array(options.playlist);
  return runJob("open", options.name ?? "", { bytes: new Uint8Array(bytes).slice(), playlist });
}

/** A whole track's samples, from -1 to 1. It rejects a track of more than an hour. */
export function render(
  album: Album,
  track: Track,
  options: RenderOptions = {},
): Promise<Float32Array<ArrayBuffer>> {
  return runJob("render", album.source, track.index, options);
}

/** As `render`, as the bytes of a tagged 16-bit WAV file. */
export function toWav(
  album: Album,
  track: Track,
  options: RenderOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return runJob("wav", album.source, track.index, options);
}

/** A whole track's notes, as the bytes of a Standard MIDI File. */
export function toMidi(
  album: Album,
  track: Track,
  options: Pick<RenderOptions, "mute" | "length" | "fade"> = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return runJob("midi", album.source, track.index, options);
}
