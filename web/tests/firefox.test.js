// The site in Debian's Firefox. Firefox plays only to a sound server, so it gets a private one.
// Playwright drives only its own build of Firefox, and so this test uses Puppeteer.

import { execFileSync, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { launch } from "puppeteer-core";
import { eventually, hears, host, listenIn, url } from "./browser.js";
import { folderOf, temporaryFolder } from "./paths.js";
import { LATER_PITCH, tune } from "./tune.js";

test("Firefox loads the page, follows a link and plays", async (t) => {
  const home = temporaryFolder();
  const socket = join(home, "pulse/native");
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_RUNTIME_DIR: home,
    PULSE_SERVER: `unix:${socket}`,
  };
  const flags =
    "-n --daemonize=no --exit-idle-time=-1 -L module-null-sink -L module-native-protocol-unix";
  const sound = spawn("pulseaudio", flags.split(" "), { env, stdio: "ignore" });
  t.after(() => sound.kill());
  await eventually(() => existsSync(socket), true);

  const executablePath =
    process.env.FIREFOX ?? execFileSync("which", ["firefox-esr"], { encoding: "utf8" }).trim();
  const browser = await launch({ browser: "firefox", executablePath, env });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const shows = (selector, text) =>
    eventually(() => page.$eval(selector, (it) => it.textContent), text);
  await page.goto(url);
  await shows("#title", "First Light");

  const music = folderOf({ "a.nsfe": tune({ titles: ["A", "B"] }) });
  const other = await host(t, music, { "Access-Control-Allow-Origin": "*" });
  await page.goto(`${url}?src=${other.url}a.nsfe&track=2&t=20`);
  await page.evaluate(listenIn);
  await page.click("#consent [value=fetch]");
  await shows("#title", "B");
  await shows("#position", "0:20");
  await page.click("#play");
  await hears(page, LATER_PITCH);
});
