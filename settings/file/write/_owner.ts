// A draft's name says whose it is: the process's id, its birth if that is known, and a random part.
import { readFile } from "node:fs/promises";
import { pid, platform, versions } from "node:process";
import { isMainThread } from "node:worker_threads";

const DRAFT = /^(\d+)_([\da-f.]*)_[\da-f-]{36}\.tmp$/;

/**
 * When a running process began, which tells it from any other that has had its id. Empty where that
 * is not known: only Linux says, and Deno would ask the user for every permission first.
 */
async function birthOf(id: number): Promise<string> {
  if (platform !== "linux" || versions.deno) return "";
  try {
    const boot = await readFile("/proc/sys/kernel/random/boot_id", "utf8");
    const status = await readFile(`/proc/${id}/stat`, "utf8");
    // The fields from the third on, as proc_pid_stat(5) lists them. The second may hold anything.
    const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
    const [state, startTime] = [fields[0], fields[19]];
    return state === "Z" ? "" : `${boot.slice(0, 8)}.${startTime}`;
  } catch {
    return "";
  }
}

export async function newDraftName(): Promise<string> {
  // A worker can end while its process lives on.
  const birth = isMainThread ? await birthOf(pid) : "";
  return `${pid}_${birth}_${crypto.randomUUID()}.tmp`;
}

export function isDraft(name: string): boolean {
  return DRAFT.test(name);
}

export function pidOf(draft: string): number {
  return parseInt(draft);
}

/** Whether a silent writer is known to exist still, as one does that is stopped or being debugged. */
export async function isSurelyAlive(draft: string): Promise<boolean> {
  const birth = DRAFT.exec(draft)![2];
  return birth !== "" && birth === await birthOf(pidOf(draft));
}
