// What the package says of music. All of it is plain data, and times are in seconds.

/** A music file. Its text is as the file has it: show it as text, never as HTML. */
export interface Album {
  /** The file's name. */
  readonly name: string;
  readonly title?: string;
  readonly artist?: string;
  readonly copyright?: string;
  /** Free-form notes. */
  readonly text?: string;
  /** In playing order, with the sound effects last. There is at least one. */
  readonly tracks: readonly [Track, ...Track[]];
  readonly channels: readonly Channel[];
  /** Faults that did not stop the file from loading. */
  readonly warnings: readonly string[];
  /** For the package's own use. */
  readonly source: Source;
}

export interface Track {
  /** Its position in the album's `tracks`. */
  readonly index: number;
  /** Its number in the file, counted from 1, as `famiplay -t` takes it. */
  readonly song: number;
  readonly title?: string;
  readonly artist?: string;
  readonly isSoundEffect: boolean;
  /** What the file or a playlist states. `scan` completes it. */
  readonly timing: Timing;
}

export interface Timing {
  /** The time before the fade. */
  readonly length: number;
  readonly fade: number;
  /** The part that is heard once, and one pass of the part that repeats. */
  readonly loop?: { readonly intro: number; readonly length: number };
  /** Whether nothing has decided the length, so that it is 150 seconds. */
  readonly isDefault: boolean;
  /** Whether a scan found that the music stops by itself. */
  readonly fallsSilent: boolean;
}

export interface Channel {
  /** Such as `pulse1` or `vrc6-saw`. */
  readonly name: string;
  /** `apu`, or an expansion chip such as `vrc6`. */
  readonly chip: string;
}

export interface OpenOptions {
  /** The file's name, for messages. */
  name?: string;
  /** An extended M3U whose lines give the tracks, whatever file they name. */
  playlist?: Uint8Array;
}

export interface RenderOptions {
  /** In hertz. The default is 48,000. */
  sampleRate?: number;
  /** Spreads the channels over interleaved pairs, left first. The default is mono. */
  stereo?: boolean;
  /** Channels or chips to leave out, by name. */
  mute?: readonly string[];
  /** The time before the fade, in place of the track's own. */
  length?: number;
  fade?: number;
}

/** All that a worker needs to open an album again. */
export interface Source {
  readonly bytes: Uint8Array;
  readonly playlist?: Uint8Array;
}
