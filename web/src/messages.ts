// What the three threads of a player tell each other.
//
// The page commands the playback worker, which renders blocks ahead and sends them to the worklet.
// The worklet answers each block once it has played it. The worker then renders another, and
// reports to the page on the one that was heard.
//
// Each load or seek begins a new epoch, and whatever is in flight from an older one is dropped.

import type { Source } from "./types.js";

export interface Controls {
  length: number;
  fade: number;
  endless: boolean;
  speed: number;
  muted: readonly string[];
}

export type Command =
  | { type: "connect"; worklet: MessagePort; sampleRate: number }
  | { type: "load"; source: Source; index: number; muted: readonly string[] }
  | { type: "control"; controls: Controls }
  | { type: "seek"; epoch: number; position: number };

export interface Progress {
  epoch: number;
  position: number;
  stems: Float32Array;
  isLast: boolean;
}

export type Report = Progress | { error: string };

/** A block without samples only begins its epoch. The worklet answers with the epoch alone. */
export interface Block {
  epoch: number;
  samples?: Float32Array;
}
