// The piano roll: notes move left past a fixed line, pitched ones above and drums below.

import { runJob } from "../src/job-client.js";
import type { NoteSpan } from "../src/notes.js";
import { scan } from "../src/scan.js";
import { beginDrawing, channelColour } from "./canvas.js";
import { find } from "./dom.js";
import { showError } from "./notice.js";
import type { Entry, Queue } from "./queue.js";

const PIXELS_A_SECOND = 90;
/** The part of the width that shows the past. */
const PAST = 0.3;
const DRUM_HEIGHT = 0.1;
const LABEL_WIDTH = 26;
const BLACK_KEYS = [1, 3, 6, 8, 10];
/** Notes are fetched for this many seconds beyond the screen, once half of them are used. */
const SECONDS_AHEAD = 30;
/** Each fetch runs the track from its start, which takes too long beyond this. */
const LAST_SECOND = 3600;

export class Roll {
  #canvas = find<HTMLCanvasElement>("#roll");
  #fetched?: { entry: Entry; from: number; to: number; spans: NoteSpan[] };
  #isFetching = false;
  #barLines: Iterable<number> = [];
  #keys = { lowest: 0, highest: 0 };

  constructor(readonly queue: Queue) {}

  draw() {
    const drawing = beginDrawing(this.#canvas);
    const { current, player } = this.queue;
    if (!drawing || !current) return;
    const { context, width, height } = drawing;
    const now = player.position;
    const from = now - (PAST * width) / PIXELS_A_SECOND;
    const to = Math.min(from + width / PIXELS_A_SECOND, player.duration);
    const spans = this.#spansFor(current, Math.max(from, 0), to);

    const { lowest, highest } = this.#keys;
    const drumsTop = height * (1 - DRUM_HEIGHT);
    const keyHeight = drumsTop / (highest - lowest + 1);
    const keyTop = (key: number) => (highest - key) * keyHeight;
    context.globalAlpha = 0.4;
    context.fillStyle = "#0a0c12";
    for (let key = lowest; key <= highest; key++) {
      if (BLACK_KEYS.includes(key % 12)) context.fillRect(0, keyTop(key), width, keyHeight);
    }
    context.fillRect(0, drumsTop, width, height - drumsTop);

    context.fillStyle = "#9ca6bc";
    for (const time of this.#fetched?.entry === current ? this.#barLines : []) {
      context.fillRect(Math.round((time - from) * PIXELS_A_SECOND), 0, 1, height);
    }

    const isMuted = current.album.channels.map(({ name }) => player.muted.includes(name));
    for (const { channel, start, end, noteStart, noteEnd, pitch, volume, isDrum } of spans) {
      if (end < from || start > to) continue;
      const isSounding = noteStart <= now && now < noteEnd;
      const fullness = 0.35 + 0.65 * Math.sqrt(volume);
      const thickness = fullness * (isDrum ? 0.35 * (height - drumsTop) : 1.2 * keyHeight + 1);
      const middle = isDrum
        ? drumsTop + (height - drumsTop) * (channel % 2 ? 0.3 : 0.7)
        : keyTop(pitch) + keyHeight / 2;
      // Whole pixels leave no seams within a note, and one is left between notes.
      const x = (time: number) => Math.round((time - from) * PIXELS_A_SECOND);
      const right = Math.min(x(end), x(to), Math.max(x(noteEnd) - 1, x(noteStart) + 1));
      context.globalAlpha = isMuted[channel] ? 0.12 : isSounding ? 1 : noteEnd <= now ? 0.4 : 0.75;
      context.fillStyle = channelColour(channel);
      context.fillRect(x(start), middle - thickness / 2, Math.max(right - x(start), 0), thickness);
    }

    context.globalAlpha = 1;
    context.fillStyle = "#131721";
    context.fillRect(0, 0, LABEL_WIDTH, height);
    context.fillStyle = "#9ca6bc";
    context.fillRect(Math.round(PAST * width), 0, 1, height);
    context.font = "10px system-ui, sans-serif";
    context.textBaseline = "middle";
    for (let key = 12 * Math.ceil((lowest + 2) / 12); key <= highest - 2; key += 12) {
      context.fillText(`C${key / 12 - 1}`, 6, keyTop(key) + keyHeight / 2);
    }
  }

  /** The notes at hand. It sends for more if they will not last. */
  #spansFor(entry: Entry, from: number, to: number): NoteSpan[] {
    const fetched = this.#fetched?.entry === entry ? this.#fetched : undefined;
    const willLast = fetched && fetched.from <= from && to + SECONDS_AHEAD / 2 <= fetched.to;
    if (!willLast && !this.#isFetching && to < LAST_SECOND) {
      void this.#fetch(entry, from, to + SECONDS_AHEAD);
    }
    return fetched?.spans ?? [];
  }

  async #fetch(entry: Entry, from: number, to: number) {
    this.#isFetching = true;
    const job = runJob("noteSpans", entry.album.source, entry.track.index, from, to);
    const spans = (await job.catch(showError)) ?? [];
    // Within a track the range only widens, so the notes seldom move up or down.
    if (this.#fetched?.entry !== entry) {
      [this.#keys, this.#barLines] = [{ lowest: 48, highest: 84 }, []];
      this.#fetchBarLines(entry).catch(showError);
    }
    for (const { pitch } of spans.filter((span) => !span.isDrum)) {
      const key = Math.min(Math.max(Math.round(pitch), 21), 108);
      this.#keys.lowest = Math.min(this.#keys.lowest, key - 2);
      this.#keys.highest = Math.max(this.#keys.highest, key + 2);
    }
    this.#fetched = { entry, from, to, spans };
    this.#isFetching = false;
    this.draw();
  }

  async #fetchBarLines(entry: Entry) {
    const { length, fade } = await scan(entry.album, entry.track);
    if (this.queue.current !== entry) return;
    const lines = await runJob("barLines", entry.album.source, entry.track.index, length + fade);
    if (this.#fetched?.entry === entry) this.#barLines = lines;
    this.draw();
  }
}
