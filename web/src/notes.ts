// A track's notes, for the piano roll.

import { withAlbum } from "./engine.js";
import type { Source } from "./types.js";
import { bar_lines, note_spans } from "./wasm/adapter.js";

/** A part of a note in which its pitch and its volume hold. */
export interface NoteSpan {
  /** Its channel's index in the album. */
  channel: number;
  start: number;
  end: number;
  noteStart: number;
  noteEnd: number;
  /** In semitones, as MIDI counts them. */
  pitch: number;
  volume: number;
  isDrum: boolean;
}

export function noteSpans(source: Source, index: number, from: number, to: number): NoteSpan[] {
  const numbers = withAlbum(source, (album) => note_spans(album, index, from, to));
  let at = 0;
  const next = () => numbers[at++] ?? 0;
  const spans: NoteSpan[] = [];
  while (at < numbers.length) {
    spans.push({
      channel: next(),
      start: next(),
      end: next(),
      noteStart: next(),
      noteEnd: next(),
      pitch: next(),
      volume: next(),
      isDrum: next() > 0,
    });
  }
  return spans;
}

export function barLines(source: Source, index: number, end: number): Float64Array {
  return withAlbum(source, (album) => bar_lines(album, index, end));
}
