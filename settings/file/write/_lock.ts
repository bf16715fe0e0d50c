// The lock of `app.json` is a folder, `app.json.lock`. A writer makes an empty file there, its
// draft, and holds the lock if it then finds no other. The draft is later filled and renamed to
// `app.json`, which stores the text and frees the lock in one step.
//
// A dead writer's lock is taken over by deleting its draft. No name is used twice, so any number of
// waiters may do that at once. And were the writer alive after all, it has nothing left to rename:
// a wrong takeover makes it start over, and cannot lose a write.
//
// An empty `app.json.lock` is how the package proper-lockfile locks the file, and is waited for.
// Ours is empty too, just before the draft is made and just after it is renamed. To tell what a
// writer leaves that is killed right then, a marker, `app.json.locking`, is made before the folder
// and removed after it. The marker only shortens the wait, and excludes nobody.
import { mkdir, open, readdir, rmdir, stat, unlink } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { except, ignore, refused } from "../_failure.ts";
import { timestampStepMs } from "../_timestamps.ts";
import { IS_WINDOWS, patiently } from "../_windows.ts";
import { inheritOwner } from "./_folders.ts";
import { SILENCE_MS, startHeartbeat } from "./_heartbeat.ts";
import { isDraft, isSurelyAlive, newDraftName, pidOf } from "./_owner.ts";

const PATIENCE_MS = 10_000;

/** proper-lockfile takes its own lock for stale when that has not been touched for this long. */
const STALE_MS = 10_000;

export interface Lock {
  /** The path of an empty file with mode 600. The lock is held for as long as it is there. */
  draft: string;
  release(): Promise<void>;
}

/** What a waiter knows of another's draft or empty folder. Times are its own, so clocks need not agree. */
interface Sighting {
  firstSeen: number;
  modified: number | undefined;
  lastChanged: number;
  /** When the last look began. A slow `stat` must not count as the holder's silence. */
  asked: number;
}

/** For `catch`: the lock's folder may be gone again, or be a file, or be another user's. */
function unusable(error: unknown): undefined {
  return except("ENOENT", "ENOTDIR", "EACCES")(error);
}

function namesIn(folder: string): Promise<string[] | undefined> {
  return patiently(() => readdir(folder)).catch(unusable);
}

function markerOf(folder: string): string {
  return folder + "ing";
}

async function removeIfEmpty(folder: string): Promise<void> {
  await patiently(() => rmdir(folder)).catch(ignore);
}

/** Tells whether it made the folder: not if that is there already. */
async function makeLockFolder(folder: string): Promise<boolean> {
  // On Windows a read-only folder fails as one does that is being deleted, which takes moments.
  const isMade = await patiently(() => mkdir(folder), IS_WINDOWS, 2000)
    .then(() => true, except("EEXIST")).catch(refused("its folder is read-only"));
  // Should root die while it holds the lock, the user must be able to take it over.
  if (isMade) await inheritOwner(folder);
  return isMade ?? false;
}

/**
 * Of two writers that try at once, at least one sees the other and steps back. `isLittered` says
 * that the folder stays for good, since it has a file such as `.DS_Store`.
 */
async function tryLock(folder: string, isLittered: boolean): Promise<Lock | undefined> {
  const name = await newDraftName();
  const draft = join(folder, name);
  let isInside = false;
  let isAlone = false;

  async function withdraw(): Promise<void> {
    if (isInside) {
      await patiently(() => unlink(draft)).catch(ignore);
      await removeIfEmpty(folder);
    }
    await rmdir(markerOf(folder)).catch(ignore);
  }

  try {
    await mkdir(markerOf(folder)).catch(ignore);
    isInside = await makeLockFolder(folder) || isLittered;
    if (!isInside) return;
    const file = await patiently(() => open(draft, "wx", 0o600)).catch(unusable);
    await file?.close();
    isAlone = (await namesIn(folder))?.filter(isDraft).join() === name;
  } finally {
    if (!isAlone) await withdraw();
  }
  if (!isAlone) return;
  const stopHeartbeat = startHeartbeat(draft);
  return { draft, release: () => withdraw().finally(stopHeartbeat) };
}

/** Looks at `path` once more. */
async function sight(path: string, last?: Sighting): Promise<Sighting> {
  const asked = performance.now();
  const modified = (await stat(path).catch(ignore))?.mtimeMs;
  const now = performance.now();
  const lastChanged = last && last.modified === modified ? last.lastChanged : now;
  return { firstSeen: last?.firstSeen ?? now, modified, lastChanged, asked };
}

function isSilent({ modified = NaN, lastChanged, asked }: Sighting): boolean {
  return asked - lastChanged > SILENCE_MS + timestampStepMs(modified);
}

/** Looks at another's draft once more. Deletes it if its writer is dead, and gives up in time. */
async function observeDraft(folder: string, name: string, last?: Sighting): Promise<Sighting> {
  const draft = join(folder, name);
  const seen = await sight(draft, last);
  if (isSilent(seen) && !await isSurelyAlive(name)) {
    const isDeleted = await patiently(() => unlink(draft)).then(() => true, except("ENOENT"))
      .catch(refused(`delete ${folder}, which a dead process left`));
    if (isDeleted) await removeIfEmpty(folder);
  } else if (seen.asked - seen.firstSeen > PATIENCE_MS) {
    throw new Error(`process ${pidOf(name)} has held the lock ${folder} for 10 seconds`);
  }
  return seen;
}

/** Looks at an empty lock once more. Deletes it if it is stale, and gives up in time. */
async function observeEmpty(folder: string, last?: Sighting): Promise<Sighting> {
  const seen = await sight(folder, last);
  if (seen.modified === undefined) return seen;
  // The second test is for a drive whose clock is ahead of ours.
  let isStale = Date.now() - seen.modified > STALE_MS || seen.asked - seen.lastChanged > STALE_MS;
  if (!isStale && isSilent(seen)) {
    const marker = await stat(markerOf(folder)).catch(ignore);
    // A marker from a crash long ago says nothing about this folder.
    isStale = marker !== undefined && seen.modified - marker.mtimeMs < STALE_MS;
  }
  if (isStale) {
    await patiently(() => rmdir(folder)).catch(except("ENOENT", "ENOTEMPTY", "EEXIST"))
      .catch(refused(`delete ${folder}, which a dead process left`));
  } else if (seen.asked - seen.firstSeen > PATIENCE_MS) {
    throw new Error(`another program has held the lock ${folder} for 10 seconds`);
  }
  return seen;
}

/** Waits its turn to write `path`, for as long as the lock keeps changing hands. */
export async function takeLock(path: string): Promise<Lock> {
  const folder = path + ".lock";
  let sightings = new Map<string, Sighting>();
  let empty: Sighting | undefined;
  let lastHeld = performance.now();
  for (let round = 1;; round++) {
    const names = await namesIn(folder);
    const drafts = names?.filter(isDraft) ?? [];
    empty = names?.length === 0 ? await observeEmpty(folder, empty) : undefined;
    if (drafts.length || empty) lastHeld = performance.now();
    else {
      const lock = await tryLock(folder, names !== undefined);
      if (lock) return lock;
      if (round > 100 && performance.now() - lastHeld > PATIENCE_MS) {
        throw new Error(`something else has stood in place of the lock ${folder} for 10 seconds`);
      }
    }
    const earlier = sightings;
    sightings = new Map();
    for (const name of drafts) {
      sightings.set(name, await observeDraft(folder, name, earlier.get(name)));
    }
    // Chance keeps waiters from meeting again.
    await sleep(Math.random() * Math.min(2 * round, 30));
  }
}
