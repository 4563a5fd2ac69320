// Installs the service worker, which keeps the site for use offline.

import type { Player } from "../src/index.js";

/** The whole site is fetched after the first sound or after this wait, so as not to delay the music. */
const WAIT_MS = 3000;

export function connectOffline(player: Player) {
  const workers = navigator.serviceWorker;
  if (!workers) return;
  // If the browser refuses, the page still works online.
  const register = () => workers.register("service-worker.js").catch(() => {});
  if (!workers.controller) {
    setTimeout(register, WAIT_MS);
    player.addEventListener("progress", register, { once: true });
    return;
  }
  workers.getRegistration().then((registration) => registration?.update().catch(() => {}));
  // A new release is shown at once, unless the listener has begun to use the old one.
  workers.oncontrollerchange = () => navigator.userActivation?.hasBeenActive || location.reload();
}
