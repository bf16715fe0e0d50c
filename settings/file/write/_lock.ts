// The lock of `app.json` is a folder, `app.json.lock`. A writer makes an empty file there, its temp
// file, and holds the lock if it then finds no other. The temp file is later filled and renamed to
// `app.json`, which stores the text and frees the lock in one step.
//
// A dead writer's lock is taken over by deleting its temp file. No name is used twice, so any
// number of waiters may do that at once. And were the writer alive after all, it has nothing left
// to rename: a wrong takeover makes it start over, and cannot lose a write.
//
// An empty `app.json.lock` is how the package proper-lockfile locks the file, and is waited for.
// Ours is empty too, just before the temp file is made and just after it is renamed. To tell what a
// writer leaves that is killed right then, an empty marker file, `app.json.locking`, is made before
// the folder and removed after it. The marker only shortens the wait, and excludes nobody.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmdirSync,
  statSync,
  unlinkSync,
} from "node:fs";
import { join } from "node:path";
import { tryTo } from "../../../core/_trial.ts";
import { isSync, type Task } from "../../_task.ts";
import {
  codeOf,
  explainDenied,
  ignoringCodes,
  IS_WINDOWS,
  retryIfBusy,
  sleep,
  timestampStepMs,
} from "../_system.ts";
import { inheritOwner } from "./_folders.ts";
import {
  HEARTBEAT_TIMEOUT_MS,
  isFromThisThread,
  isSurelyAlive,
  isTempName,
  newTempName,
  pidOf,
  startHeartbeat,
} from "./_holder.ts";

const TIMEOUT_MS = 10_000;

/** proper-lockfile takes its own lock for stale when that has not been touched for this long. */
const STALE_MS = 10_000;

export interface Lock {
  /** The path of an empty file with mode 600. The lock is held for as long as it is there. */
  tempFile: string;
  /** False once a synchronous write in this thread has taken it over. */
  isHeld(): boolean;
  release(): Task<void>;
}

/**
 * What a waiting writer has seen of another writer's temp file or empty lock folder. All times but
 * `modified` come from this process's `performance.now()`, so the two clocks need not agree.
 */
interface Observation {
  firstSeen: number;
  modified: number | undefined;
  lastChanged: number;
  /** When the last `stat` began, so that a slow `stat` does not count as a missed heartbeat. */
  checkedAt: number;
}

/** Error codes for a lock folder that was just removed, is a file, or belongs to another user. */
const UNUSABLE = ["ENOENT", "ENOTDIR", "EACCES"];

/**
 * The temp files that this thread has made, by name. Windows lists a deleted one while it is open.
 */
const ownTempFiles = new Map<string, "held" | "taken over">();

/** The names in `folder`, or `undefined` if that is missing, is a file, or may not be read. */
function* namesIn(folder: string): Task<string[] | undefined> {
  try {
    return yield* retryIfBusy(() => readdirSync(folder));
  } catch (error) {
    if (!UNUSABLE.includes(codeOf(error))) throw error;
  }
}

function tempFilesAmong(names: string[] = []): string[] {
  return names.filter((name) => isTempName(name) && ownTempFiles.get(name) !== "taken over");
}

function markerOf(folder: string): string {
  return folder + "ing";
}

/** Runs a cleanup step and ignores its failure, which at worst leaves a stray file or folder. */
function* cleanUp(call: () => void): Task<void> {
  try {
    yield* retryIfBusy(call);
  } catch {
    // It is gone already, or is a folder with another writer's temp file in it.
  }
}

/** Creates the lock folder. Returns false if it already exists. */
function* makeLockFolder(folder: string): Task<boolean> {
  const make = (): boolean => ignoringCodes(["EEXIST"], () => (mkdirSync(folder), true)) ?? false;
  // On Windows a read-only folder fails as one does that is being deleted, which takes moments.
  const isMade = yield* retryIfBusy(
    () => explainDenied("its folder is read-only", make),
    IS_WINDOWS,
    2000,
  );
  // Should root die while it holds the lock, the user must be able to take it over.
  if (isMade) inheritOwner(folder);
  return isMade;
}

/**
 * Tries once to take the lock. If two writers try together, at least one sees the other's temp file
 * and gives up. `hasOtherFiles` means that the folder exists only for a stray file like
 * `.DS_Store`.
 */
function* tryLock(folder: string, hasOtherFiles: boolean): Task<Lock | undefined> {
  const name = newTempName();
  const tempFile = join(folder, name);
  let isInside = false;
  let stopHeartbeat: (() => void) | undefined;

  function* release(): Task<void> {
    if (isInside) {
      // A successful write has renamed the temp file. `existsSync` is faster than a failing
      // `unlink`.
      if (existsSync(tempFile)) yield* cleanUp(() => unlinkSync(tempFile));
      yield* cleanUp(() => rmdirSync(folder));
    }
    tryTo(() => unlinkSync(markerOf(folder)));
    ownTempFiles.delete(name);
    stopHeartbeat?.();
  }

  try {
    tryTo(() => closeSync(openSync(markerOf(folder), "wx")));
    isInside = (yield* makeLockFolder(folder)) || hasOtherFiles;
    if (!isInside) return;
    ownTempFiles.set(name, "held");
    ignoringCodes(UNUSABLE, () => closeSync(openSync(tempFile, "wx", 0o600)));
    if (tempFilesAmong(yield* namesIn(folder)).join() !== name) return;
    stopHeartbeat = startHeartbeat(tempFile);
    return { tempFile, isHeld: () => ownTempFiles.get(name) === "held", release };
  } catch (error) {
    // On Windows, a folder that another writer is deleting refuses a new file.
    if (!isInside || !IS_WINDOWS || !["EPERM", "EBUSY"].includes(codeOf(error))) throw error;
  } finally {
    if (!stopHeartbeat) yield* release();
  }
}

/**
 * A synchronous write cannot wait for an asynchronous one in its own thread, which goes on only
 * once it has returned. So it takes that lock over, and the other write starts again.
 */
function takeOverOwn(folder: string, tempFiles: string[]): boolean {
  const own = tempFiles.filter((name) => ownTempFiles.has(name) || isFromThisThread(name));
  for (const name of own) {
    if (ownTempFiles.has(name)) ownTempFiles.set(name, "taken over");
    tryTo(() => unlinkSync(join(folder, name)));
  }
  if (own.length) tryTo(() => rmdirSync(folder));
  return own.length > 0;
}

/** Reads the modification time of `path`, and records whether it has changed since `last`. */
function observe(path: string, last?: Observation): Observation {
  const checkedAt = performance.now();
  const modified = tryTo(() => statSync(path))?.mtimeMs;
  const now = performance.now();
  const lastChanged = last && last.modified === modified ? last.lastChanged : now;
  return { firstSeen: last?.firstSeen ?? now, modified, lastChanged, checkedAt };
}

function hasNoHeartbeat({ modified = NaN, lastChanged, checkedAt }: Observation): boolean {
  return checkedAt - lastChanged > HEARTBEAT_TIMEOUT_MS + timestampStepMs(modified);
}

/**
 * Runs `call`, which deletes a dead process's lock. Returns false if it fails with one of `codes`.
 */
function deleteStale(folder: string, codes: string[], call: () => void): Task<boolean> {
  const means = `delete ${folder}, which a dead process left`;
  return retryIfBusy(() =>
    explainDenied(means, () => ignoringCodes(codes, () => (call(), true)) ?? false)
  );
}

/**
 * Checks another writer's temp file. Deletes it if that writer is dead, and throws after 10
 * seconds.
 */
function* checkTempFile(folder: string, name: string, last?: Observation): Task<Observation> {
  const tempFile = join(folder, name);
  const seen = observe(tempFile, last);
  if (hasNoHeartbeat(seen) && !isSurelyAlive(name)) {
    const isDeleted = yield* deleteStale(folder, ["ENOENT"], () => unlinkSync(tempFile));
    if (isDeleted) yield* cleanUp(() => rmdirSync(folder));
  } else if (seen.checkedAt - seen.firstSeen > TIMEOUT_MS) {
    throw new Error(`process ${pidOf(name)} has held the lock ${folder} for 10 seconds`);
  }
  return seen;
}

/**
 * Checks an empty lock folder. Deletes it if it is stale, and throws after 10 seconds of waiting.
 */
function* checkEmptyLock(folder: string, last?: Observation): Task<Observation> {
  const seen = observe(folder, last);
  if (seen.modified === undefined) return seen;
  // The second test is for a drive whose clock is ahead of ours.
  let isStale = Date.now() - seen.modified > STALE_MS ||
    seen.checkedAt - seen.lastChanged > STALE_MS;
  if (!isStale && hasNoHeartbeat(seen)) {
    const marker = tryTo(() => statSync(markerOf(folder)));
    // A marker from a crash long ago says nothing about this folder.
    isStale = marker !== undefined && seen.modified - marker.mtimeMs < STALE_MS;
  }
  if (isStale) {
    yield* deleteStale(folder, ["ENOENT", "ENOTEMPTY", "EEXIST"], () => rmdirSync(folder));
  } else if (seen.checkedAt - seen.firstSeen > TIMEOUT_MS) {
    throw new Error(`another program has held the lock ${folder} for 10 seconds`);
  }
  return seen;
}

/** Waits for the lock of `path` and takes it. The timeout starts again for each new lock holder. */
export function* takeLock(path: string): Task<Lock> {
  const folder = path + ".lock";
  let observations = new Map<string, Observation>();
  let empty: Observation | undefined;
  let lastHeld = performance.now();
  for (let round = 1;; round++) {
    const names = existsSync(folder) ? yield* namesIn(folder) : undefined;
    const tempFiles = tempFilesAmong(names);
    if (tempFiles.length && round === 1 && (yield* isSync()) && takeOverOwn(folder, tempFiles)) {
      continue;
    }
    empty = names?.length === 0 ? yield* checkEmptyLock(folder, empty) : undefined;
    if (tempFiles.length || empty) lastHeld = performance.now();
    else {
      const lock = yield* tryLock(folder, names !== undefined);
      if (lock) return lock;
      if (round > 100 && performance.now() - lastHeld > TIMEOUT_MS) {
        throw new Error(`something else has stood in place of the lock ${folder} for 10 seconds`);
      }
    }
    const earlier = observations;
    observations = new Map();
    for (const name of tempFiles) {
      observations.set(name, yield* checkTempFile(folder, name, earlier.get(name)));
    }
    // A random delay keeps two waiting writers from colliding again.
    yield* sleep(Math.random() * Math.min(2 * round, 30));
  }
}
