// Joins the page's parts, and opens the demo album.

import { Player } from "../src/index.js";
import { runJob } from "../src/job-client.js";
import { byline, trackTitle } from "../src/labels.js";
import { isNamedAsPlaylist } from "../src/pairing.js";
import { Channels } from "./channels.js";
import { find, setText } from "./dom.js";
import { connectDownloads } from "./downloads.js";
import { onFiles } from "./file-input.js";
import { connectKeys } from "./keys.js";
import { connectMediaSession } from "./media-session.js";
import { showError, showProblems } from "./notice.js";
import { Queue } from "./queue.js";
import { Roll } from "./roll.js";
import { TrackList } from "./track-list.js";
import { connectTransport } from "./transport.js";

const DEMO = "demo.nsfe";

const player = new Player();
const queue = new Queue(player);
const list = new TrackList(queue);
const channels = new Channels(player);
const roll = new Roll(queue);
connectTransport(queue);
connectKeys(list, channels);
connectMediaSession(queue);
connectDownloads(queue);

let isDrawDue = false;
function redraw() {
  if (isDrawDue) return;
  isDrawDue = true;
  requestAnimationFrame(() => {
    isDrawDue = false;
    channels.draw();
    roll.draw();
  });
}
new ResizeObserver(redraw).observe(find("#roll"));
player.addEventListener("change", redraw);
player.addEventListener("progress", redraw);
player.addEventListener("error", (event) => showProblems([(event as ErrorEvent).message]));

queue.addEventListener("track", () => {
  if (!queue.current) return;
  const { album, track } = queue.current;
  setText(find("#title"), trackTitle(track));
  setText(find("#byline"), byline(album, track));
  document.title = `${trackTitle(track)} · famiplay`;
  channels.load(album);
});

const isPlaylist = (file: File) => isNamedAsPlaylist(file.name);
/** The files whose music is in the queue. */
let openMusic: File[] = [];

/** Says whether there was music to replace the queue with. Playlists alone go to what is open. */
async function open(files: File[]): Promise<boolean> {
  const all = files.every(isPlaylist) ? [...openMusic, ...files] : files;
  const { albums, problems } = await runJob("openFiles", all);
  showProblems(problems);
  if (albums.length === 0) return false;
  openMusic = all.filter((file) => !isPlaylist(file));
  queue.replace(albums);
  list.rebuild();
  queue.step(1);
  return true;
}

async function openDemo() {
  const response = await fetch(DEMO);
  if (!response.ok) throw new Error(`${DEMO}: HTTP status ${response.status}`);
  await open([new File([await response.blob()], DEMO)]);
}

/** Files open in the order in which they came, so the demo cannot replace a quick drop. */
let opening = openDemo().catch(showError);
onFiles((files) => {
  opening = opening
    .then(async () => {
      // A drop is not a click: until there has been one, a browser allows no sound.
      if ((await open(files)) && navigator.userActivation?.hasBeenActive) player.play();
    })
    .catch(showError);
});
