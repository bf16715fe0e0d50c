// A writer shows that it lives by touching its draft. Its process id could not show that: ids are
// used again, mean nothing in another container, and on Deno need a permission to ask about.
import { utimes } from "node:fs/promises";
import { clearInterval, clearTimeout, setInterval, setTimeout } from "node:timers";
import { Worker } from "node:worker_threads";
import { ignore } from "../_failure.ts";

const BEAT_MS = 200;

/** A writer whose draft has not changed for this long is taken for dead. */
export const SILENCE_MS = 1200;

/** Writes come in bursts, so the thread stays this long after one. */
const LINGER_MS = 3000;

/** A thread beats on while the event loop is busy. Its code is text, to survive any bundler. */
const THREAD = `
  const { utimesSync } = require("node:fs");
  const { parentPort, workerData: interval } = require("node:worker_threads");
  let drafts = [];
  parentPort.on("message", (held) => drafts = held);
  setInterval(() => {
    for (const draft of drafts) {
      try { utimesSync(draft, new Date(), new Date()); } catch {}
    }
  }, interval);
`;

let drafts: string[] = [];
let thread: Worker | undefined;
let lingering: ReturnType<typeof setTimeout> | undefined;

function startThread(): Worker | undefined {
  try {
    // Without the program's flags and variables, it preloads nothing and needs no permission.
    const options = { eval: true, env: {}, execArgv: [], workerData: BEAT_MS };
    const started = new Worker(THREAD, options).on("error", ignore);
    started.unref();
    return started;
  } catch {
    return;
  }
}

function endThread(): void {
  thread?.terminate().catch(ignore);
  thread = undefined;
}

function beatFor(held: string[]): void {
  drafts = held;
  thread?.postMessage(drafts);
  clearTimeout(lingering);
  if (!drafts.length) lingering = setTimeout(endThread, LINGER_MS).unref();
}

/** Touches `draft` again and again, until the returned function is called. */
export function startHeartbeat(draft: string): () => void {
  thread ??= startThread();
  beatFor([...drafts, draft]);
  // The thread takes a while to start, and some programs are not allowed one.
  const timer = setInterval(() => utimes(draft, new Date(), new Date()).catch(ignore), BEAT_MS);
  return () => {
    clearInterval(timer);
    beatFor(drafts.filter((other) => other !== draft));
  };
}
