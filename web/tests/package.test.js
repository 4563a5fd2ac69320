// The package as a user gets it: packed, installed elsewhere, and imported by its name in Node.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { DEMO, program, projectOf, SITE, WEB } from "./paths.js";
import { FIRST_PITCH, pitchIn, tune } from "./tune.js";

const folder = projectOf({
  "user.js": 'export * from "famiplay"; export * from "famiplay/element";',
});
const run = (command, ...args) => execFileSync(command, args, { cwd: folder, encoding: "utf8" });
const { open, render, scan, toMidi, toWav } = await import(pathToFileURL(join(folder, "user.js")));
const demo = await open(readFileSync(DEMO));

function nativeFile(name, track, ...options) {
  const args = [DEMO, "-t", track.song, "--force", "--quiet", "-o", name, ...options];
  run(program("debug"), "render", ...args.map(String));
  return readFileSync(join(folder, name));
}

function samplesOf(wav) {
  const file = Buffer.from(wav);
  let at = 12;
  while (file.toString("latin1", at, at + 4) !== "data") at += 8 + file.readUInt32LE(at + 4);
  const data = file.subarray(at + 8, at + 8 + file.readUInt32LE(at + 4));
  return new Int16Array(Uint8Array.from(data).buffer);
}

function assertWithinOneStep(samples, expected, scale = 1) {
  assert.equal(samples.length, expected.length);
  const firstFar = expected.findIndex((level, at) => !(Math.abs(samples[at] * scale - level) <= 1));
  assert.equal(firstFar, -1);
}

test("every track of the demo is within one 16-bit step of the program", async () => {
  assert.equal(demo.tracks.length, 12);
  for (const track of demo.tracks) {
    assertWithinOneStep(await render(demo, track), samplesOf(nativeFile("a.wav", track)), 32_768);
  }
});

test("a WAV file has the program's format, tags and samples, with the same options", async () => {
  const options = { sampleRate: 44_100, stereo: true, mute: ["vrc6"], length: 5, fade: 1 };
  const flags = "--rate 44100 --stereo --mute vrc6 --length 5 --fade 1".split(" ");
  const ours = Buffer.from(await toWav(demo, demo.tracks[9], options));
  const theirs = nativeFile("a.wav", demo.tracks[9], ...flags);
  const format = (file) => file.subarray(file.indexOf("fmt ")).subarray(0, 24);
  assert.ok(ours.includes(demo.tracks[9].title) && ours.includes("Seven Chips"));
  assert.deepEqual(format(ours), format(theirs));
  assertWithinOneStep(samplesOf(ours), samplesOf(theirs));
});

test("a MIDI file has a track for each channel that is not muted", async () => {
  const file = Buffer.from(await toMidi(demo, demo.tracks[0], { mute: ["pulse2"] }));
  assert.equal(file.toString("latin1", 0, 4), "MThd");
  assert.ok(file.includes("pulse1") && file.includes("triangle") && !file.includes("pulse2"));
});

test("a scan finds the loop that the program finds", async () => {
  const { loop } = await scan(demo, demo.tracks[0]);
  const info = JSON.parse(run(program("debug"), "info", DEMO, "--scan", "--json"));
  const { intro_ms, loop_ms } = info.tracks[0];
  assert.ok(Math.abs(loop.intro * 1000 - intro_ms) <= 1, `${loop.intro} s against ${intro_ms} ms`);
  assert.ok(Math.abs(loop.length * 1000 - loop_ms) <= 1, `${loop.length} s against ${loop_ms} ms`);
});

test("a playlist gives the tracks, their titles and their times", async () => {
  const playlist = Buffer.from("a.nsf::NSF,2,Second,0:01,,0\na.nsf::NSF,2,Again,0:02,,0");
  const album = await open(tune({ titles: ["A", "B"] }), { playlist });
  const listed = album.tracks.map(({ song, title, timing }) => [song, title, timing.length]);
  assert.deepEqual(listed.flat(), [2, "Second", 1, 2, "Again", 2]);
  const samples = await render(album, album.tracks[1]);
  assert.equal(samples.length, 96_000);
  assert.ok(Math.abs(pitchIn(samples, 48_000) - FIRST_PITCH) < 0.5);
});

test("bad input is refused with its cause, and the engine goes on", async () => {
  const [track] = demo.tracks;
  await assert.rejects(open(Buffer.from("NES\x1a"), { name: "a.nes" }), /a\.nes: .* a game ROM/);
  await assert.rejects(render(demo, track, { mute: ["kazoo"] }), /no channel or chip is named/);
  await assert.rejects(render(demo, track, { sampleRate: 1 }), /sample rate 1 is not between/);
  await assert.rejects(render(demo, track, { length: -1 }), /negative/);
  await assert.rejects(toMidi(demo, track, { length: 1e6 }), /over an hour/);
  assert.equal((await render(demo, track, { length: 1, fade: 0 })).length, 48_000);
});

test("the types serve a strict TypeScript project", () => {
  const source = `import { open, render } from "famiplay";
    import "famiplay/element";
    const album = await open(new Uint8Array());
    export const samples: Float32Array = await render(album, album.tracks[0]);
    document.querySelector("famiplay-player")?.player.addEventListener("error", (it) => it.message);
    // @ts-expect-error
    await render(album, 1);`;
  writeFileSync(join(folder, "typed.ts"), source);
  const flags = "--strict --noEmit --module nodenext --target es2022 typed.ts".split(" ");
  assert.equal(run(join(WEB, "node_modules/.bin/tsc"), ...flags), "");
});

test("the package has a README", () => {
  assert.match(
    readFileSync(join(folder, "node_modules/famiplay/README.md"), "utf8"),
    /^# famiplay/,
  );
});

test("the site is under 450 KB gzipped, without the module for collections", (context) => {
  const paths = readdirSync(SITE, { recursive: true }).map((name) => join(SITE, name));
  const files = paths.filter(
    (path) => statSync(path).isFile() && !path.endsWith("collection_bg.wasm"),
  );
  const bytes = files.reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0);
  context.diagnostic(`${bytes} bytes in ${files.length} files`);
  assert.ok(bytes > 0 && bytes < 450_000);
});
