// One channel's oscilloscope.

import { loadEngine } from "../src/engine.js";
import { scope_trigger } from "../src/wasm/adapter.js";
import { beginDrawing } from "./canvas.js";

/** Each point is the mean of this many samples. */
const SAMPLES_A_POINT = 4;
const SHOWN_POINTS = 240;
const KEPT_POINTS = 640;
/** A swing below this is no sound, and one below the next is not enlarged further. */
const AUDIBLE_SWING = 0.002;
const LEAST_SCALE = 0.05;

/** Until the engine has loaded there is no sound, and so nothing to hold still. */
let trigger: typeof scope_trigger = () => 0;
// The job worker reports a failure to load it.
loadEngine().then(
  () => {
    trigger = scope_trigger;
  },
  () => {},
);

export class Scope {
  #points = new Float32Array(KEPT_POINTS);
  /** The swing that fills the height. It only grows, so that a note is seen to decay. */
  #scale = LEAST_SCALE;
  hasSounded = false;

  constructor(
    readonly canvas: HTMLCanvasElement,
    readonly colour: string,
  ) {}

  reset() {
    this.#points.fill(0);
    [this.#scale, this.hasSounded] = [LEAST_SCALE, false];
  }

  add(samples: Float32Array) {
    const count = Math.min(Math.floor(samples.length / SAMPLES_A_POINT), KEPT_POINTS);
    const fresh = this.#points.copyWithin(0, count).fill(0, KEPT_POINTS - count);
    for (let at = 0; at < count * SAMPLES_A_POINT; at++) {
      const point = KEPT_POINTS - count + Math.floor(at / SAMPLES_A_POINT);
      fresh[point] = (fresh[point] ?? 0) + (samples[at] ?? 0) / SAMPLES_A_POINT;
    }
    const [low, high] = rangeOf(fresh.subarray(KEPT_POINTS - count));
    this.#scale = Math.max(this.#scale, high - low);
    this.hasSounded ||= high - low > AUDIBLE_SWING;
  }

  draw() {
    const drawing = beginDrawing(this.canvas);
    if (!drawing) return;
    const { context, width, height } = drawing;
    const start = Math.round(trigger(this.#points, SHOWN_POINTS));
    const shown = this.#points.subarray(start, start + SHOWN_POINTS);
    const [low, high] = rangeOf(shown);
    const gain = (height - 4) / Math.max(this.#scale, high - low);
    context.beginPath();
    shown.forEach((level, at) => {
      const x = 8 + (at / (SHOWN_POINTS - 1)) * (width - 16);
      context.lineTo(x, height / 2 - (level - (low + high) / 2) * gain);
    });
    Object.assign(context, { strokeStyle: this.colour, lineWidth: 1.5, lineJoin: "round" });
    context.stroke();
  }
}

const rangeOf = (points: Float32Array) => [Math.min(...points), Math.max(...points)] as const;
