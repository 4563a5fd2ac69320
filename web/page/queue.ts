// Which track plays, and which comes next.

import type { Album, Player, Track } from "../src/index.js";

export interface Entry {
  album: Album;
  track: Track;
}

const NEXT_REPEAT = { off: "all", all: "one", one: "off" } as const;

/** Its events are `entries`, when they are replaced, `track`, when another begins, and `mode`. */
export class Queue extends EventTarget {
  entries: Entry[] = [];
  current?: Entry;
  repeat: keyof typeof NEXT_REPEAT = "off";
  isShuffled = false;
  /** The entries in playing order. */
  #order: Entry[] = [];
  /** The order of the round after this one, should the queue repeat. */
  #nextOrder: Entry[] = [];
  #upcoming?: Entry;

  constructor(readonly player: Player) {
    super();
    player.addEventListener("next", () => this.#moveTo(this.#upcoming));
    this.addEventListener("mode", () => this.#announceNext());
  }

  /** Begins with the entry that `isFirst` picks, or else as usual. */
  replace(albums: Album[], isFirst: (entry: Entry) => boolean) {
    this.entries = albums.flatMap((album) => album.tracks.map((track) => ({ album, track })));
    [this.current, this.#upcoming] = [this.entries.find(isFirst), undefined];
    this.#arrange();
    this.dispatchEvent(new Event("entries"));
    this.choose(this.current ?? this.#wanted(this.#order)[0] ?? this.#order[0]);
  }

  choose(entry?: Entry) {
    if (!entry) return;
    this.player.load(entry.album, entry.track);
    this.#moveTo(entry);
  }

  /** Goes on or back. Sound effects are passed over, unless one is playing. */
  step(direction: 1 | -1) {
    const wanted = this.#wanted(this.#order);
    if (!this.current) return;
    if (direction > 0) {
      this.#upcoming = this.#following();
      return this.choose(this.#upcoming);
    }
    const first = this.repeat === "all" ? wanted.at(-1) : this.current;
    this.choose(wanted[wanted.indexOf(this.current) - 1] ?? first);
  }

  cycleRepeat() {
    this.setRepeat(NEXT_REPEAT[this.repeat]);
  }

  setRepeat(repeat: Queue["repeat"]) {
    this.repeat = repeat;
    this.dispatchEvent(new Event("mode"));
  }

  toggleShuffle() {
    this.isShuffled = !this.isShuffled;
    this.#arrange();
    this.dispatchEvent(new Event("mode"));
  }

  #wanted(order: Entry[]) {
    return order.filter(({ track }) => this.current?.track.isSoundEffect || !track.isSoundEffect);
  }

  #isAtEnd() {
    return this.current === this.#wanted(this.#order).at(-1);
  }

  #following(): Entry | undefined {
    if (this.#isAtEnd())
      return this.repeat === "all" ? this.#wanted(this.#nextOrder)[0] : undefined;
    const wanted = this.#wanted(this.#order);
    return wanted[wanted.indexOf(this.current as Entry) + 1];
  }

  #moveTo(entry?: Entry) {
    if (this.repeat === "all" && entry === this.#upcoming && this.#isAtEnd()) {
      [this.#order, this.#nextOrder] = [this.#nextOrder, this.#ordered()];
    }
    this.current = entry;
    this.dispatchEvent(new Event("track"));
    this.#announceNext();
  }

  #announceNext() {
    this.#upcoming = this.repeat === "one" ? this.current : this.#following();
    this.player.setNext(this.#upcoming?.album, this.#upcoming?.track);
  }

  /** A shuffled order starts with the track that is playing, so that all the rest follow it. */
  #arrange() {
    [this.#order, this.#nextOrder] = [this.#ordered(this.current), this.#ordered()];
  }

  #ordered(first?: Entry) {
    const rankOf = (entry: Entry) => (entry === first ? -1 : Math.random());
    const ranked = this.entries.map((entry) => ({ entry, rank: rankOf(entry) }));
    if (this.isShuffled) ranked.sort((a, b) => a.rank - b.rank);
    return ranked.map(({ entry }) => entry);
  }
}
