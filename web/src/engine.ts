// Loads the WebAssembly module, and looks after the objects in its memory.

import type { Source } from "./types.js";
import init, * as adapter from "./wasm/adapter.js";

let loading: Promise<unknown> | undefined;

/** Must have finished, in each thread, before anything in the adapter is called. */
export function loadEngine(): Promise<unknown> {
  loading ??= fetchModule().then((module) => init({ module_or_path: module }));
  return loading;
}

async function fetchModule(): Promise<BufferSource> {
  const url = new URL("./wasm/adapter_bg.wasm", import.meta.url);
  if (url.protocol === "file:") {
    // The name is in a variable so that bundlers do not look for Node's module.
    const name = "node:fs/promises";
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: HTTP status ${response.status}`);
  return response.arrayBuffer();
}

/** Lends one of the adapter's objects to `use`, and then frees it. */
export function consume<T extends { free(): void }, R>(object: T, use: (object: T) => R): R {
  try {
    return use(object);
  } finally {
    object.free();
  }
}

/** Lends an album to `use`. Parsing is so quick that none is kept from one job to the next. */
export function withAlbum<R>(source: Source, use: (album: adapter.Album) => R): R {
  return consume(new adapter.Album(source.bytes), (album) => {
    for (const { bytes, file } of source.playlists) album.add_playlist(bytes, file);
    album.list_tracks();
    return use(album);
  });
}
