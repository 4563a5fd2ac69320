// Saves the playing track as a file, without the channels that are muted.

import { toMidi, toWav } from "../src/index.js";
import { albumTitle, trackTitle } from "../src/labels.js";
import { find } from "./dom.js";
import { showError } from "./notice.js";
import type { Entry, Queue } from "./queue.js";

const FORMATS = [
  { button: "#wav", extension: "wav", type: "audio/wav", encode: toWav },
  { button: "#midi", extension: "mid", type: "audio/midi", encode: toMidi },
];
const LONGEST_NAME = 80;
const MILLISECONDS_TO_SAVE = 60_000;

export function connectDownloads(queue: Queue) {
  for (const { button: selector, extension, type, encode } of FORMATS) {
    const button = find(selector);
    button.onclick = async () => {
      const entry = queue.current;
      if (!entry || button.ariaBusy) return;
      const names = entry.album.channels.map(({ name }) => name);
      const mute = names.filter((name) => queue.player.muted.includes(name));
      button.ariaBusy = "true";
      try {
        const bytes = await encode(entry.album, entry.track, { mute });
        save(new Blob([bytes], { type }), `${fileName(entry)}.${extension}`);
      } catch (error) {
        showError(error);
      }
      button.ariaBusy = null;
    };
  }
}

function fileName({ album, track }: Entry): string {
  const name = `${albumTitle(album)} - ${trackTitle(track)}`.replace(/[\p{C}/\\:*?"<>|]/gu, "_");
  return [...name].slice(0, LONGEST_NAME).join("");
}

function save(blob: Blob, name: string) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), MILLISECONDS_TO_SAVE);
}
