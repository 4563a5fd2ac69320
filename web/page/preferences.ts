// The settings that survive a reload.

import { find } from "./dom.js";
import type { Queue } from "./queue.js";

const KEY = "famiplay";

export function keepPreferences(queue: Queue) {
  const { player } = queue;
  const volume = find<HTMLInputElement>("#volume");
  const current = () => {
    const [{ stereo, normalize }, { repeat, isShuffled: shuffle }] = [player, queue];
    return JSON.stringify({ volume: volume.valueAsNumber, repeat, shuffle, stereo, normalize });
  };

  withStorage((storage) => {
    const kept = JSON.parse(storage.getItem(KEY) ?? "{}");
    if (typeof kept.volume === "number") volume.valueAsNumber = kept.volume;
    volume.dispatchEvent(new Event("input"));
    [player.stereo, player.normalize] = [kept.stereo === true, kept.normalize === true];
    if (kept.repeat === "all" || kept.repeat === "one") queue.setRepeat(kept.repeat);
    if (kept.shuffle === true) queue.toggleShuffle();
  });

  let saved = current();
  const save = () => {
    if (saved === current()) return;
    saved = current();
    withStorage((storage) => storage.setItem(KEY, saved));
  };
  player.addEventListener("change", save);
  queue.addEventListener("mode", save);
}

function withStorage(use: (storage: Storage) => void) {
  try {
    use(localStorage);
  } catch {
    // A browser may forbid storage. The page then has its default settings.
  }
}
