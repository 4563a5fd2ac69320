// Renders a track a little ahead of the worklet that plays it. See `messages.ts`.

import { loadEngine, withAlbum } from "../engine.js";
import { messageOf } from "../errors.js";
import type { Block, Command, Progress, Report, TrackToRender } from "../messages.js";
import { Renderer } from "../wasm/adapter.js";

/** One block for each picture of a 60 Hz screen, and a fifth of a second in hand. */
const BLOCKS_A_SECOND = 60;
const BLOCKS_AHEAD = 12;
/** A step runs about 20 ms of the track without sound. */
const SEEK_STEPS = 2000;
const IDLE_STEPS = 4;
/** A change of gain within a track is made at 8 dB a second, as in the program. */
const GLIDE_DB_A_BLOCK = 8 / BLOCKS_A_SECOND;

interface LoadedTrack {
  id: number;
  renderer: Renderer;
  /** The gain of the last block, if there has been one. */
  gainDb?: number;
  wantedGainDb: number;
}

let worklet: MessagePort | undefined;
let sampleRate = 0;
let current: LoadedTrack | undefined;
let next: LoadedTrack | undefined;
let epoch = 0;
/** What to report of each block that the worklet has not yet played, oldest first. */
let unheard: Progress[] = [];

const report = (message: Report, transfer: Transferable[] = []) =>
  postMessage(message, { transfer });

addEventListener("message", ({ data }: MessageEvent<Command>) => guard(() => obey(data)));

/** Actions run in the order of the calls. */
function guard(action: () => void) {
  loadEngine()
    .then(action)
    .catch((error) => report({ error: messageOf(error) }));
}

function obey(command: Command) {
  switch (command.type) {
    case "connect":
      ({ worklet, sampleRate } = command);
      worklet.onmessage = ({ data }) => guard(() => onBlockPlayed(data));
      break;
    case "load":
      current?.renderer.free();
      current = undefined;
      current = load(command.track);
      break;
    case "next":
      next?.renderer.free();
      next = undefined;
      next = command.track && load(command.track);
      break;
    case "control": {
      const { length, fade, endless, speed, muted, gainDb } = command.controls;
      const track = [current, next].find((track) => track?.id === command.id);
      if (!track) break;
      track.renderer.set_speed(speed);
      track.renderer.set_timing(length, fade, endless);
      track.renderer.set_muted([...muted]);
      track.wantedGainDb = gainDb;
      break;
    }
    case "seek":
      [epoch, unheard] = [command.epoch, []];
      worklet?.postMessage({ epoch } satisfies Block);
      if (next?.renderer.position()) next.renderer.seek(0, SEEK_STEPS);
      seek(command);
      break;
  }
}

function load({ id, source, index, spread, muted }: TrackToRender): LoadedTrack {
  const renderer = withAlbum(source, (album) =>
    Renderer.for_playback(album, index, sampleRate, spread, [...muted]),
  );
  return { id, renderer, wantedGainDb: 0 };
}

/** A long seek goes in parts, so that a later command can replace it. */
function seek(target: { epoch: number; position: number }) {
  if (target.epoch !== epoch || !current) return;
  if (current.renderer.seek(target.position, SEEK_STEPS)) renderAhead();
  else setTimeout(() => guard(() => seek(target)));
}

function onBlockPlayed(blockEpoch: number) {
  const heard = blockEpoch === epoch && unheard.shift();
  if (!heard) return;
  if (heard.isLast && next) {
    current?.renderer.free();
    [current, next, heard.followedBy] = [next, undefined, next.id];
  }
  report(heard, [heard.stems.buffer]);
  if (heard.isLast && !heard.followedBy) {
    unheard = [];
    return;
  }
  renderAhead();
  current?.renderer.prepare_seeks(IDLE_STEPS);
}

function renderAhead() {
  const count = 2 * Math.round(sampleRate / BLOCKS_A_SECOND);
  while (unheard.length < BLOCKS_AHEAD) {
    const track = [current, next][unheard.filter((block) => block.isLast).length];
    if (!track) return;
    const { renderer } = track;
    const samples = renderer.render(count);
    applyGain(track, samples);
    const isLast = samples.length < count;
    unheard.push({ epoch, position: renderer.position(), stems: renderer.stems(), isLast });
    worklet?.postMessage({ epoch, samples } satisfies Block, [samples.buffer]);
  }
}

function applyGain(track: LoadedTrack, samples: Float32Array) {
  const { wantedGainDb, gainDb = wantedGainDb } = track;
  const change = Math.min(Math.max(wantedGainDb - gainDb, -GLIDE_DB_A_BLOCK), GLIDE_DB_A_BLOCK);
  track.gainDb = gainDb + change;
  const [first, last] = [10 ** (gainDb / 20), 10 ** (track.gainDb / 20)];
  samples.forEach((level, at) => {
    samples[at] = level * (first + ((last - first) * at) / samples.length);
  });
}
