// The albums and their tracks, with lengths that are found as their rows come into view.

import { type Album, scan, type Timing } from "../src/index.js";
import { albumTitle, byline, clock, trackTitle } from "../src/labels.js";
import { find, fromTemplate } from "./dom.js";
import type { Entry, Queue } from "./queue.js";

/** With more tracks than this, albums are listed closed, and open when they play. */
const MOST_UNGROUPED = 40;

const lengthOf = ({ length, fade }: Timing) => clock(length + fade);

export class TrackList {
  #list = find("#tracks");
  #filter = find<HTMLInputElement>("#filter");
  #entries = new Map<HTMLElement, Entry>();
  /** The one row that the Tab key stops at. */
  #cursor?: HTMLElement;
  #rowsToScan = new Set<HTMLElement>();
  #isScanning = false;
  #observer = new IntersectionObserver((changes) => {
    for (const { target, isIntersecting } of changes) {
      this.#rowsToScan[isIntersecting ? "add" : "delete"](find(".track", target));
    }
    void this.#scanRows();
  });

  constructor(readonly queue: Queue) {
    queue.addEventListener("entries", () => this.#rebuild());
    queue.addEventListener("track", () => this.#markCurrent());
    this.#filter.oninput = () => this.#applyFilter();
    this.#filter.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== "ArrowDown") return;
      event.preventDefault();
      this.#cursor?.focus();
    };
  }

  #rebuild() {
    this.#observer.disconnect();
    this.#rowsToScan.clear();
    this.#entries.clear();
    this.#filter.value = "";
    this.#list.replaceChildren();
    let rows: HTMLElement | undefined;
    for (const entry of this.queue.entries) {
      if (entry.track.index === 0) {
        rows = find("ol", this.#list.appendChild(albumSection(entry.album)));
      }
      rows?.append(this.#makeRow(entry));
    }
    this.#applyFilter();
  }

  /** Moves the keyboard's place by this many of the rows that the filter leaves. */
  moveCursor(rows: number) {
    const shown = this.#shownRows();
    const place = shown.indexOf(this.#cursor as HTMLElement) + rows;
    this.#setCursor(shown[Math.min(Math.max(place, 0), shown.length - 1)]);
    this.#cursor?.focus();
  }

  #makeRow(entry: Entry) {
    const { track } = entry;
    const item = fromTemplate("track");
    const row = find(".track", item);
    find(".number", row).textContent = track.isSoundEffect ? "fx" : String(track.index + 1);
    find(".name", row).textContent = trackTitle(track);
    find(".length", row).textContent = track.timing.isDefault ? "…" : lengthOf(track.timing);
    row.onclick = () => {
      this.queue.choose(entry);
      this.queue.player.play();
    };
    if (track.timing.isDefault) this.#observer.observe(item);
    this.#entries.set(row, entry);
    return item;
  }

  /** One at a time, so that the playing track's jobs never wait behind more than one scan. */
  async #scanRows() {
    if (this.#isScanning) return;
    this.#isScanning = true;
    for (const row of this.#rowsToScan) {
      this.#rowsToScan.delete(row);
      const entry = this.#entries.get(row);
      if (!entry) continue;
      const length = await scan(entry.album, entry.track).then(lengthOf, () => "?");
      find(".length", row).textContent = length;
    }
    this.#isScanning = false;
  }

  #markCurrent() {
    for (const [row, entry] of this.#entries) {
      row.ariaCurrent = entry === this.queue.current ? "true" : null;
      if (!row.ariaCurrent) continue;
      expand(row.closest(".album") as Element, true);
      if (row.checkVisibility()) this.#setCursor(row);
      row.scrollIntoView({ block: "nearest" });
    }
  }

  #applyFilter() {
    const words = this.#filter.value.toLowerCase().split(/\s+/);
    for (const [row, { album, track }] of this.#entries) {
      const text = `${trackTitle(track)} ${byline(album, track)} ${album.name}`.toLowerCase();
      row.parentElement?.toggleAttribute("hidden", !words.every((word) => text.includes(word)));
    }
    const areOpen = this.#filter.value !== "" || this.#entries.size <= MOST_UNGROUPED;
    for (const section of this.#list.children) {
      expand(section, areOpen || section.querySelector("[aria-current]") !== null);
      section.toggleAttribute("hidden", !section.querySelector("li:not([hidden])"));
    }
    this.#setCursor(this.#shownRows()[0]);
  }

  #shownRows() {
    return [...this.#entries.keys()].filter((row) => !row.closest("[hidden]"));
  }

  #setCursor(row?: HTMLElement) {
    if (this.#cursor) this.#cursor.tabIndex = -1;
    if (row) row.tabIndex = 0;
    this.#cursor = row;
  }
}

function albumSection(album: Album) {
  const section = fromTemplate("album");
  const notes = [album.text, album.copyright].filter(Boolean).join("\n\n");
  const heading = find(".opener", section);
  heading.textContent = albumTitle(album);
  heading.onclick = () => expand(section, heading.ariaExpanded === "false");
  find("p", section).textContent = album.artist ?? "";
  find("pre", section).textContent = notes;
  find("details", section).hidden = !notes;
  return section;
}

function expand(section: Element, isOpen: boolean) {
  find(".opener", section).ariaExpanded = String(isOpen);
  find("ol", section).hidden = !isOpen;
}
