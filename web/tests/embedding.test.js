// The element in other people's pages: from another origin, and through Vite.

import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { build, createServer } from "vite";
import { button, hears, host, visit } from "./browser.js";
import { folderOf, projectOf, SITE } from "./paths.js";
import { FIRST_PITCH, tune } from "./tune.js";

/** A packed tune needs both of the package's modules. */
const MUSIC = gzipSync(tune());
const pageWith = (script) =>
  `<script type="module" src="${script}"></script><famiplay-player src="a.bin"></famiplay-player>`;
const root = projectOf({
  "index.html": pageWith("/main.js"),
  "main.js": 'import "famiplay/element";',
  "public/a.bin": MUSIC,
});

async function plays(t, address, allowed) {
  const page = await visit(t, { address, allowed });
  await button(page, "Play").click();
  await hears(page, FIRST_PITCH);
}

test("one script tag from another origin is enough", async (t) => {
  const cdn = await host(t, SITE, { "Access-Control-Allow-Origin": "*" });
  const own = await host(
    t,
    folderOf({ "index.html": pageWith(`${cdn.url}element.js`), "a.bin": MUSIC }),
  );
  await plays(t, own.url, [cdn.url]);
});

test("it works in Vite's dev server with no configuration", async (t) => {
  const server = await createServer({ root, logLevel: "error", server: { port: 0 } });
  t.after(() => server.close());
  await server.listen();
  await plays(t, server.resolvedUrls.local[0]);
});

test("a Vite build works under a strict security policy", async (t) => {
  await build({ root, logLevel: "error" });
  const policy = { "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'" };
  await plays(t, (await host(t, join(root, "dist"), policy)).url);
});
