// What the three threads of a player tell each other.
//
// The page commands the playback worker, which renders blocks ahead and sends them to the worklet.
// The worklet answers each block once it has played it. The worker then renders another, and
// reports to the page on the one that was heard.
//
// Each load or seek begins a new epoch, and whatever is in flight from an older one is dropped.
//
// The worker may hold a second track, the next. Its blocks follow the last of the first with no gap.

import type { Source } from "./types.js";

export interface Controls {
  length: number;
  fade: number;
  endless: boolean;
  speed: number;
  muted: readonly string[];
  gainDb: number;
}

export interface TrackToRender {
  /** Tells one loading of a track from every other. */
  id: number;
  source: Source;
  index: number;
  spread: boolean;
  muted: readonly string[];
}

export type Command =
  | { type: "connect"; worklet: MessagePort; sampleRate: number }
  | { type: "load"; track: TrackToRender }
  | { type: "next"; track?: TrackToRender }
  | { type: "control"; id: number; controls: Controls }
  | { type: "seek"; epoch: number; position: number };

export interface Progress {
  epoch: number;
  position: number;
  stems: Float32Array;
  isLast: boolean;
  /** With the last block, the id of the track that the worker has gone on to. */
  followedBy?: number;
}

export type Report = Progress | { error: string };

/** A block without samples only begins its epoch. The worklet answers with the epoch alone. */
export interface Block {
  epoch: number;
  /** In pairs, left first. */
  samples?: Float32Array;
}
