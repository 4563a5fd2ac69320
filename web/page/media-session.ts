// The system's media keys, lock screen and notification.

import { toWav } from "../src/index.js";
import { albumTitle, trackArtist, trackTitle } from "../src/labels.js";
import type { Queue } from "./queue.js";

const SILENCE = { length: 10, fade: 0, sampleRate: 8000 };

export function connectMediaSession(queue: Queue) {
  const { player } = queue;
  const session = navigator.mediaSession;
  if (!session) return;

  // Browsers give media keys only to a page that plays a media element of some seconds' length.
  const silence = Object.assign(new Audio(), { loop: true });
  const makeSilence = async () => {
    if (!queue.current) return;
    const { album, track } = queue.current;
    const mute = album.channels.map(({ name }) => name);
    const bytes = await toWav(album, track, { ...SILENCE, mute });
    silence.src = URL.createObjectURL(new Blob([bytes], { type: "audio/wav" }));
    if (!player.paused) await silence.play();
  };
  queue.addEventListener("track", () => makeSilence().catch(() => {}), { once: true });

  const handlers: [MediaSessionAction, MediaSessionActionHandler][] = [
    ["play", () => player.play()],
    ["pause", () => player.pause()],
    ["stop", () => player.pause()],
    ["nexttrack", () => queue.step(1)],
    ["previoustrack", () => queue.step(-1)],
    ["seekto", ({ seekTime = 0 }) => player.seek(seekTime)],
    ["seekforward", ({ seekOffset = 5 }) => player.seek(player.position + seekOffset)],
    ["seekbackward", ({ seekOffset = 5 }) => player.seek(player.position - seekOffset)],
  ];
  for (const [action, handler] of handlers) session.setActionHandler(action, handler);

  queue.addEventListener("track", () => {
    if (!queue.current) return;
    const { album, track } = queue.current;
    session.metadata = new MediaMetadata({
      title: trackTitle(track),
      artist: trackArtist(album, track),
      album: albumTitle(album),
    });
  });
  player.addEventListener("change", () => {
    const { paused, duration, position, speed } = player;
    session.playbackState = paused ? "paused" : "playing";
    session.setPositionState(
      duration < Infinity && position <= duration
        ? { duration, position, playbackRate: speed }
        : undefined,
    );
    if (paused) silence.pause();
    // If the browser refuses, only the media keys are lost.
    else silence.play().catch(() => {});
  });
}
