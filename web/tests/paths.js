// Where the built things are.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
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
