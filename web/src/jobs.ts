// The work that is too slow for a page's own thread. Arguments and results are plain data.

import { normalizingGain, open, scan } from "./album.js";
import { loadEngine } from "./engine.js";
import { midi, render, wav } from "./export.js";
import { openFiles } from "./files.js";
import { barLines, noteSpans } from "./notes.js";

const jobs = { open, openFiles, scan, normalizingGain, render, wav, midi, noteSpans, barLines };

export type Jobs = typeof jobs;

export async function perform(name: keyof Jobs, args: unknown[]): Promise<unknown> {
  await loadEngine();
  return Reflect.apply(jobs[name], undefined, args);
}
