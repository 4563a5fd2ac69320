// The page and the element, as a user meets them.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { drop, eventually, hears, visit } from "./browser.js";
import { temporaryFolder } from "./paths.js";
import { FIRST_PITCH, LATER_PITCH, pitchIn, tune } from "./tune.js";

const button = (page, name) => page.getByRole("button", { name, exact: true });
const shows = (page, selector, ...texts) =>
  eventually(() => page.locator(selector).allTextContents(), texts);

/** A page that plays the test tune, under these titles. */
async function playing(t, titles = ["Tone"]) {
  const page = await visit(t);
  await drop(page, { "tone.nsfe": tune({ titles }) });
  await shows(page, "#title", titles[0]);
  await page.locator(".track").first().click();
  await hears(page, FIRST_PITCH);
  return page;
}

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** Made by Python's `zipfile`. */
function zipOf(files) {
  const cwd = temporaryFolder();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, "set", name)), { recursive: true });
    writeFileSync(join(cwd, "set", name), bytes);
  }
  execFileSync("python3", ["-m", "zipfile", "-c", "set.zip", "set"], { cwd });
  return readFileSync(join(cwd, "set.zip"));
}

test("a dropped file plays at its pitch, seeks, mutes and solos", async (t) => {
  const page = await playing(t);
  await page.getByRole("slider", { name: "Position" }).fill("20");
  await hears(page, LATER_PITCH);
  await page.keyboard.press("x");
  await hears(page, FIRST_PITCH);
  await button(page, "Mute pulse1").click();
  await hears(page, 0);
  await button(page, "Solo pulse1").click();
  await hears(page, FIRST_PITCH);
  await button(page, "Solo noise").click();
  await hears(page, 0);
  await page.keyboard.press("u");
  await hears(page, FIRST_PITCH);
});

test("the queue goes on, stops at its end, repeats and shuffles", async (t) => {
  const page = await playing(t, ["A", "B", "C"]);
  await page.keyboard.press(".");
  await shows(page, "#title", "B");
  for (const key of ["End", "Enter", "."]) await page.keyboard.press(key);
  await button(page, "Play").waitFor();
  await shows(page, "#title", "C");
  for (const key of ["r", "Space", "."]) await page.keyboard.press(key);
  await shows(page, "#title", "A");

  await page.keyboard.press("s");
  const rest = [];
  for (let count = 0; count < 2; count++) {
    await page.keyboard.press("n");
    rest.push(await page.textContent("#title"));
  }
  assert.deepEqual(rest.sort(), ["B", "C"]);

  for (const key of ["e", "."]) await page.keyboard.press(key);
  await hears(page, LATER_PITCH);
  assert.match(await page.textContent("#position"), /^1:/);
});

test("the system's media keys work", async (t) => {
  const page = await playing(t, ["A", "B"]);
  const session = () =>
    page.evaluate(() => [
      navigator.mediaSession.metadata.title,
      navigator.mediaSession.playbackState,
    ]);
  await page.evaluate(() => window.mediaActions.nexttrack());
  await page.evaluate(() => window.mediaActions.seekto({ seekTime: 20 }));
  await hears(page, LATER_PITCH);
  assert.deepEqual(await session(), ["B", "playing"]);
  await page.evaluate(() => window.mediaActions.pause());
  assert.deepEqual(await session(), ["B", "paused"]);
});

test("a track downloads as WAV and as MIDI", async (t) => {
  const page = await playing(t, ["Up/Down"]);
  const wav = await download(page, "Download WAV");
  assert.equal(wav.name, "Tones - Up_Down.wav");
  const samples = new Int16Array(Uint8Array.from(wav.bytes.subarray(44)).buffer);
  assert.equal(samples.length, 30 * 48_000);
  const second = Float32Array.from(samples.subarray(0, 48_000), (level) => level / 32_768);
  assert.ok(Math.abs(pitchIn(second, 48_000) - FIRST_PITCH) < 0.5);

  const midi = await download(page, "Download MIDI");
  assert.equal(midi.name, "Tones - Up_Down.mid");
  const noteOnA4 = Buffer.of(0x90, 69);
  assert.ok(midi.bytes.includes("MThd") && midi.bytes.includes(noteOnA4));
});

test("HTML in a file stays text", async (t) => {
  const html = '<img src=x onerror="throw 1"><b>bold</b>';
  const page = await visit(t);
  await drop(page, { "a.nsfe": tune({ album: html, titles: [html] }), [html]: "no music" });
  await shows(page, "#title, #byline, .album h3, .track .name", html, html, html, html);
  await shows(page, "#problems", `${html}: not an NSFe or NSF file`);
  assert.equal(await page.locator("b, [onerror]").count(), 0);
});

test("a broken file gets its message, and the music goes on", async (t) => {
  const page = await playing(t);
  await drop(page, {
    "cut.nsfe": tune().subarray(0, 40),
    "cut.zip": "PK\x03\x04",
    "empty.nsf": "",
  });
  await page
    .getByRole("alert")
    .getByText(/^cut\.nsfe: .*DATA/)
    .waitFor();
  await page.getByRole("alert").getByText("cut.zip: the archive is damaged or cut off").waitFor();
  await page.getByRole("alert").getByText("empty.nsf: the file is empty").waitFor();
  await shows(page, "#title", "Tone");
  await page.keyboard.press("x");
  await hears(page, FIRST_PITCH);
});

test("playlists pair with their music, in a zip or dropped later", async (t) => {
  const page = await visit(t);
  const music = tune({ titles: ["A", "B"] });
  const zip = zipOf({
    "one/game.nsfe": music,
    "one/10 last.m3u": "GAME.NSFE::NSF,1,Last,0:10,,0",
    "one/2 first.m3u": "game.nsfe::NSF,2,First,1:05,,0",
    "two/game.nsfe": music,
    "two/all.m3u": "game.nsfe::NSF,2,Left,0:01,,0\ngame.nsfe::NSF,1,Right,0:02,,0",
    "readme.txt": "passed over",
  });
  await page.setInputFiles("#files", { name: "set.zip", mimeType: "", buffer: zip });
  await shows(page, ".track .name", "First", "Last", "Left", "Right");
  await shows(page, ".track .length", "1:05", "0:10", "0:01", "0:02");
  await shows(page, "#problems", "");

  await drop(page, { "game.nsfe": music });
  await drop(page, { "game.m3u": "renamed.nsfe::NSF,2,Alone" });
  await shows(page, ".track .name", "Alone");
});

test("a member with a false size or checksum is reported, and the others open", async (t) => {
  const page = await visit(t);
  const zip = zipOf({ "a.nsfe": tune(), "b.nsfe": tune(), "c.nsfe": tune({ titles: ["Whole"] }) });
  const entryOf = (name) => zip.lastIndexOf(`set/${name}`) - 46;
  zip.writeUInt32LE(0, entryOf("a.nsfe") + 16);
  zip.writeUInt32LE(10, entryOf("b.nsfe") + 24);
  await drop(page, { "set.zip": zip });
  await shows(page, ".track .name", "Whole");
  const damaged = (name) => `set.zip/set/${name}: the archive is damaged`;
  await shows(page, "#problems p", damaged("a.nsfe"), damaged("b.nsfe"));
});

test("the demo fits 360 px, with its loop marked, its notes and its chips' scopes", async (t) => {
  const page = await visit(t, { viewport: { width: 360, height: 740 } });
  await page.locator("#marks i").first().waitFor();
  assert.equal(await page.locator(".channel:visible").count(), 5);
  const hasColour = (selector, rgb) =>
    page
      .locator(selector)
      .first()
      .evaluate((canvas, rgb) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        const isNear = (at) => rgb.every((level, part) => Math.abs(data[at + part] - level) < 24);
        return data.some((_, at) => at % 4 === 0 && isNear(at));
      }, rgb);
  const triangleGreen = [0x6f, 0xe3, 0xa1];
  await eventually(() => hasColour("#roll", triangleGreen), true);

  await page.getByRole("button", { name: /Clockwork Keep/ }).click();
  await button(page, "Mute vrc6-saw").waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("the element plays the track that it names, and reports a missing file", async (t) => {
  const src = `data:;base64,${tune({ titles: ["A", "<i>B</i>"] }).toString("base64")}`;
  const html = `<script type="module" src="element.js"></script>
    <famiplay-player src="${src}" track="2"></famiplay-player>
    <famiplay-player src="missing.nsf"></famiplay-player>`;
  const page = await visit(t, { html });
  await shows(page, "#title", "<i>B</i>", "");
  await page.getByText("missing.nsf: HTTP status 404").waitFor();
  await button(page, "Play").first().click();
  await hears(page, FIRST_PITCH);
  await page.getByRole("slider").first().fill("20");
  await hears(page, LATER_PITCH);
});
