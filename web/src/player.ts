// Plays tracks in a browser, through a worker and an AudioWorklet. See `messages.ts`.

import { messageOf } from "./errors.js";
import { runJob } from "./job-client.js";
import type { Command, Report } from "./messages.js";
import { scan } from "./scan.js";
import { addWorklet, startPlaybackWorker } from "./threads.js";
import type { Album, Timing, Track } from "./types.js";

interface Loaded {
  id: number;
  album: Album;
  track: Track;
  timing: Timing;
  /** The gain for even loudness, once it has been asked for. It is 0 until it has been measured. */
  loudness?: { spread: boolean; gainDb: number };
}

type ErrorListener = (event: ErrorEvent) => void;
type WithErrorEvent<Options> = ((
  type: "error",
  listener: ErrorListener,
  options?: Options,
) => void) &
  EventTarget["addEventListener"];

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
 * while it plays, `ended`, `error`, which is an `ErrorEvent`, and `next`; see `setNext`.
 */
export class Player extends EventTarget {
  declare addEventListener: WithErrorEvent<boolean | AddEventListenerOptions>;
  declare removeEventListener: WithErrorEvent<boolean | EventListenerOptions>;

  #output?: Output;
  #loaded?: Loaded;
  #next?: Loaded;
  #loadings = 0;
  #epoch = 0;
  #position = 0;
  #stems: Float32Array = new Float32Array();
  #paused = true;
  #hasEnded = false;
  #settings = {
    volume: 1,
    speed: 1,
    endless: false,
    stereo: false,
    normalize: false,
    muted: [] as readonly string[],
  };

  /** Goes to the start of a track, and plays on if it was playing. */
  load(album: Album, track: Track): void {
    [this.#loaded, this.#next] = [this.#prepare(album, track), undefined];
    this.#begin(0);
  }

  /**
   * Names the track that follows the loaded one with no gap, or without arguments, none. When it
   * begins there is a `next` event in place of `ended`. `load` forgets it.
   */
  setNext(album?: Album, track?: Track): void {
    if (album === this.#next?.album && track === this.#next?.track) return;
    this.#next = album && track && this.#prepare(album, track);
    this.#sendNext();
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

  /** Whether the channels are spread from left to right, as by the program's `--stereo`. */
  get stereo(): boolean {
    return this.#settings.stereo;
  }

  set stereo(stereo: boolean) {
    if (stereo === this.stereo) return;
    this.#settings.stereo = stereo;
    this.#begin(this.#position);
  }

  /** Whether every track is brought to one loudness, as by the program's `--normalize`. */
  get normalize(): boolean {
    return this.#settings.normalize;
  }

  set normalize(normalize: boolean) {
    this.#settings.normalize = normalize;
    this.#update();
  }

  #connect(): Output {
    const context = new AudioContext({ latencyHint: "balanced" });
    const output: Output = { context, gain: new GainNode(context, { gain: this.volume }) };
    const start = () => {
      if (this.#output !== output) return;
      const options = { numberOfInputs: 0, outputChannelCount: [2] };
      const node = new AudioWorkletNode(context, "famiplay", options);
      node.connect(output.gain).connect(context.destination);
      const worker = startPlaybackWorker();
      worker.onmessage = ({ data }) => this.#receive(data);
      worker.onerror = () => this.#fail("famiplay's worker could not be loaded");
      output.worker = worker;
      const { sampleRate } = context;
      this.#send({ type: "connect", worklet: node.port, sampleRate }, [node.port]);
      this.#begin(this.#position);
    };
    addWorklet(context)
      .then(start)
      .catch((error) => this.#output === output && this.#fail(messageOf(error)));
    return output;
  }

  #prepare(album: Album, track: Track): Loaded {
    const loaded = { id: ++this.#loadings, album, track, timing: track.timing };
    scan(album, track).then(
      (timing) => {
        loaded.timing = timing;
        this.#update();
      },
      (error) => this.#fail(messageOf(error)),
    );
    return loaded;
  }

  #toRender({ id, album: { source }, track: { index } }: Loaded) {
    return { id, source, index, spread: this.stereo, muted: this.muted };
  }

  #begin(position: number) {
    if (!this.#loaded) return;
    this.#position = position;
    this.#send({ type: "load", track: this.#toRender(this.#loaded) });
    this.#sendNext();
    this.seek(position);
  }

  #sendNext() {
    this.#send({ type: "next", track: this.#next && this.#toRender(this.#next) });
    this.#update();
  }

  #update() {
    const { speed, muted, volume } = this.#settings;
    for (const loaded of [this.#loaded, this.#next]) {
      if (!loaded) continue;
      const { length, fade, fallsSilent } = loaded.timing;
      const endless = this.endless && !fallsSilent;
      const gainDb = this.normalize ? this.#gainOf(loaded) : 0;
      const controls = { length, fade, endless, speed, muted, gainDb };
      this.#send({ type: "control", id: loaded.id, controls });
    }
    this.#output?.gain.gain.setTargetAtTime(volume, this.#output.context.currentTime, 0.01);
    this.#emit("change");
  }

  /** The gain as far as it is known. The first call starts the measuring. */
  #gainOf(loaded: Loaded): number {
    if (loaded.loudness?.spread === this.stereo) return loaded.loudness.gainDb;
    const loudness = { spread: this.stereo, gainDb: loaded.loudness?.gainDb ?? 0 };
    loaded.loudness = loudness;
    runJob("normalizingGain", loaded.album.source, loaded.track.index, this.stereo).then(
      (gainDb) => {
        loudness.gainDb = gainDb;
        this.#update();
      },
      (error) => this.#fail(messageOf(error)),
    );
    return loudness.gainDb;
  }

  #receive(report: Report) {
    if ("error" in report) return this.#fail(report.error);
    if (report.epoch !== this.#epoch) {
      // The worker went on to the next track before it heard of a seek in this one.
      if (report.followedBy) this.#begin(this.#position);
      return;
    }
    this.#position = report.position;
    this.#stems = report.stems;
    this.#emit("progress");
    if (!report.isLast) return;
    if (this.#next) {
      [this.#loaded, this.#next, this.#position] = [this.#next, undefined, 0];
      if (report.followedBy !== this.#loaded.id) this.#begin(0);
      this.#emit("next");
      return this.#emit("change");
    }
    this.#hasEnded = true;
    this.#emit("ended");
    // A listener may have loaded the next track.
    if (this.#hasEnded) this.pause();
    // The worker went on to a track that has since been withdrawn.
    if (this.#hasEnded && report.followedBy) this.#begin(0);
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
