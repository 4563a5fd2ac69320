// Opens the files that a user has chosen: music, playlists, and zip archives of both.

import { open } from "./album.js";
import { messageOf } from "./errors.js";
import {
  isNamedAsPlaylist,
  type ListFile,
  type NamedBytes,
  naturalOrder,
  pair,
} from "./pairing.js";
import type { Album } from "./types.js";
import { listed_files, most_music_bytes } from "./wasm/adapter.js";
import { isZip, zipMembers } from "./zip.js";

const MOST_BYTES = 160 << 20;
const MOST_TRACKS = 20_000;
/** macOS puts a `._` file of attributes beside each real one. */
const WANTED_MEMBER = /(^|\/)(?!\._)[^/]*\.(nsf[e2]?|m3u8?|pls)$/i;

/** The albums among `files`, and a message for each thing that went wrong. */
export async function openFiles(files: File[]): Promise<{ albums: Album[]; problems: string[] }> {
  const problems: string[] = [];
  const music: NamedBytes[] = [];
  const lists: ListFile[] = [];
  let [bytesLeft, tracksLeft] = [MOST_BYTES, MOST_TRACKS];

  const take = async (path: string, size: number, read: () => Promise<Uint8Array>) => {
    bytesLeft -= size;
    if (bytesLeft < 0) throw new Error(`too large: at most ${MOST_BYTES >> 20} MiB open at once`);
    try {
      const bytes = await read();
      const lines = listed_files(bytes) ?? (isNamedAsPlaylist(path) ? [] : undefined);
      if (lines) lists.push({ path, bytes, lines });
      else music.push({ path, bytes });
    } catch (error) {
      problems.push(`${path}: ${messageOf(error)}`);
    }
  };
  // One byte over the limit is enough for the engine to refuse a file in its own words.
  const mostBytes = most_music_bytes() + 1;
  for (const file of files) {
    try {
      if (await isZip(file)) {
        const members = (await zipMembers(file)).filter(({ name }) => WANTED_MEMBER.test(name));
        if (members.length === 0) throw new Error("the archive has no NSF or NSFe files");
        for (const { name, size, read } of members) {
          const path = `${file.name}/${name}`;
          if (size < mostBytes) await take(path, size, read);
          else problems.push(`${path}: too large: the limit is ${mostBytes >> 20} MiB`);
        }
      } else {
        const start = file.slice(0, mostBytes);
        await take(file.name, start.size, async () => new Uint8Array(await start.arrayBuffer()));
      }
    } catch (error) {
      problems.push(`${file.name}: ${messageOf(error)}`);
    }
  }

  music.sort(naturalOrder);
  const playlistsOf = pair(music, lists, problems);
  const albums: Album[] = [];
  for (const file of music) {
    try {
      const album = open(file.path, { bytes: file.bytes, playlists: playlistsOf(file) });
      tracksLeft -= album.tracks.length;
      if (tracksLeft < 0) {
        problems.push(`${file.path}: left out, with all after it: at most ${MOST_TRACKS} tracks`);
        break;
      }
      albums.push(album);
    } catch (error) {
      problems.push(messageOf(error));
    }
  }
  return { albums, problems: problems.concat(albums.flatMap((album) => album.warnings)) };
}
