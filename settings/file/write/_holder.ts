// Who holds a lock, and whether that writer still lives.
//
// A temp file's name has the process's id, its start time if that is known, and a random part. A
// writer shows that it lives by touching its temp file. Its id alone could not show that: ids are
// used again, mean nothing in another container, and on Deno need a permission to ask about.
import { readFileSync, utimesSync } from "node:fs";
import { clearInterval, clearTimeout, setInterval, setTimeout } from "node:timers";
import { isMainThread, Worker } from "node:worker_threads";
import { tryTo } from "../../../core/_trial.ts";

// Importing "node:process" would open the standard streams, which slows the start of a program.
// deno-lint-ignore no-process-global
const { pid, platform, versions } = process;

const TEMP_NAME = /^(\d+)_([\da-f.]*)_[\da-f-]{36}\.tmp$/;

interface ProcessStatus {
  /**
   * The boot id and start time, which distinguish this process from an earlier one with its pid.
   */
  startTime: string;
  /** A letter, such as `R` for running, `S` for sleeping, `T` for stopped or `Z` for ended. */
  state: string;
}

/**
 * Reads a process's status from `/proc`. Only Linux has that, and Deno would prompt for permission.
 */
function statusOf(id: number): ProcessStatus | undefined {
  if (platform !== "linux" || versions.deno) return;
  return tryTo(() => {
    const boot = readFileSync("/proc/sys/kernel/random/boot_id", "utf8");
    const status = readFileSync(`/proc/${id}/stat`, "utf8");
    // The fields from the third on, as proc_pid_stat(5) lists them. The second may hold anything.
    const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
    return { startTime: `${boot.slice(0, 8)}.${fields[19]}`, state: fields[0] };
  });
}

let ownStartTime: string | undefined;

/** A worker can end while its process lives on, so its temp files have no start time. */
function startTimeOfThisThread(): string {
  return ownStartTime ??= isMainThread ? statusOf(pid)?.startTime ?? "" : "";
}

export function newTempName(): string {
  return `${pid}_${startTimeOfThisThread()}_${crypto.randomUUID()}.tmp`;
}

export function isTempName(name: string): boolean {
  return TEMP_NAME.test(name);
}

export function pidOf(tempFile: string): number {
  return parseInt(tempFile);
}

/**
 * Whether its name shows that this thread made `tempFile`, maybe by another copy of this library.
 */
export function isFromThisThread(tempFile: string): boolean {
  return startTimeOfThisThread() !== "" &&
    tempFile.startsWith(`${pid}_${startTimeOfThisThread()}_`);
}

/**
 * Whether a silent writer still exists and cannot touch its temp file, because it is stopped or
 * busy. A process keeps its id and start time through `execve`, and forgets its locks. So a temp
 * file does not count if its process is idle, or is this one.
 */
export function isSurelyAlive(tempFile: string): boolean {
  if (pidOf(tempFile) === pid) return false;
  const status = statusOf(pidOf(tempFile));
  return status?.startTime === TEMP_NAME.exec(tempFile)![2] && !["S", "Z"].includes(status.state);
}

const HEARTBEAT_MS = 200;

/** A writer whose temp file has not changed for this long is taken for dead. */
export const HEARTBEAT_TIMEOUT_MS = 1200;

/** How long the heartbeat thread stays after a write, so that the next write can reuse it. */
const THREAD_IDLE_MS = 3000;

/**
 * A worker that touches the temp files even while the event loop is blocked. Its code is a string,
 * so that bundlers leave it alone.
 */
const THREAD = `
  const { utimesSync } = require("node:fs");
  const { parentPort, workerData: interval } = require("node:worker_threads");
  let tempFiles = [];
  parentPort.on("message", (held) => tempFiles = held);
  setInterval(() => {
    for (const tempFile of tempFiles) {
      try { utimesSync(tempFile, new Date(), new Date()); } catch {}
    }
  }, interval);
`;

let tempFiles: string[] = [];
let thread: Worker | undefined;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function startThread(): Worker {
  // Without the program's flags and variables, it preloads nothing and needs no permission.
  const options = { eval: true, env: {}, execArgv: [], workerData: HEARTBEAT_MS };
  const started = new Worker(THREAD, options).on("error", () => {});
  started.unref();
  return started;
}

function endThread(): void {
  thread?.terminate().catch(() => {});
  thread = undefined;
}

function setHeartbeatFiles(held: string[]): void {
  tempFiles = held;
  thread?.postMessage(tempFiles);
  clearTimeout(idleTimer);
  if (!tempFiles.length) idleTimer = setTimeout(endThread, THREAD_IDLE_MS).unref();
}

/** Touches `tempFile` again and again, until the returned function is called. */
export function startHeartbeat(tempFile: string): () => void {
  thread ??= tryTo(startThread);
  setHeartbeatFiles([...tempFiles, tempFile]);
  // The thread takes a while to start, and some programs are not allowed one.
  const timer = setInterval(
    () => tryTo(() => utimesSync(tempFile, new Date(), new Date())),
    HEARTBEAT_MS,
  );
  return () => {
    clearInterval(timer);
    setHeartbeatFiles(tempFiles.filter((other) => other !== tempFile));
  };
}
