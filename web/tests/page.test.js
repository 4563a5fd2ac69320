// The page and the element, as a user meets them.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { button, drop, eventually, hears, shows, visit } from "./browser.js";
import { folderOf } from "./paths.js";
import { FIRST_PITCH, LATER_PITCH, pitchIn, tune } from "./tune.js";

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
  const cwd = join(folderOf(files, "set"), "..");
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
  const samples = new Int16Array(
    Uint8Array.from(wav.bytes.subarray(wav.bytes.indexOf("data") + 8)).buffer,
  );
  assert.equal(samples.length, 30 * 48_000);
  const second = Float32Array.from(samples.subarray(0, 48_000), (level) => level / 32_768);
  assert.ok(Math.abs(pitchIn(second, 48_000) - FIRST_PITCH) < 0.5);

  const midi = await download(page, "Download MIDI");
  assert.equal(midi.name, "Tones - Up_Down.mid");
  const noteOnA4 = Buffer.of(0x90, 69);
  assert.ok(midi.bytes.includes("MThd") && midi.bytes.includes(noteOnA4));
});

test("HTML in a file stays text", async (t) => {
  const name = '<img src=x onerror="throw 1"><b>bold';
  const html = `${name}</b>`;
  const page = await visit(t);
  await drop(page, { "a.nsfe": tune({ album: html, titles: [html] }), [name]: "no music" });
  await shows(page, "#title, #byline, .album h3, .track .name", html, html, html, html);
  await shows(page, "#problems", `${name}: not an NSFe or NSF file`);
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
  await page
    .getByRole("alert")
    .getByText(/^cut\.zip: .*damaged/)
    .waitFor();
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
  const problems = await page.locator("#problems p").allTextContents();
  assert.deepEqual(
    problems.map((it) => it.match(/^set\.zip\/set\/(.*?): the archive is damaged/)?.[1]),
    ["a.nsfe", "b.nsfe"],
  );
});

test("the demo fits 360 px, with its loop marked, its notes and its chips' scopes", async (t) => {
  const page = await visit(t, { viewport: { width: 360, height: 640 } });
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
  const [list, footer] = [
    await page.locator("#tracks").boundingBox(),
    await page.locator("footer").boundingBox(),
  ];
  assert.ok(list.height > 120 && list.y + list.height <= footer.y, JSON.stringify(list));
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

test("a chosen folder opens with its archives, and a large one is grouped by album", async (t) => {
  const titles = Array.from({ length: 30 }, (_, at) => `Song ${at}`);
  const folder = folderOf({
    "a/one.nsfe.gz": gzipSync(tune({ album: "One", titles })),
    "b/two.zip": zipOf({ "inner.zip": zipOf({ "two.nsfe": tune({ album: "Two", titles }) }) }),
    "cover.jpg": "passed over",
  });
  const page = await visit(t);
  await page.setInputFiles("#folder", folder);
  await shows(page, ".album h3", "One", "Two");
  await shows(page, "#problems", "");
  const listed = () => page.locator("ol:not([hidden]) .track").count();
  assert.equal(await listed(), 30);
  await button(page, "Two").click();
  assert.equal(await listed(), 60);
});

test("a dropped folder opens", async (t) => {
  const page = await visit(t);
  const files = [folderOf({ "deep/er/a.nsfe": tune({ titles: ["Deep"] }) })];
  const session = await page.context().newCDPSession(page);
  const drag = { x: 400, y: 200, data: { items: [], files, dragOperationsMask: 1 } };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, ...drag });
  }
  await shows(page, "#title", "Deep");
});

test("one track follows another with no gap", async (t) => {
  const page = await visit(t);
  await drop(page, { "a.nsfe": tune({ titles: ["A", "B", "C"], seconds: 1.5 }) });
  await shows(page, "#title", "A");
  await button(page, "Play").click();
  await hears(page, FIRST_PITCH);
  // The analyser holds 170 ms, so these looks overlap. A gap would be a long stay near zero.
  const longestQuietMs = await page.evaluate(async () => {
    const samples = new Float32Array(window.analyser.fftSize);
    let longest = 0;
    while (document.querySelector("#title").textContent !== "C") {
      await new Promise((resolve) => setTimeout(resolve, 40));
      window.analyser.getFloatTimeDomainData(samples);
      let run = 0;
      for (const level of samples) {
        run = Math.abs(level) < 0.005 ? run + 1 : 0;
        longest = Math.max(longest, run);
      }
    }
    return (1000 * longest) / window.analyser.context.sampleRate;
  });
  assert.ok(longestQuietMs < 3, `${longestQuietMs} ms`);
});

test("stereo and even loudness change the sound, and settings survive a reload", async (t) => {
  const page = await playing(t);
  await page.evaluate(() => {
    const splitter = new ChannelSplitterNode(window.analyser.context);
    window.worklet.connect(splitter);
    window.sides = [0, 1].map((side) => splitter.connect(new AnalyserNode(splitter.context), side));
  });
  const decibels = () =>
    page.evaluate(() =>
      window.sides.map((side) => {
        const samples = new Float32Array(side.fftSize);
        side.getFloatTimeDomainData(samples);
        return 10 * Math.log10(samples.reduce((sum, level) => sum + level * level, 0));
      }),
    );
  const levelsAre = (check) => eventually(async () => check(...(await decibels())), true);
  await setTimeout(200);
  const [plain] = await decibels();
  await button(page, "Even loudness").click();
  await levelsAre((left, right) => left === right && Math.abs(left - plain) > 1);
  await button(page, "Stereo").click();
  await levelsAre((left, right) => left > right + 1);

  for (const key of ["-", "r", "s"]) await page.keyboard.press(key);
  await page.reload();
  await button(page, "Repeat: all").waitFor();
  assert.equal(await page.inputValue("#volume"), "95");
  assert.equal(await page.locator("#transport [aria-pressed=true]").count(), 3);
});
