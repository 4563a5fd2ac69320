// Links to tunes, and the site offline.

import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { button, drop, eventually, hears, host, shows, url, visit } from "./browser.js";
import { folderOf, SITE, temporaryFolder } from "./paths.js";
import { LATER_PITCH, tune } from "./tune.js";

const CORS = { "Access-Control-Allow-Origin": "*" };
const query = (page) => Object.fromEntries(new URL(page.url()).searchParams);

test("a link opens its track at its time, and the address follows the track", async (t) => {
  const page = await visit(t, { address: `${url}?track=4&t=20` });
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  await shows(page, "#position", "0:20");
  await page.keyboard.press("n");
  assert.deepEqual(query(page), { track: "5" });
  assert.ok(!asked.some((it) => it.includes("collection")));
  await drop(page, { "a.nsfe": tune() });
  await eventually(() => query(page), {});
});

test("another host is asked only after consent, and without credentials", async (t) => {
  const other = await host(t, folderOf({ "a.gz": gzipSync(tune({ titles: ["A", "B"] })) }), CORS);
  const requests = [];
  other.server.on("request", ({ headers }) => requests.push([headers.cookie, headers.referer]));
  const address = `${url}?src=${other.url}a.gz&track=2&t=20`;
  const page = await visit(t, { address, allowed: [other.url] });
  await page.context().addCookies([{ name: "secret", value: "1", url: other.url }]);
  await button(page, "Cancel").click();
  await shows(page, "#title", "First Light");
  assert.deepEqual(requests, []);

  await page.goto(address);
  await button(page, "Fetch").click();
  await shows(page, "#title, #position", "B", "0:20");
  await button(page, "Play").click();
  await hears(page, LATER_PITCH);
  assert.deepEqual(requests, [[undefined, undefined]]);
});

test("a link that cannot be followed says why", async (t) => {
  const page = await visit(t, { address: `${url}?src=data:,NESM` });
  await shows(page, "#problems", "the link's source is no http or https address");
  await page.goto(`${url}?src=gone.nsf`);
  await shows(page, "#problems", "gone.nsf: HTTP status 404");
  await page.goto(`${url}?track=99`);
  await shows(page, "#problems", "demo.nsfe: there is no track 99");
});

test("the site installs, works offline, and gives way to a new release", async (t) => {
  const copy = temporaryFolder();
  cpSync(SITE, copy, { recursive: true });
  const { server, url: address } = await host(t, copy);
  const page = await visit(t, { address, offline: true });
  await eventually(() => page.evaluate(() => navigator.serviceWorker.controller !== null), true);
  const session = await page.context().newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  assert.deepEqual(
    installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"),
    [],
  );

  const edit = (name, old, text) =>
    writeFileSync(join(copy, name), readFileSync(join(copy, name), "utf8").replace(old, text));
  edit("index.html", "Open files", "Open more");
  edit("service-worker.js", /\d{5,} \d+/, "later");
  await page.reload();
  const kept = () => page.evaluate(async () => (await caches.keys()).join().split(" ").slice(2));
  await eventually(() => kept().catch(() => []), ["later"]);
  await page.reload();
  await shows(page, "#open", "Open more");

  server.close();
  server.closeAllConnections();
  await page.goto(`${address}?track=1`);
  await shows(page, "#title", "First Light");
  await drop(page, { "a.gz": gzipSync(tune()) });
  await shows(page, "#title", "Tone");
  await page.locator(".track").click();
  await page.getByRole("slider", { name: "Position" }).fill("20");
  await hears(page, LATER_PITCH);
});
