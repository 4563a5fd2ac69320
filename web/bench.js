// Times the package against the program, each making a whole 16-bit WAV file:
// node bench.js [FILE[:SONG]...]

import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { open, toWav } from "./dist/src/index.js";
import { DEMO, program, temporaryFolder } from "./tests/paths.js";

const SECONDS = 300;
/** The two take turns, and each one's least CPU time counts. */
const ROUNDS = 3;
const OUTPUT = join(temporaryFolder(), "out.wav");

async function timeOfPackage(album, track) {
  const before = process.cpuUsage();
  await toWav(album, track, { length: SECONDS, fade: 0 });
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Node cannot tell a child's CPU time, but bash can. */
function timeOfProgram(path, song) {
  const script = 'LC_ALL=C TIMEFORMAT="%U %S"; { time "$@" >/dev/null 2>&1; } 2>&1';
  const options = `-t ${song} --no-m3u --length ${SECONDS} --fade 0 --jobs 1`.split(" ");
  const command = [program("release"), "render", path, ...options, "-o", OUTPUT];
  const times = execFileSync("bash", ["-c", script, "bash", ...command], { encoding: "utf8" });
  rmSync(OUTPUT);
  return times.split(" ").reduce((sum, time) => sum + Number(time), 0);
}

const named = process.argv.slice(2);
const tunes = named.length > 0 ? named : Array.from({ length: 10 }, (_, at) => `${DEMO}:${at + 1}`);
const rows = {};
let logSum = 0;
for (const tune of tunes) {
  const [, path, song = 1] = tune.match(/^(.*?)(?::(\d+))?$/);
  const file = await open(readFileSync(path), { name: path });
  const track = file.tracks.find((track) => track.song === Number(song));
  if (!track) throw new Error(`${path}: its playlist has no song ${song}`);
  let [wasm, native] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    wasm = Math.min(wasm, await timeOfPackage(file, track));
    native = Math.min(native, timeOfProgram(path, song));
  }
  rows[basename(tune)] = {
    "package, × real time": Math.round(SECONDS / wasm),
    "program, × real time": Math.round(SECONDS / native),
    ratio: Number((native / wasm).toFixed(2)),
  };
  logSum += Math.log(native / wasm);
}
console.table(rows);
console.log(`Geometric mean of the ratios: ${Math.exp(logSum / tunes.length).toFixed(2)}`);
