// A panel for each channel, with its scope, mute and solo.

import type { Album, Channel, Player } from "../src/index.js";
import { channelColour } from "./canvas.js";
import { find, fromTemplate } from "./dom.js";
import { Scope } from "./scope.js";

interface Panel extends Channel {
  element: HTMLElement;
  scope: Scope;
}

export class Channels {
  #album?: Album;
  #panels: Panel[] = [];
  #showsIdleChips = false;

  constructor(readonly player: Player) {
    player.addEventListener("change", () => this.#showMutes());
    player.addEventListener("progress", () => {
      for (const [at, { scope }] of this.#panels.entries()) scope.add(player.channelSamples(at));
    });
  }

  /** Begins a track. An expansion chip gets its panels once the track has used it. */
  load(album: Album) {
    if (album !== this.#album) {
      this.#album = album;
      this.#panels = album.channels.map((channel, index) => this.#makePanel(channel, index));
      find("#channels").replaceChildren(...this.#panels.map(({ element }) => element));
    }
    for (const { scope } of this.#panels) scope.reset();
  }

  draw() {
    const sounding = this.#panels.filter(({ scope }) => scope.hasSounded);
    const chips = new Set(["apu", ...sounding.map(({ chip }) => chip)]);
    for (const { element, chip } of this.#panels) {
      const isHidden = !this.#showsIdleChips && !chips.has(chip);
      if (element.hidden !== isHidden) element.hidden = isHidden;
    }
    for (const { scope } of this.#panels) scope.draw();
  }

  toggleIdleChips() {
    this.#showsIdleChips = !this.#showsIdleChips;
    this.draw();
  }

  /** The name of the channel in this place on the screen, counted from 1. */
  shownAt(place: number): string | undefined {
    return this.#panels.filter(({ element }) => !element.hidden)[place - 1]?.name;
  }

  /** The name of the channel whose panel has the keyboard. */
  focused(): string | undefined {
    return this.#panels.find(({ element }) => element.matches(":focus-within"))?.name;
  }

  toggleMute(name?: string) {
    if (!name) return;
    const { muted } = this.player;
    this.player.muted = muted.includes(name) ? muted.filter((it) => it !== name) : [...muted, name];
  }

  toggleSolo(name?: string) {
    if (!name) return;
    const others = this.#panels.map((panel) => panel.name).filter((it) => it !== name);
    this.player.muted = this.#isSolo(name) ? [] : others;
  }

  #isSolo(name: string) {
    return this.#panels.every((it) => this.player.muted.includes(it.name) === (it.name !== name));
  }

  #makePanel(channel: Channel, index: number): Panel {
    const { name } = channel;
    const element = fromTemplate("channel");
    element.style.color = channelColour(index);
    element.hidden = true;
    find(".name", element).textContent = name;
    const [mute, solo] = [find(".mute", element), find(".solo", element)];
    mute.title = mute.ariaLabel = `Mute ${name}`;
    solo.title = solo.ariaLabel = `Solo ${name}`;
    mute.onclick = () => this.toggleMute(name);
    solo.onclick = () => this.toggleSolo(name);
    return { ...channel, element, scope: new Scope(find("canvas", element), channelColour(index)) };
  }

  #showMutes() {
    for (const { name, element } of this.#panels) {
      find(".mute", element).ariaPressed = String(this.player.muted.includes(name));
      find(".solo", element).ariaPressed = String(this.#isSolo(name));
    }
  }
}
