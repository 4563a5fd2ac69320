// Which track plays, and which comes next.

import type { Album, Player, Track } from "../src/index.js";

export interface Entry {
  album: Album;
  track: Track;
}

const NEXT_REPEAT = { off: "all", all: "one", one: "off" } as const;

/** Its events are `track`, when another has been loaded, and `mode`. */
export class Queue extends EventTarget {
  entries: Entry[] = [];
  current?: Entry;
  repeat: keyof typeof NEXT_REPEAT = "off";
  isShuffled = false;
  /** The entries in playing order. */
  #order: Entry[] = [];

  constructor(readonly player: Player) {
    super();
    player.addEventListener("ended", () => {
      if (this.repeat === "one") player.seek(0);
      else this.step(1);
    });
  }

  replace(albums: Album[]) {
    this.entries = albums.flatMap((album) => album.tracks.map((track) => ({ album, track })));
    this.current = undefined;
    this.#arrange();
  }

  choose(entry?: Entry) {
    if (!entry) return;
    this.current = entry;
    this.dispatchEvent(new Event("track"));
    this.player.load(entry.album, entry.track);
  }

  /** Goes on or back. Sound effects are passed over, unless one is playing. */
  step(direction: 1 | -1) {
    const { current } = this;
    const isWanted = ({ track }: Entry) => current?.track.isSoundEffect || !track.isSoundEffect;
    const wanted = this.#order.filter(isWanted);
    if (!current) return this.choose(wanted[0] ?? this.#order[0]);
    const next = wanted[wanted.indexOf(current) + direction];
    if (next) return this.choose(next);
    if (direction < 0) return this.choose(this.repeat === "all" ? wanted.at(-1) : current);
    if (this.repeat !== "all") return;
    this.current = undefined;
    this.#arrange();
    this.step(1);
  }

  cycleRepeat() {
    this.repeat = NEXT_REPEAT[this.repeat];
    this.dispatchEvent(new Event("mode"));
  }

  toggleShuffle() {
    this.isShuffled = !this.isShuffled;
    this.#arrange();
    this.dispatchEvent(new Event("mode"));
  }

  /** A shuffled order starts with the track that is playing, so that all the rest follow it. */
  #arrange() {
    const ranked = this.entries.map((entry) => {
      return { entry, rank: entry === this.current ? -1 : Math.random() };
    });
    if (this.isShuffled) ranked.sort((a, b) => a.rank - b.rank);
    this.#order = ranked.map(({ entry }) => entry);
  }
}
