// Performs the jobs that `job-client.ts` sends, and answers each on the port that came with it.

import { messageOf } from "../errors.js";
import { perform } from "../jobs.js";

addEventListener("message", async ({ data: { name, args }, ports: [port] }) => {
  try {
    const result = await perform(name, args);
    port?.postMessage({ result }, ArrayBuffer.isView(result) ? [result.buffer] : []);
  } catch (error) {
    port?.postMessage({ error: messageOf(error) });
  }
});
