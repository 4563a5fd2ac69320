// Decides which playlists give a music file its order, titles and times.

import type { Source } from "./types.js";

export interface NamedBytes {
  path: string;
  bytes: Uint8Array;
}

export interface ListFile extends NamedBytes {
  /** For each line that names a track, the file that it names. */
  lines: string[];
}

export const isNamedAsPlaylist = (name: string) => /\.(m3u8?|pls)$/i.test(name);

/** What one playlist says of one music file. */
interface Mention {
  list: ListFile;
  /** The music file as the list spells it. */
  file: string;
  tracks: number;
}

const collator = new Intl.Collator("en", { numeric: true });

/** Puts `2` before `10`. */
export const naturalOrder = (a: NamedBytes, b: NamedBytes) => collator.compare(a.path, b.path);

const parts = (path: string) => path.normalize().toLowerCase().split(/[/\\]/);
const baseName = (path: string) => parts(path).at(-1) ?? "";
const stem = (path: string) => path.toLowerCase().replace(/\.[^./]*$/, "");

/** Gives the function that answers for each of `music`. Lists of no use go into `problems`. */
export function pair(music: NamedBytes[], lists: ListFile[], problems: string[]) {
  const byName = new Map<string, NamedBytes[]>();
  for (const file of music) append(byName, baseName(file.path), file);
  const byStem = new Map(music.map((file) => [stem(file.path), file]));

  const mentions = new Map<NamedBytes, Mention[]>();
  for (const list of lists.toSorted(naturalOrder)) {
    const counts = new Map<string, number>();
    for (const file of list.lines) counts.set(file, (counts.get(file) ?? 0) + 1);
    const renamed = counts.size === 1 ? byStem.get(stem(list.path)) : undefined;
    let missing: string | undefined;
    for (const [file, tracks] of counts) {
      const found = nearest(byName.get(baseName(file)) ?? [], list) ?? renamed;
      if (found) append(mentions, found, { list, file, tracks });
      else missing ??= file;
    }
    if (missing !== undefined) {
      problems.push(`${list.path}: ${missing} is missing; open it together with the playlist`);
    } else if (counts.size === 0) {
      problems.push(`${list.path}: the playlist names no tracks`);
    }
  }
  return (file: NamedBytes): Source["playlists"] =>
    choose(file, mentions.get(file) ?? []).map(({ list, file }) => ({ bytes: list.bytes, file }));
}

/** The list of the file's own name, else the longest, else all its lists of one track. */
function choose(file: NamedBytes, mentions: Mention[]): Mention[] {
  const own = mentions.find(({ list }) => stem(list.path) === stem(file.path));
  const perTrack = mentions.filter(({ list }) => list.lines.length === 1);
  const [longest] = mentions
    .filter(({ list }) => list.lines.length > 1)
    .sort((a, b) => b.tracks - a.tracks);
  const isWhole = (it: Mention) =>
    it.tracks === it.list.lines.length || it.tracks >= perTrack.length;
  if (own) return [own];
  return longest && isWhole(longest) ? [longest] : perTrack;
}

/** Of files that have one name, the one that shares the most folders with the list. */
function nearest(files: NamedBytes[], list: ListFile): NamedBytes | undefined {
  const folders = parts(list.path);
  const shared = ({ path }: NamedBytes) => parts(path).findIndex((it, at) => it !== folders[at]);
  return files.reduce((best, it) => (best && shared(best) >= shared(it) ? best : it), files[0]);
}

function append<Key, Value>(map: Map<Key, Value[]>, key: Key, value: Value) {
  if (!map.get(key)?.push(value)) map.set(key, [value]);
}
