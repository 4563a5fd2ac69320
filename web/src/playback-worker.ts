// Renders a track a little ahead of the worklet that plays it. See `messages.ts`.

import { loadEngine, withAlbum } from "./engine.js";
import { messageOf } from "./errors.js";
import type { Block, Command, Progress, Report } from "./messages.js";
import { Renderer } from "./wasm/adapter.js";

/** One block for each picture of a 60 Hz screen, and a fifth of a second in hand. */
const BLOCKS_A_SECOND = 60;
const BLOCKS_AHEAD = 12;
/** A step runs about 20 ms of the track without sound. */
const SEEK_STEPS = 2000;
const IDLE_STEPS = 4;

let worklet: MessagePort | undefined;
let sampleRate = 0;
let renderer: Renderer | undefined;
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
      renderer?.free();
      renderer = undefined;
      renderer = withAlbum(command.source, (album) =>
        Renderer.for_playback(album, command.index, sampleRate, [...command.muted]),
      );
      break;
    case "control": {
      const { length, fade, endless, speed, muted } = command.controls;
      renderer?.set_speed(speed);
      renderer?.set_timing(length, fade, endless);
      renderer?.set_muted([...muted]);
      break;
    }
    case "seek":
      [epoch, unheard] = [command.epoch, []];
      worklet?.postMessage({ epoch } satisfies Block);
      seek(command);
      break;
  }
}

/** A long seek goes in parts, so that a later command can replace it. */
function seek(target: { epoch: number; position: number }) {
  if (target.epoch !== epoch || !renderer) return;
  if (renderer.seek(target.position, SEEK_STEPS)) renderAhead();
  else setTimeout(() => guard(() => seek(target)));
}

function onBlockPlayed(blockEpoch: number) {
  const heard = blockEpoch === epoch && unheard.shift();
  if (!heard) return;
  report(heard, [heard.stems.buffer]);
  if (heard.isLast) return;
  renderAhead();
  renderer?.prepare_seeks(IDLE_STEPS);
}

function renderAhead() {
  const frames = Math.round(sampleRate / BLOCKS_A_SECOND);
  while (renderer && unheard.length < BLOCKS_AHEAD && !unheard.at(-1)?.isLast) {
    const samples = renderer.render(frames);
    const isLast = samples.length < frames;
    unheard.push({ epoch, position: renderer.position(), stems: renderer.stems(), isLast });
    worklet?.postMessage({ epoch, samples } satisfies Block, [samples.buffer]);
  }
}
