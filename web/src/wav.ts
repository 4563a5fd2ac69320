const HEADER_BYTES = 44;

/** A silent 16-bit WAV file, and a view of its samples to write into. */
export function wavFile(sampleCount: number, sampleRate: number, channels: number) {
  const bytes = new Uint8Array(HEADER_BYTES + 2 * sampleCount);
  const view = new DataView(bytes.buffer);
  const text = (at: number, text: string) => bytes.set(new TextEncoder().encode(text), at);
  text(0, "RIFF");
  view.setUint32(4, bytes.length - 8, true);
  text(8, "WAVEfmt ");
  view.setUint32(16, 16, true); // The size of the `fmt ` chunk
  view.setUint16(20, 1, true); // Integer PCM
  view.setUint16(22, channels, true);
  view.setUint32(24, sampleRate, true);
  view.setUint32(28, 2 * channels * sampleRate, true); // Bytes a second
  view.setUint16(32, 2 * channels, true); // Bytes a frame
  view.setUint16(34, 16, true); // Bits a sample
  text(36, "data");
  view.setUint32(40, 2 * sampleCount, true);
  return { bytes, samples: new Int16Array(bytes.buffer, HEADER_BYTES) };
}
