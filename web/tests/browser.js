// Drives the built site in Chromium, and listens to what its worklet puts out.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after } from "node:test";
import { setTimeout } from "node:timers/promises";
import { chromium } from "playwright-core";
import { serve } from "../serve.js";
import { SITE } from "./paths.js";
import { pitchIn } from "./tune.js";

const PATIENCE_MS = 20_000;

const executablePath =
  process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic"],
});
export const { server, url } = await serve(SITE);
after(async () => {
  await browser.close();
  server.close();
});

/** Runs in the page before its own scripts. */
export function listenIn() {
  window.AudioWorkletNode = class extends AudioWorkletNode {
    constructor(context, ...rest) {
      super(context, ...rest);
      window.analyser = new AnalyserNode(context, { fftSize: 8192 });
      this.connect(window.analyser);
      window.worklet = this;
    }
  };
  const { setActionHandler } = MediaSession.prototype;
  window.mediaActions = {};
  MediaSession.prototype.setActionHandler = function (action, handler) {
    window.mediaActions[action] = handler;
    setActionHandler.call(this, action, handler);
  };
}

/** Serves a folder on another port, and so as another origin, until the test ends. */
export async function host(test, folder, headers) {
  const other = await serve(folder, 0, headers);
  test.after(() => other.server.close());
  return other;
}

/**
 * Opens the site, another `address`, or a page of `html` beside the site. The test fails if the page
 * throws, breaks its own security policy or asks for anything from a host that is not `allowed`.
 */
export async function visit(test, { html, viewport, address = url, allowed = [], offline } = {}) {
  const page = await browser.newPage({ viewport, serviceWorkers: offline ? "allow" : "block" });
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  const isAllowed = (asked) =>
    [new URL(address).origin, ...allowed].some((it) => asked.includes(it));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => /Content Security/.test(line.text()) && faults.push(line.text()));
  page.on("request", (request) => isAllowed(request.url()) || faults.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.addInitScript(listenIn);
  if (html)
    await page.route(url, (route) => route.fulfill({ contentType: "text/html", body: html }));
  await page.goto(address);
  if (!html && address === url) await page.getByRole("heading", { name: "First Light" }).waitFor();
  return page;
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });

export const shows = (page, selector, ...texts) =>
  eventually(() => page.locator(selector).allTextContents(), texts);

/** Drops files, given as bytes by name. */
export async function drop(page, files) {
  const encoded = Object.entries(files).map(([name, bytes]) => [name, [...Buffer.from(bytes)]]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of files) transfer.items.add(new File([Uint8Array.from(bytes)], name));
    return transfer;
  }, encoded);
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** Waits until `read` gives `expected`. */
export async function eventually(read, expected) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await setTimeout(30)) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Waits until the worklet puts out this pitch, to within a hertz; 0 is silence. */
export function hears(page, expected) {
  return eventually(async () => {
    const { samples, sampleRate } = await page.evaluate(() => {
      const samples = new Float32Array(window.analyser.fftSize);
      window.analyser.getFloatTimeDomainData(samples);
      return { samples: [...samples], sampleRate: window.analyser.context.sampleRate };
    });
    const pitch = pitchIn(samples, sampleRate);
    return Math.abs(pitch - expected) < 1 ? expected : pitch;
  }, expected);
}
