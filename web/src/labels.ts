// How the page and the element name things.

import type { Album, Track } from "./types.js";

export const albumTitle = (album: Album) => album.title ?? album.name.split("/").at(-1) ?? "";

export const trackTitle = (track: Track) => track.title ?? `Track ${track.song}`;

export const trackArtist = (album: Album, track: Track) => track.artist ?? album.artist ?? "";

/** The album and the artist, as far as they are known. */
export const byline = (album: Album, track: Track) =>
  [albumTitle(album), trackArtist(album, track)].filter(Boolean).join(" · ");

/** As `m:ss`. */
export function clock(seconds: number): string {
  if (seconds === Infinity) return "∞";
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}
