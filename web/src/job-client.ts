// Runs jobs in one shared worker, or in this thread where there are no web workers, as in Node.

import type { Jobs } from "./jobs.js";
import { startJobWorker } from "./threads.js";

let worker: Worker | undefined;

export async function runJob<Name extends keyof Jobs>(
  name: Name,
  ...args: Parameters<Jobs[Name]>
): Promise<Awaited<ReturnType<Jobs[Name]>>> {
  const result =
    typeof Worker === "undefined"
      ? (await import("./jobs.js")).perform(name, args)
      : runInWorker(name, args);
  return result as Awaited<ReturnType<Jobs[Name]>>;
}

function runInWorker(name: string, args: unknown[]): Promise<unknown> {
  worker ??= startJobWorker();
  const asked = worker;
  return new Promise((resolve, reject) => {
    const fail = () => {
      worker = undefined;
      reject(new Error("famiplay's worker could not be loaded"));
    };
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => {
      port1.close();
      asked.removeEventListener("error", fail);
      if ("error" in data) reject(new Error(data.error));
      else resolve(data.result);
    };
    asked.addEventListener("error", fail);
    asked.postMessage({ name, args }, [port2]);
  });
}
