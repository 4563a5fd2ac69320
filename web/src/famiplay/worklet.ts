// The audio thread's part of a player: it only copies out blocks that are already rendered.

import type { Block } from "../messages.js";

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: typeof AudioWorkletProcessor): void;

/** What is left, after each sample, of the step at a break in the sound. It lasts a few ms. */
const STEP_DECAY = 0.99;

class BlockPlayer extends AudioWorkletProcessor {
  #epoch = 0;
  #blocks: Float32Array[] = [];
  /** How many samples of the first block have been played. */
  #taken = 0;
  /** A step is added to the sound after a seek or a gap, so that it goes on from its last level. */
  #sides = [0, 1].map((channel) => ({ channel, lastLevel: 0, step: 0 }));
  #isBroken = true;

  constructor() {
    super();
    this.port.onmessage = ({ data: { epoch, samples } }: MessageEvent<Block>) => {
      if (epoch !== this.#epoch) {
        [this.#epoch, this.#blocks, this.#taken, this.#isBroken] = [epoch, [], 0, true];
      }
      if (samples) this.#blocks.push(samples);
    };
  }

  process(_inputs: unknown, outputs: Float32Array[][]): boolean {
    const [output = []] = outputs;
    for (let at = 0; at < (output[0]?.length ?? 0); at++) {
      let sample: number | undefined;
      for (const side of this.#sides) {
        sample = this.#nextSample();
        if (this.#isBroken || sample === undefined) side.step = side.lastLevel - (sample ?? 0);
        side.step *= STEP_DECAY;
        side.lastLevel = (sample ?? 0) + side.step;
        const out = output[side.channel];
        if (out) out[at] = side.lastLevel;
      }
      this.#isBroken = sample === undefined;
    }
    return true;
  }

  #nextSample(): number | undefined {
    while (this.#blocks[0]?.length === this.#taken) {
      this.#blocks.shift();
      this.#taken = 0;
      this.port.postMessage(this.#epoch);
    }
    return this.#blocks[0]?.[this.#taken++];
  }
}

registerProcessor("famiplay", BlockPlayer);
