// Serves a folder on localhost: node serve.js FOLDER [PORT]

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, posix } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

/** Port 0 is any that is free. `headers` go with every answer. */
export async function serve(folder, port = 0, headers = {}) {
  const server = createServer(async (request, response) => {
    // Normalising a path that starts at the root leaves no `..` in it.
    const path = posix.join("/", request.url.split("?")[0].replaceAll("\\", "/"));
    const file = join(folder, path.replace(/\/$/, "/index.html"));
    const body = await readFile(file).catch(() => undefined);
    const type = TYPES[extname(file)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "Content-Type": type, ...headers }).end(body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { server, url: `http://localhost:${server.address().port}/` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [folder, port] = process.argv.slice(2);
  try {
    const { url } = await serve(folder, Number(port ?? 0));
    console.log(`famiplay is at ${url} until you press Ctrl-C`);
  } catch (error) {
    console.error(`${error.message}; choose another port with: make web PORT=N`);
    process.exitCode = 1;
  }
}
