// Opens the files that a user has chosen: music, playlists and archives, perhaps in folders.

import { open } from "./album.js";
import { consume, loadCollection } from "./engine.js";
import { messageOf } from "./errors.js";
import { type ChosenFile, MOST_BYTES, TOO_LARGE } from "./input.js";
import type { Album } from "./types.js";
import { is_music } from "./wasm/adapter.js";
import { Files, type FoundAlbum, is_worth_reading } from "./wasm/collection.js";

/** Enough of a file to tell what it is. */
const START_BYTES = 4096;

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());

/** The albums among `files`, and a message for each thing that went wrong. */
export async function openFiles(files: ChosenFile[]) {
  const albums: Album[] = [];
  const problems: string[] = [];
  const [only] = files;
  const isOneTune =
    files.length === 1 &&
    only &&
    only.blob.size <= MOST_BYTES &&
    is_music(await bytesOf(only.blob.slice(0, START_BYTES)));
  // One tune needs no pairing, so it plays without the second module.
  const sources = isOneTune
    ? [{ path: only.path, bytes: await bytesOf(only.blob) }]
    : await findSources(files, problems);
  for (const { path, ...source } of sources) {
    try {
      albums.push(open(path, source));
    } catch (error) {
      problems.push(messageOf(error));
    }
  }
  if (isOneTune) problems.push(...albums.flatMap((album) => album.warnings));
  return { albums, problems };
}

async function findSources(chosen: ChosenFile[], problems: string[]) {
  await loadCollection();
  const files = new Files();
  let bytesLeft = MOST_BYTES;
  for (const { path, blob } of chosen) {
    try {
      const start = await bytesOf(blob.slice(0, START_BYTES));
      const wanted = is_worth_reading(start) ? blob : blob.slice(0, START_BYTES);
      if (wanted.size > bytesLeft) throw new Error(TOO_LARGE);
      bytesLeft -= wanted.size;
      files.add(path, await bytesOf(wanted));
    } catch (error) {
      problems.push(`${path}: ${messageOf(error)}`);
    }
  }
  return consume(files.into_albums(), (found) => {
    for (const problem of found.problems) problems.push(problem);
    return found.albums.map((album) => consume(album, sourceOf));
  });
}

function sourceOf({ path, nsfe, playlist }: FoundAlbum) {
  return { path, bytes: nsfe, playlist: playlist ? new TextEncoder().encode(playlist) : undefined };
}
