// Loads the WebAssembly modules, and looks after the objects in their memory.

import type { Source } from "./types.js";
import initEngine, * as adapter from "./wasm/adapter.js";
import initCollection from "./wasm/collection.js";

let engine: Promise<unknown> | undefined;
let collection: Promise<unknown> | undefined;

/** Must have finished, in each thread, before anything in the adapter is called. */
export function loadEngine(): Promise<unknown> {
  engine ??= fetchModule(new URL("./wasm/adapter_bg.wasm", import.meta.url)).then((module) =>
    initEngine({ module_or_path: module }),
  );
  return engine;
}

/** The same for the code that reads archives and pairs playlists. A failed download is tried again. */
export function loadCollection(): Promise<unknown> {
  collection ??= fetchModule(new URL("./wasm/collection_bg.wasm", import.meta.url)).then(
    (module) => initCollection({ module_or_path: module }),
    (error) => {
      collection = undefined;
      throw error;
    },
  );
  return collection;
}

async function fetchModule(url: URL): Promise<BufferSource> {
  if (url.protocol === "file:") {
    // The name is in a variable so that bundlers do not look for Node's module.
    const name = "node:fs/promises";
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)).readFile(url);
  }
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new Error("famiplay's engine could not be loaded");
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
  return consume(new adapter.Album(source.bytes, source.playlist), use);
}
