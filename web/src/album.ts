// Copies what the engine knows of an album into plain data.

import { consume, withAlbum } from "./engine.js";
import { messageOf } from "./errors.js";
import type { Album, Source, Timing, Track } from "./types.js";
import type * as adapter from "./wasm/adapter.js";

export function open(name: string, source: Source): Album {
  const named = (message: string) => (name ? `${name}: ${message}` : message);
  try {
    return withAlbum(source, (album) => {
      const chips = album.channel_chips();
      return {
        name,
        ...consume(album.credits(), ({ title, artist, copyright, text }) => {
          return { title, artist, copyright, text };
        }),
        tracks: tracksOf(album),
        channels: album.channel_names().map((name, index) => ({ name, chip: chips[index] ?? "" })),
        warnings: album.warnings().map(named),
        source,
      };
    });
  } catch (error) {
    throw new Error(named(messageOf(error)));
  }
}

export function scan(source: Source, index: number): Timing {
  return withAlbum(source, (album) => consume(album.timing(index, true), copyTiming));
}

export function normalizingGain(source: Source, index: number, spread: boolean): number {
  return withAlbum(source, (album) => album.normalizing_gain_db(index, spread));
}

function tracksOf(album: adapter.Album): Album["tracks"] {
  const tracks = album.tracks().map((track, index) =>
    consume(track, ({ song, title, artist, is_sound_effect: isSoundEffect }) => {
      const timing = consume(album.timing(index, false), copyTiming);
      return { index, song, title, artist, isSoundEffect, timing };
    }),
  );
  return tracks as [Track, ...Track[]];
}

function copyTiming({ length, fade, intro, pass, is_default, falls_silent }: adapter.Timing) {
  const loop = intro === undefined || pass === undefined ? undefined : { intro, length: pass };
  return { length, fade, loop, isDefault: is_default, fallsSilent: falls_silent };
}
