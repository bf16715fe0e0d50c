// Reading a file. That needs no lock, since a write replaces the file at once.
import { closeSync, fstatSync, openSync, promises, readFileSync, type Stats } from "node:fs";
import { type Task, wait } from "../_task.ts";
import { codeOf, ignoringCodes, IS_WINDOWS, retryIfBusy } from "./_system.ts";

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

/** What the file at `path` holds, or `undefined` if there is none. */
export function* readIfThere(path: string): Task<FileContent | undefined> {
  try {
    return yield* wait({ now: () => readNow(path), later: () => readLater(path) });
  } catch (error) {
    if (!IS_WINDOWS) throw error;
    return yield* retryIfBusy(() => readNow(path));
  }
}
