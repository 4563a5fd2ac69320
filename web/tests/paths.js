// Where the built things are.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const WEB = fileURLToPath(new URL("..", import.meta.url));
export const TARGET = resolve(WEB, "..", process.env.CARGO_TARGET_DIR ?? "target");
export const SITE = join(TARGET, "web");
export const DEMO = join(WEB, "../roms/demo.nsfe");

/** The native program of a Cargo profile, unless `FAMIPLAY_PROGRAM` names another. */
export const program = (profile) =>
  process.env.FAMIPLAY_PROGRAM ?? join(TARGET, profile, "famiplay");

/** A folder outside the checkout, which lasts until the process ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "famiplay-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

/** A new folder of this name with these files, which are given as bytes by path. */
export function folderOf(files, name = "music") {
  const folder = join(temporaryFolder(), name);
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

/** A new project with these files, which has installed the packed package. */
export function projectOf(files) {
  const cwd = folderOf({ "package.json": '{ "type": "module" }', ...files }, "project");
  const npm = (...args) => execFileSync("npm", args, { cwd, encoding: "utf8" }).trim();
  npm("install", "--offline", "--no-audit", "--no-fund", `./${npm("pack", "--silent", WEB)}`);
  return cwd;
}
