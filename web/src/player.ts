// Plays tracks in a browser, through a worker and an AudioWorklet. See `messages.ts`.

import { messageOf } from "./errors.js";
import type { Command, Report } from "./messages.js";
import { scan } from "./scan.js";
import type { Album, Timing, Track } from "./types.js";

interface Output {
  context: AudioContext;
  gain: GainNode;
  /** There once the worklet has loaded. */
  worker?: Worker;
}

/**
 * Plays one track at a time. Its times are seconds at normal speed.
 *
 * Events: `change` after any change but the passing of time, `progress` about 60 times a second
 * while it plays, `ended`, and `error`, which is an `ErrorEvent`.
 */
export class Player extends EventTarget {
  #output?: Output;
  #loaded?: { album: Album; track: Track; timing: Timing };
  #epoch = 0;
  #position = 0;
  #stems: Float32Array = new Float32Array();
  #paused = true;
  #hasEnded = false;
  #settings = { volume: 1, speed: 1, endless: false, muted: [] as readonly string[] };

  /** Goes to the start of a track, and plays on if it was playing. */
  load(album: Album, track: Track): void {
    const loaded = { album, track, timing: track.timing };
    this.#loaded = loaded;
    this.#begin(0);
    scan(album, track).then(
      (timing) => {
        loaded.timing = timing;
        this.#update();
      },
      (error) => this.#fail(messageOf(error)),
    );
  }

  /** Browsers allow sound only once the user has clicked or pressed a key. */
  play(): void {
    if (this.#hasEnded) this.seek(0);
    this.#output ??= this.#connect();
    this.#paused = false;
    this.#output.context.resume().catch((error) => this.#fail(messageOf(error)));
    this.#emit("change");
  }

  pause(): void {
    this.#paused = true;
    void this.#output?.context.suspend();
    this.#emit("change");
  }

  seek(position: number): void {
    this.#position = Math.min(Math.max(position || 0, 0), this.duration);
    this.#hasEnded = false;
    this.#send({ type: "seek", epoch: ++this.#epoch, position: this.#position });
    this.#emit("change");
  }

  /** Gives back the sound device and the worker. `play` takes them again. */
  close(): void {
    this.#output?.worker?.terminate();
    void this.#output?.context.close();
    this.#output = undefined;
    this.pause();
  }

  get paused(): boolean {
    return this.#paused;
  }

  get position(): number {
    return this.#position;
  }

  /** The loaded track's. It changes once, when the track has been scanned. */
  get timing(): Timing | undefined {
    return this.#loaded?.timing;
  }

  /** With the fade. It is infinite if the track is being played without end. */
  get duration(): number {
    const { length = 0, fade = 0, fallsSilent } = this.timing ?? {};
    return this.endless && !fallsSilent ? Infinity : length + fade;
  }

  /** At a `progress` event, the samples just heard from the album's channel of this index. */
  channelSamples(channel: number): Float32Array {
    const count = this.#stems.length / (this.#loaded?.album.channels.length ?? 1);
    return this.#stems.subarray(channel * count, (channel + 1) * count);
  }

  /** A factor from 0 to 1. */
  get volume(): number {
    return this.#settings.volume;
  }

  set volume(volume: number) {
    this.#settings.volume = Math.min(Math.max(volume || 0, 0), 1);
    this.#update();
  }

  /** Scales the tempo but not the pitch, from 0.1 to 10. */
  get speed(): number {
    return this.#settings.speed;
  }

  set speed(speed: number) {
    this.#settings.speed = Math.min(Math.max(speed || 1, 0.1), 10);
    this.#update();
  }

  /** Whether only a track that falls silent by itself ends. */
  get endless(): boolean {
    return this.#settings.endless;
  }

  set endless(endless: boolean) {
    this.#settings.endless = endless;
    this.#update();
  }

  /** The names of the channels or chips that are not heard. They carry over to later tracks. */
  get muted(): readonly string[] {
    return this.#settings.muted;
  }

  set muted(names: readonly string[]) {
    this.#settings.muted = [...names];
    this.#update();
  }

  #connect(): Output {
    const context = new AudioContext({ latencyHint: "balanced" });
    const output: Output = { context, gain: new GainNode(context, { gain: this.volume }) };
    const start = () => {
      if (this.#output !== output) return;
      const node = new AudioWorkletNode(context, "famiplay", { numberOfInputs: 0 });
      node.connect(output.gain).connect(context.destination);
      const worker = new Worker(new URL("./playback-worker.js", import.meta.url), {
        type: "module",
      });
      worker.onmessage = ({ data }) => this.#receive(data);
      worker.onerror = () => this.#fail("famiplay's worker could not be loaded");
      output.worker = worker;
      const { sampleRate } = context;
      this.#send({ type: "connect", worklet: node.port, sampleRate }, [node.port]);
      this.#begin(this.#position);
    };
    const loadWorklet = async () => {
      if (!context.audioWorklet) throw new Error("sound needs a page on HTTPS or on localhost");
      await context.audioWorklet.addModule(new URL("./worklet.js", import.meta.url));
    };
    loadWorklet()
      .then(start)
      .catch((error) => this.#output === output && this.#fail(messageOf(error)));
    return output;
  }

  #begin(position: number) {
    if (!this.#loaded) return;
    const { album, track } = this.#loaded;
    this.#position = position;
    this.#send({ type: "load", source: album.source, index: track.index, muted: this.muted });
    this.#update();
    this.seek(position);
  }

  #update() {
    const { length = 0, fade = 0 } = this.timing ?? {};
    const { speed, muted, volume } = this.#settings;
    const endless = this.duration === Infinity;
    this.#send({ type: "control", controls: { length, fade, endless, speed, muted } });
    this.#output?.gain.gain.setTargetAtTime(volume, this.#output.context.currentTime, 0.01);
    this.#emit("change");
  }

  #receive(report: Report) {
    if ("error" in report) return this.#fail(report.error);
    if (report.epoch !== this.#epoch) return;
    this.#position = report.position;
    this.#stems = report.stems;
    this.#emit("progress");
    if (!report.isLast) return;
    this.#hasEnded = true;
    this.#emit("ended");
    // A listener may have loaded the next track.
    if (this.#hasEnded) this.pause();
  }

  #fail(message: string) {
    this.close();
    this.dispatchEvent(new ErrorEvent("error", { message }));
  }

  #send(command: Command, transfer: Transferable[] = []) {
    this.#output?.worker?.postMessage(command, transfer);
  }

  #emit(type: string) {
    this.dispatchEvent(new Event(type));
  }
}
