// Reads a zip archive's directory, and unpacks members with the platform's own inflater.

import { decode_text } from "./wasm/adapter.js";

const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30 };
const DIRECTORY_ENTRY = { signature: 0x02014b50, bytes: 46 };
const DIRECTORY_END = { signature: 0x06054b50, bytes: 22 };
const LONGEST_COMMENT = 0xffff;
const MOST_DIRECTORY_BYTES = 16 << 20;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0);
const DAMAGED = "the archive is damaged";

export interface ZipMember {
  name: string;
  /** Its unpacked size. `read` never takes more memory than this. */
  size: number;
  read(): Promise<Uint8Array>;
}

export async function isZip(file: Blob): Promise<boolean> {
  const start = await viewOf(file.slice(0, 4));
  const signature = start.byteLength === 4 && start.getUint32(0, true);
  return signature === LOCAL_HEADER.signature || signature === DIRECTORY_END.signature;
}

export async function zipMembers(zip: Blob): Promise<ZipMember[]> {
  const directory = await directoryOf(zip);
  const members: ZipMember[] = [];
  for (let at = 0; at + DIRECTORY_ENTRY.bytes <= directory.byteLength; ) {
    const entry = new DataView(directory.buffer, at, DIRECTORY_ENTRY.bytes);
    if (entry.getUint32(0, true) !== DIRECTORY_ENTRY.signature) throw new Error(DAMAGED);
    const nameAt = at + DIRECTORY_ENTRY.bytes;
    const nameEnd = nameAt + entry.getUint16(28, true);
    members.push({
      name: decode_text(new Uint8Array(directory.buffer.slice(nameAt, nameEnd))),
      size: entry.getUint32(24, true),
      read: () => unpack(zip, entry),
    });
    at = nameEnd + entry.getUint16(30, true) + entry.getUint16(32, true); // Extra field, comment
  }
  return members;
}

/** The directory's place is in the last record, which only a comment can follow. */
async function directoryOf(zip: Blob) {
  const tail = await viewOf(zip.slice(-(DIRECTORY_END.bytes + LONGEST_COMMENT)));
  for (let at = tail.byteLength - DIRECTORY_END.bytes; at >= 0; at--) {
    if (tail.getUint32(at, true) !== DIRECTORY_END.signature) continue;
    const [size, start] = [tail.getUint32(at + 12, true), tail.getUint32(at + 16, true)];
    if (size > MOST_DIRECTORY_BYTES || start === 0xffffffff) {
      throw new Error("the archive is too large, or Zip64; unpack it first");
    }
    if (start + size <= zip.size) return viewOf(zip.slice(start, start + size));
  }
  throw new Error(`${DAMAGED} or cut off`);
}

async function unpack(zip: Blob, entry: DataView<ArrayBuffer>): Promise<Uint8Array> {
  const method = entry.getUint16(10, true);
  const [packedSize, size] = [entry.getUint32(20, true), entry.getUint32(24, true)];
  if (entry.getUint16(8, true) & 1) throw new Error("the file is encrypted");
  if (method !== STORED && method !== DEFLATED) {
    throw new Error(`zip method ${method} is not supported; unpack the archive first`);
  }
  try {
    const headerAt = entry.getUint32(42, true);
    const header = await viewOf(zip.slice(headerAt, headerAt + LOCAL_HEADER.bytes));
    const start =
      headerAt + LOCAL_HEADER.bytes + header.getUint16(26, true) + header.getUint16(28, true);
    const packed = zip.slice(start, start + packedSize);
    if (method === STORED) return await readExactly(packed.stream(), size);
    // Framed as gzip, whose trailer is the CRC and the size, so that the inflater checks both.
    const trailer = Uint32Array.of(entry.getUint32(16, true), size);
    const gzip = new Blob([GZIP_HEADER, packed, trailer]).stream();
    return await readExactly(gzip.pipeThrough(new DecompressionStream("gzip")), size);
  } catch {
    throw new Error(DAMAGED);
  }
}

/** Throws at the first byte too many, so a false size cannot fill the memory. */
async function readExactly(stream: ReadableStream<Uint8Array>, size: number) {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const write = (chunk: Uint8Array) => {
    bytes.set(chunk, filled);
    filled += chunk.length;
  };
  await stream.pipeTo(new WritableStream({ write }));
  if (filled < size) throw new RangeError();
  return bytes;
}

async function viewOf(blob: Blob) {
  return new DataView(await blob.arrayBuffer());
}
