// <famiplay-player src="album.nsfe" track="3">: a small player to embed in a page.

import { messageOf } from "./errors.js";
import { fetchFile } from "./input.js";
import { runJob } from "./job-client.js";
import { byline, clock, trackTitle } from "./labels.js";
import { Player } from "./player.js";
import type { Album, Track } from "./types.js";

const STYLE = `
  :host { display: grid; grid-template-columns: auto 1fr auto auto auto; gap: 4px 10px;
    align-items: center; box-sizing: border-box; max-width: 30rem; padding: 12px 14px;
    border-radius: 12px; background: #131721; color: #f4f6fa; color-scheme: dark;
    font: 14px/1.3 system-ui, sans-serif; }
  :host([hidden]) { display: none; }
  button { width: 32px; height: 32px; padding: 4px; border: 0; border-radius: 50%;
    background: none; color: inherit; cursor: pointer; }
  button:disabled { opacity: .35; cursor: default; }
  svg { display: block; fill: currentColor; }
  #play { grid-row: span 2; width: 48px; height: 48px; padding: 11px; background: #ff7a85;
    color: #0a0c12; }
  #text { min-width: 0; overflow-wrap: anywhere; }
  #byline, #time { display: block; color: #9ca6bc; font-size: 12px; }
  #seek { grid-column: 2 / -1; width: 100%; margin: 0; accent-color: #ff7a85; }`;
const [PLAY, PAUSE] = ["M8 5v14l11-7z", "M6 5h4v14H6zm8 0h4v14h-4z"];
const button = (id: string, label: string, path: string) =>
  `<button id="${id}" aria-label="${label}"><svg viewBox="0 0 24 24"><path d="${path}"/></svg></button>`;
const MARKUP = `
  ${button("play", "Play", PLAY)}
  <div id="text" role="status"><b id="title"></b><span id="byline"></span></div>
  <span id="time"></span>
  ${button("previous", "Previous track", "M6 6h2v12H6zm12 0v12l-9-6z")}
  ${button("next", "Next track", "M16 6h2v12h-2zM6 6v12l9-6z")}
  <input id="seek" type="range" aria-label="Position" value="0">`;

/** A server that renders pages imports this module where there are no elements. */
const BaseElement: typeof HTMLElement = globalThis.HTMLElement ?? Object;

/** Plays the file at `src`: all of it, or only the song whose number is `track`. */
export class FamiplayPlayerElement extends BaseElement {
  static observedAttributes = ["src", "track"];

  readonly player = new Player();
  #root = this.attachShadow({ mode: "open" });
  #queue: { album: Album; track: Track }[] = [];
  #current = 0;
  #loading?: AbortController;
  #isDragging = false;

  constructor() {
    super();
    const { player } = this;
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    this.#root.adoptedStyleSheets = [sheet];
    this.#root.innerHTML = MARKUP;
    this.#part("play").onclick = () => (player.paused ? player.play() : player.pause());
    this.#part("previous").onclick = () => this.#choose(this.#current - 1);
    this.#part("next").onclick = () => this.#choose(this.#current + 1);
    const seek = this.#part<HTMLInputElement>("seek");
    seek.oninput = () => {
      this.#isDragging = true;
    };
    seek.onchange = () => {
      this.#isDragging = false;
      player.seek(seek.valueAsNumber);
    };
    player.addEventListener("next", () => this.#moveTo(this.#current + 1));
    player.addEventListener("change", () => this.#showControls());
    player.addEventListener("progress", () => this.#showTime());
    player.addEventListener("error", (event) => this.#showText("", event.message));
    this.#showControls();
  }

  attributeChangedCallback(): void {
    this.#loading?.abort();
    this.#loading = new AbortController();
    const { signal } = this.#loading;
    this.#queue = [];
    this.player.pause();
    this.#load(signal).catch((error) => signal.aborted || this.#showText("", messageOf(error)));
  }

  disconnectedCallback(): void {
    this.player.close();
  }

  async #load(signal: AbortSignal) {
    const [src, song] = [this.getAttribute("src"), this.getAttribute("track")];
    if (!src) return;
    const file = await fetchFile(new URL(src, document.baseURI), { signal });
    const { albums, problems } = await runJob("openFiles", [file]);
    signal.throwIfAborted();
    if (albums.length === 0) throw new Error(problems[0]);
    const isWanted = (track: Track) => (song ? track.song === Number(song) : !track.isSoundEffect);
    this.#queue = albums.flatMap((album) =>
      album.tracks.filter(isWanted).map((track) => ({ album, track })),
    );
    if (this.#queue.length === 0)
      throw new Error(`${file.path}: there is no track ${song ?? "to play"}`);
    this.#choose(0);
  }

  #choose(position: number) {
    const { album, track } = this.#queue[position] ?? {};
    if (!album || !track) return;
    this.player.load(album, track);
    this.#moveTo(position);
  }

  /** Takes note that the player has begun the track at this position in the queue. */
  #moveTo(position: number) {
    const [now, next] = this.#queue.slice(position, position + 2);
    this.#current = position;
    if (now) this.#showText(trackTitle(now.track), byline(now.album, now.track));
    this.player.setNext(next?.album, next?.track);
    this.#showControls();
  }

  #showText(title: string, below: string) {
    this.#part("title").textContent = title;
    this.#part("byline").textContent = below;
  }

  #showControls() {
    const { paused } = this.player;
    this.#part("play").ariaLabel = paused ? "Play" : "Pause";
    this.#root.querySelector("#play path")?.setAttribute("d", paused ? PLAY : PAUSE);
    for (const [id, offset] of Object.entries({ previous: -1, play: 0, next: 1, seek: 0 })) {
      this.#part<HTMLButtonElement>(id).disabled = !this.#queue[this.#current + offset];
    }
    this.#showTime();
  }

  #showTime() {
    const { position, duration } = this.player;
    this.#part("time").textContent = `${clock(position)} / ${clock(duration)}`;
    const seek = this.#part<HTMLInputElement>("seek");
    seek.max = String(Math.floor(duration));
    seek.ariaValueText = `${clock(position)} of ${clock(duration)}`;
    if (!this.#isDragging) seek.value = String(Math.floor(position));
  }

  #part<T extends HTMLElement>(id: string): T {
    return this.#root.getElementById(id) as T;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "famiplay-player": FamiplayPlayerElement;
  }
}

if (globalThis.customElements && !customElements.get("famiplay-player")) {
  customElements.define("famiplay-player", FamiplayPlayerElement);
}
