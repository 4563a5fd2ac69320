// The terminal player's keys, and the dialog that lists them.

import type { Channels } from "./channels.js";
import { find, withText } from "./dom.js";
import type { TrackList } from "./track-list.js";

/** What the help shows and says, and then the action of each group of keys. */
type Binding = [shown: string, help: string, actions: Record<string, (key: string) => void>];

const SPEEDS = [0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 2, 4];
const PAGE_ROWS = 10;

function bindingsOf(list: TrackList, channels: Channels): Binding[] {
  const { player } = list.queue;
  const click = (selector: string) => () => find(selector).click();
  const seekBy = (seconds: number) => () => player.seek(player.position + seconds);
  const move = (rows: number) => () => list.moveCursor(rows);
  const volumeBy = (steps: number) => () => {
    find<HTMLInputElement>("#volume").stepUp(steps);
    find("#volume").dispatchEvent(new Event("input"));
  };
  const speedBy = (steps: number) => () => {
    player.speed = steps ? (SPEEDS[SPEEDS.indexOf(player.speed) + steps] ?? player.speed) : 1;
  };
  const muteNumber = (key: string) => channels.toggleMute(channels.shownAt(Number(key)));
  const mute = () => channels.toggleMute(channels.focused());
  const solo = () => channels.toggleSolo(channels.focused());
  const unmute = () => {
    player.muted = [];
  };
  const toggleNotes = () => {
    const album = document.querySelector("[aria-current]")?.closest(".album");
    album?.querySelector("details")?.toggleAttribute("open");
  };
  return [
    ["space", "Pause or resume", { "Space c": click("#play") }],
    ["n  p", "Next, previous track", { "n > b": click("#next"), "p < z": click("#previous") }],
    ["→  ←", "Seek 5 seconds", { "ArrowRight l": seekBy(5), "ArrowLeft h": seekBy(-5) }],
    [".  ,", "Seek a minute", { ".": seekBy(60), ",": seekBy(-60) }],
    ["x", "Restart the track", { x: () => player.seek(0) }],
    ["+  -", "Volume", { "+ = 0": volumeBy(1), "- 9": volumeBy(-1) }],
    ["N", "Even loudness", { N: click("#normalize") }],
    ["]  [", "Faster, slower", { "]": speedBy(1), "[": speedBy(-1) }],
    ["backspace", "Normal speed", { Backspace: speedBy(0) }],
    ["r", "Repeat all, one, off", { r: click("#repeat") }],
    ["s  e", "Shuffle, endless", { s: click("#shuffle"), e: click("#endless") }],
    ["↓  ↑", "Choose a track; enter plays it", { "ArrowDown j": move(1), "ArrowUp k": move(-1) }],
    ["pgdn  pgup", "Ten tracks on, back", { PageDown: move(PAGE_ROWS), PageUp: move(-PAGE_ROWS) }],
    ["end  home", "The last, the first", { "End G": move(Infinity), "Home g": move(-Infinity) }],
    ["/", "Filter the tracks", { "/": () => find("#filter").focus() }],
    ["1 to 8", "Mute that channel", { "1 2 3 4 5 6 7 8": muteNumber }],
    ["m  o", "Mute, solo the channel that has the focus", { m: mute, o: solo }],
    ["u", "Unmute all", { u: unmute }],
    ["v", "Show idle chips too", { v: () => channels.toggleIdleChips() }],
    ["t  ?", "The album's notes, this help", { t: toggleNotes, "?": click("#show-keys") }],
  ];
}

export function connectKeys(list: TrackList, channels: Channels) {
  const help = find<HTMLDialogElement>("#help");
  const hasDialog = () => document.querySelector("dialog[open]") !== null;
  const actionOf = new Map<string, (key: string) => void>();
  for (const [shown, text, actions] of bindingsOf(list, channels)) {
    find("#keys").append(withText("dt", shown), withText("dd", text));
    for (const [keys, action] of Object.entries(actions)) {
      for (const key of keys.split(" ")) actionOf.set(key, action);
    }
  }
  find("#show-keys").onclick = () => help.showModal();
  addEventListener("keydown", (event) => {
    const key = event.key === " " ? "Space" : event.key;
    const action = actionOf.get(key);
    // Some layouts need AltGr for brackets, and Windows reports it as Ctrl and Alt.
    const isChord =
      (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    if (!action || isChord || hasDialog() || isForControl(key, event.target as Element)) return;
    event.preventDefault();
    action(key);
  });
}

/** Whether the control that has the focus needs this key itself. */
function isForControl(key: string, control: Element): boolean {
  if (key === "Space") return control.matches("#filter, summary, button:not(.track)");
  return control.matches(/^(Arrow|Page|Home|End)/.test(key) ? "#filter, #volume" : "#filter");
}
