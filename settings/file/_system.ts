// Calling the file system: which errors to expect, when to try again, and what to tell the user.
//
// Both stores use the synchronous calls for what takes microseconds, such as `mkdir` and `rename`,
// since a round trip to the thread pool takes several times as long. The asynchronous store waits
// for what can take long: reading a layer, another writer's lock, and a flush to the disk.
import {
  closeSync,
  fstatSync,
  fsync,
  fsyncSync,
  openSync,
  promises,
  readFileSync,
  type Stats,
} from "node:fs";
import { sep } from "node:path";
import type { DefaultedError } from "../../core/error.ts";
import { ioError } from "../_issues.ts";
import { type Task, wait } from "../_task.ts";

export const IS_WINDOWS: boolean = sep === "\\";

const CAUSES: Record<string, string | undefined> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "the file is in use, or is mounted on its own",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EIO: "the disk reported an error",
  EISDIR: "it is a folder, not a file",
  ELOOP: "its symbolic links go round in a circle",
  EMFILE: "too many files are open",
  ENFILE: "too many files are open",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
  ENOTDIR: "a part of the path is a file, not a folder",
  EROFS: "the file system is read-only",
};

/** The code of a system error, such as `"ENOENT"`. */
export function codeOf(error: unknown): string {
  return Object(error).code ?? "";
}

/** Whether Deno's or Node's own permissions, and not the system's, have refused a path. */
export function isDeniedByRuntime(error: unknown): boolean {
  return Object(error).name === "NotCapable" || codeOf(error) === "ERR_ACCESS_DENIED";
}

/** What went wrong, in a user's words. An error with no known code speaks for itself. */
export function reasonFor(error: Error): string {
  return CAUSES[codeOf(error)] ?? error.message;
}

/** The result of `call`, or `undefined` if it fails with one of these codes. */
export function ignoringCodes<T>(codes: string[], call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (!codes.includes(codeOf(error))) throw error;
  }
}

/** The result of `call`. If permission is denied, the error says what that `means` here. */
export function explainDenied<T>(means: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (!["EACCES", "EPERM"].includes(codeOf(error))) throw error;
    throw new Error(`permission is denied: ${means}`, { cause: error });
  }
}

/**
 * Wraps a system error in a `DefaultedError` that names the file and gives the cause in plain
 * words.
 */
export function fileError(
  action: "read" | "write",
  source: string,
  error: unknown,
): DefaultedError {
  return ioError(action, source, reasonFor(error as Error), (error as Error).cause ?? error);
}

export function sleep(ms: number): Task<unknown> {
  return wait<unknown>({
    now: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
    later: () => new Promise((resolve) => setTimeout(resolve, ms)),
  });
}

/** Waits until the disk has what was written to an open file. */
export function flush(descriptor: number): Task<void> {
  return wait({
    now: () => fsyncSync(descriptor),
    later: () =>
      new Promise<void>((resolve, reject) =>
        fsync(descriptor, (error) => error ? reject(error) : resolve())
      ),
  });
}

/**
 * Windows refuses to rename or delete a file that another process has open, be that only a virus
 * scanner, and to open one that is being deleted. That passes, so `call` is tried again.
 */
export function* retryIfBusy<T>(call: () => T, onWindows = IS_WINDOWS, limitMs = 10_000): Task<T> {
  const deadline = onWindows ? performance.now() + limitMs : 0;
  for (let pause = 1;; pause = Math.min(2 * pause, 200)) {
    try {
      return call();
    } catch (error) {
      const mayBeTemporary = ["EPERM", "EACCES", "EBUSY"].includes(
        codeOf((error as Error).cause ?? error),
      );
      if (!onWindows || !mayBeTemporary || performance.now() > deadline) throw error;
    }
    yield* sleep(pause);
  }
}

/**
 * How long a file can change without its `mtimeMs` changing. FAT rounds to two seconds, and HFS+
 * and some network drives to one, so a timestamp with no milliseconds is assumed to be rounded.
 */
export function timestampStepMs(mtimeMs: number): number {
  return mtimeMs % 1000 === 0 ? 2000 : 0;
}

/** `/dev/null/app.toml` is missing too. */
export const MISSING = ["ENOENT", "ENOTDIR"];

export interface FileContent {
  bytes: Uint8Array;
  /** A pipe or a terminal gives its bytes once. Another read would be empty, or never end. */
  isStream: boolean;
}

function contentOf(status: Stats, bytes: Uint8Array): FileContent {
  // A link to `/dev/null` is an empty file, and may later give way to a real one.
  return { bytes, isStream: status.isFIFO() || !status.isFile() && bytes.length > 0 };
}

export function readNow(path: string): FileContent | undefined {
  const descriptor = ignoringCodes(MISSING, () => openSync(path, "r"));
  if (descriptor === undefined) return;
  try {
    return contentOf(fstatSync(descriptor), readFileSync(descriptor));
  } finally {
    closeSync(descriptor);
  }
}

async function readLater(path: string): Promise<FileContent | undefined> {
  const file = await promises.open(path).catch((error) => {
    if (!MISSING.includes(codeOf(error))) throw error;
  });
  try {
    return file ? contentOf(await file.stat(), await file.readFile()) : undefined;
  } finally {
    await file?.close();
  }
}

/**
 * What the file at `path` holds, or `undefined` if there is none. That needs no lock, since a write
 * replaces the file at once.
 */
export function* readIfThere(path: string): Task<FileContent | undefined> {
  try {
    return yield* wait({ now: () => readNow(path), later: () => readLater(path) });
  } catch (error) {
    if (!IS_WINDOWS) throw error;
    return yield* retryIfBusy(() => readNow(path));
  }
}
