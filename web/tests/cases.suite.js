// The page's loader against the program, on the reference cases in FAMIPLAY_SUITES.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runJob } from "../dist/src/job-client.js";
import { program } from "./paths.js";

const cwd = join(process.env.FAMIPLAY_SUITES, "cases");

for (const folder of readdirSync(cwd).filter((name) => statSync(join(cwd, name)).isDirectory())) {
  test(`${folder} gives the program's tracks`, async () => {
    const paths = readdirSync(join(cwd, folder), { recursive: true }).map((it) => join(folder, it));
    const files = paths
      .filter((path) => statSync(join(cwd, path)).isFile())
      .map((path) => ({ path, blob: new Blob([readFileSync(join(cwd, path))]) }));
    const { albums } = await runJob("openFiles", files);
    const ours = albums.map(({ name, title, tracks }) => [
      name,
      title ?? null,
      tracks.filter((it) => !it.isSoundEffect).map((it) => [it.song, it.title ?? null]),
    ]);

    const { stdout } = spawnSync(program("debug"), ["info", "--json", folder], {
      cwd,
      encoding: "utf8",
    });
    const theirs = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const described = ({ path, title, tracks, playlist }) => [
      path,
      title,
      playlist.map((song) => [song, tracks[song - 1].title]),
    ];
    assert.deepEqual(ours, theirs.map(described));
  });
}
