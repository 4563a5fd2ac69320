// Files on their way to be opened, and fetching one within the limit on their size.

export interface ChosenFile {
  /** Relative, with `/` between its folders. */
  path: string;
  blob: Blob;
}

export const MOST_BYTES = 160 << 20;
export const TOO_LARGE = `too large: at most ${MOST_BYTES >> 20} MiB are open at once`;

/** It rejects with one short sentence that names the file. */
export async function fetchFile(url: URL, options: RequestInit): Promise<ChosenFile> {
  const path = nameIn(url);
  const response = await fetch(url, options).catch(() => {
    throw new Error(`${path}: could not be fetched; its host may be away, or may not allow CORS`);
  });
  if (!response.ok) throw new Error(`${path}: HTTP status ${response.status}`);
  const reader = response.body?.getReader();
  const parts: BlobPart[] = [];
  for (let size = 0; ; ) {
    const part = (await reader?.read())?.value;
    if (!part) return { path, blob: new Blob(parts) };
    size += part.length;
    if (size > MOST_BYTES) {
      await reader?.cancel();
      throw new Error(`${path}: ${TOO_LARGE}`);
    }
    parts.push(part);
  }
}

function nameIn({ protocol, pathname }: URL): string {
  const name = (protocol.startsWith("http") && pathname.split("/").at(-1)) || "music";
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
