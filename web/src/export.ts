// Renders whole tracks into memory.

import { consume, withAlbum } from "./engine.js";
import type { RenderOptions, Source } from "./types.js";
import { type Album, midi_file, Renderer, Settings, wav_header } from "./wasm/adapter.js";

const DEFAULT_RATE = 48_000;

export function render(source: Source, index: number, options: RenderOptions) {
  return withRenderer(source, index, options, (renderer, count) => {
    const samples = new Float32Array(count);
    renderer.render_floats_into(samples);
    return samples;
  });
}

export function wav(source: Source, index: number, options: RenderOptions) {
  return withRenderer(source, index, options, (renderer, count) => {
    const header = withSettings(source, options, (album, settings) =>
      wav_header(album, index, settings, count),
    );
    const bytes = new Uint8Array(header.length + 2 * count);
    bytes.set(header);
    renderer.render_integers_into(new Int16Array(bytes.buffer, header.length));
    return bytes;
  });
}

export function midi(source: Source, index: number, options: RenderOptions) {
  const bytes = withSettings(source, options, (album, settings) =>
    midi_file(album, index, settings),
  );
  return bytes as Uint8Array<ArrayBuffer>;
}

function withSettings<R>(
  source: Source,
  { sampleRate = DEFAULT_RATE, stereo = false, mute = [], length, fade }: RenderOptions,
  use: (album: Album, settings: Settings) => R,
): R {
  return consume(new Settings(sampleRate, stereo, [...mute], length, fade), (settings) =>
    withAlbum(source, (album) => use(album, settings)),
  );
}

function withRenderer<R>(
  source: Source,
  index: number,
  options: RenderOptions,
  use: (renderer: Renderer, sampleCount: number) => R,
): R {
  const renderer = withSettings(source, options, (album, settings) =>
    Renderer.for_export(album, index, settings),
  );
  return consume(renderer, () => use(renderer, renderer.frames() * (options.stereo ? 2 : 1)));
}
