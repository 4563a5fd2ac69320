// Joins the page's parts, and opens what its address names.

import { Player, scan } from "../src/index.js";
import type { ChosenFile } from "../src/input.js";
import { runJob } from "../src/job-client.js";
import { byline, trackTitle } from "../src/labels.js";
import { Channels } from "./channels.js";
import { find, setText } from "./dom.js";
import { connectDownloads } from "./downloads.js";
import { onFiles } from "./file-input.js";
import { connectKeys } from "./keys.js";
import { DEMO, fetchLinked, isLinked, type Link, linkInAddress, showInAddress } from "./link.js";
import { connectMediaSession } from "./media-session.js";
import { showError, showProblems } from "./notice.js";
import { connectOffline } from "./offline.js";
import { keepPreferences } from "./preferences.js";
import { Queue } from "./queue.js";
import { Roll } from "./roll.js";
import { TrackList } from "./track-list.js";
import { connectTransport } from "./transport.js";

const player = new Player();
const queue = new Queue(player);
const list = new TrackList(queue);
const channels = new Channels(player);
const roll = new Roll(queue);
connectTransport(queue);
connectKeys(list, channels);
connectMediaSession(queue);
connectDownloads(queue);
connectOffline(player);
keepPreferences(queue);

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
player.addEventListener("error", (event) => showProblems([event.message]));

queue.addEventListener("track", () => {
  if (!queue.current) return;
  const { album, track } = queue.current;
  setText(find("#title"), trackTitle(track));
  setText(find("#byline"), byline(album, track));
  document.title = `${trackTitle(track)} · famiplay`;
  channels.load(album);
});

const isPlaylist = ({ path }: ChosenFile) => /\.(m3u8?|pls)$/i.test(path);
/** The files whose music is in the queue, and their address if they have one. */
let opened: { music: ChosenFile[]; src?: string } = { music: [] };
queue.addEventListener("track", () => showInAddress(opened.src, queue));

/** Says whether there was music to replace the queue with. Playlists alone go to what is open. */
async function open(files: ChosenFile[], link?: Link): Promise<boolean> {
  const all = files.every(isPlaylist) ? [...opened.music, ...files] : files;
  const { albums, problems } = await runJob("openFiles", all);
  showProblems(problems);
  if (albums.length === 0) return false;
  opened = { music: all.filter((file) => !isPlaylist(file)), src: link?.src };
  queue.replace(albums, (entry) => link !== undefined && isLinked(link, entry));
  return true;
}

async function openLink(link: Link, signal: AbortSignal) {
  const file = await fetchLinked(link.src, signal);
  if (!file) return openLink({ src: DEMO, seconds: 0 }, signal);
  if (!(await open([file], link)) || !queue.current) return;
  if (link.song && !isLinked(link, queue.current)) {
    return showProblems([`${file.path}: there is no track ${link.song}`]);
  }
  showInAddress(link.src, queue, link.seconds);
  if (!link.seconds) return;
  // Until the track has been scanned, its length is not known and a seek would be cut short.
  await scan(queue.current.album, queue.current.track);
  player.seek(link.seconds);
}

/** Files open in the order in which they came, so the link cannot replace a quick drop. */
const linkFetch = new AbortController();
let opening: Promise<unknown> = openLink(linkInAddress(), linkFetch.signal)
  .catch((error) => linkFetch.signal.aborted || showError(error))
  .then(() => queue.current ?? setText(find("#title"), "Nothing is open"));
onFiles((files) => {
  linkFetch.abort();
  opening = opening
    .then(async () => {
      // A drop is not a click: until there has been one, a browser allows no sound.
      if ((await open(await files)) && navigator.userActivation?.hasBeenActive) player.play();
    })
    .catch(showError);
});
