// The buttons and sliders at the foot of the page.

import type { Timing } from "../src/index.js";
import { clock } from "../src/labels.js";
import { find, setText } from "./dom.js";
import type { Queue } from "./queue.js";

const MOST_LOOP_MARKS = 16;
const SWITCHES = ["endless", "stereo", "normalize"] as const;

export function connectTransport(queue: Queue) {
  const { player } = queue;
  const [seek, volume] = [find<HTMLInputElement>("#seek"), find<HTMLInputElement>("#volume")];
  const marks = find("#marks");
  let isDragging = false;

  find("#play").onclick = () => (player.paused ? player.play() : player.pause());
  find("#previous").onclick = () => queue.step(-1);
  find("#next").onclick = () => queue.step(1);
  find("#shuffle").onclick = () => queue.toggleShuffle();
  find("#repeat").onclick = () => queue.cycleRepeat();
  for (const name of SWITCHES) {
    find(`#${name}`).onclick = () => {
      player[name] = !player[name];
    };
  }
  // The ear hears the square of the slider's place as an even scale.
  volume.oninput = () => {
    player.volume = (volume.valueAsNumber / 100) ** 2;
  };
  seek.oninput = () => {
    isDragging = true;
    showPosition();
  };
  seek.onchange = () => {
    isDragging = false;
    player.seek(seek.valueAsNumber);
  };
  // A drag that ends where it began is no change.
  seek.onpointerup = () =>
    setTimeout(() => {
      isDragging = false;
    });

  function showPosition() {
    const position = isDragging ? seek.valueAsNumber : player.position;
    if (!isDragging) seek.valueAsNumber = position;
    setText(find("#position"), clock(position));
    seek.ariaValueText = `${clock(position)} of ${clock(player.duration)}`;
    marks.style.setProperty("--played", `${(100 * position) / Number(seek.max)}%`);
  }

  function showState() {
    const { length = 0, fade = 0 } = player.timing ?? {};
    const span = length + fade || 1;
    seek.max = String(span);
    marks.style.setProperty("--fade", `${player.endless ? 100 : (100 * length) / span}%`);
    marks.replaceChildren(...loopStarts(player.timing).map((time) => loopMark(time / span)));
    find("#play").ariaLabel = player.paused ? "Play" : "Pause";
    find("#shuffle").ariaPressed = String(queue.isShuffled);
    for (const name of SWITCHES) find(`#${name}`).ariaPressed = String(player[name]);
    find("#repeat").ariaLabel = `Repeat: ${queue.repeat}`;
    find("#repeat").dataset.mode = queue.repeat;
    setText(find("#duration"), clock(player.duration));
    setText(find("#speed"), player.speed === 1 ? "" : `×${player.speed}`);
    showPosition();
  }

  player.addEventListener("progress", showPosition);
  player.addEventListener("change", showState);
  queue.addEventListener("mode", showState);
}

/** When each pass of the loop begins, before the fade. */
function loopStarts(timing?: Timing): number[] {
  if (!timing?.loop?.length) return [];
  const { intro, length } = timing.loop;
  const starts = Array.from({ length: MOST_LOOP_MARKS }, (_, pass) => intro + pass * length);
  return starts.filter((time) => time < timing.length - 0.1);
}

function loopMark(place: number) {
  const mark = document.createElement("i");
  mark.style.left = `${100 * place}%`;
  return mark;
}
