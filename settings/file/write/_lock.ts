// The lock of `app.json` is a folder, `app.json.lock`. A writer makes an empty file there, its
// draft, and holds the lock if it then finds no other. The draft is later filled and renamed to
// `app.json`, which stores the text and frees the lock in one step.
//
// A dead writer's lock is taken over by deleting its draft. No name is used twice, so any number of
// waiters may do that at once. And were the writer alive after all, it has nothing left to rename:
// a wrong takeover makes it start over, and cannot lose a write.
import { mkdir, open, readdir, rmdir, stat, unlink } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { except, ignore, refused } from "../_failure.ts";
import { patiently } from "../_windows.ts";
import { SILENCE_MS, startHeartbeat } from "./_heartbeat.ts";
import { isDraft, isSurelyAlive, newDraftName, pidOf } from "./_owner.ts";

const PATIENCE_MS = 10_000;

export interface Lock {
  /** The path of an empty file with mode 600. The lock is held for as long as it is there. */
  draft: string;
  release(): Promise<void>;
}

/** What a waiter knows of another's draft. Times are its own, so clocks need not agree. */
interface Sighting {
  firstSeen: number;
  modified: number | undefined;
  lastChanged: number;
}

/** For `catch`: the lock's folder may be gone again, or be a file, or be another user's. */
function unusable(error: unknown): undefined {
  return except("ENOENT", "ENOTDIR", "EACCES")(error);
}

async function draftsIn(folder: string): Promise<string[]> {
  const names = await patiently(() => readdir(folder)).catch(unusable);
  return names?.filter(isDraft) ?? [];
}

/** Of two writers that try at once, at least one sees the other and steps back. */
async function tryLock(folder: string): Promise<Lock | undefined> {
  const name = await newDraftName();
  const draft = join(folder, name);
  await patiently(() => mkdir(folder))
    .catch(except("EEXIST")).catch(refused("its folder is read-only"));

  async function withdraw(): Promise<void> {
    await patiently(() => unlink(draft)).catch(ignore);
    await rmdir(folder).catch(ignore);
  }

  let isAlone = false;
  try {
    const file = await patiently(() => open(draft, "wx", 0o600)).catch(unusable);
    await file?.close();
    isAlone = (await draftsIn(folder)).join() === name;
  } finally {
    if (!isAlone) await withdraw();
  }
  if (!isAlone) return;
  const stopHeartbeat = startHeartbeat(draft);
  return { draft, release: () => withdraw().finally(stopHeartbeat) };
}

/** Looks at another's draft once more. Deletes it if its writer is dead, and gives up in time. */
async function observe(folder: string, name: string, last?: Sighting): Promise<Sighting> {
  const draft = join(folder, name);
  const asked = performance.now();
  const modified = (await stat(draft).catch(ignore))?.mtimeMs;
  const now = performance.now();
  const firstSeen = last?.firstSeen ?? now;
  const lastChanged = last && last.modified === modified ? last.lastChanged : now;
  if (asked - lastChanged > SILENCE_MS && !await isSurelyAlive(name)) {
    await patiently(() => unlink(draft))
      .catch(except("ENOENT")).catch(refused(`delete ${folder}, which a dead process left`));
  } else if (now - firstSeen > PATIENCE_MS) {
    throw new Error(`process ${pidOf(name)} has held the lock ${folder} for 10 seconds`);
  }
  return { firstSeen, modified, lastChanged };
}

/** Waits its turn to write `path`, for as long as the lock keeps changing hands. */
export async function takeLock(path: string): Promise<Lock> {
  const folder = path + ".lock";
  let sightings = new Map<string, Sighting>();
  let lastHeld = performance.now();
  for (let round = 1;; round++) {
    const others = await draftsIn(folder);
    if (others.length) lastHeld = performance.now();
    else {
      const lock = await tryLock(folder);
      if (lock) return lock;
      if (round > 100 && performance.now() - lastHeld > PATIENCE_MS) {
        throw new Error(`something else has stood in place of the lock ${folder} for 10 seconds`);
      }
    }
    const earlier = sightings;
    sightings = new Map();
    for (const name of others) sightings.set(name, await observe(folder, name, earlier.get(name)));
    // Chance keeps waiters from meeting again.
    await sleep(Math.random() * Math.min(2 * round, 30));
  }
}
