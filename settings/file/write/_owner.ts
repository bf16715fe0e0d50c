// A draft's name says whose it is: the process's id, its birth if that is known, and a random part.
import { readFile } from "node:fs/promises";
import { pid, platform, versions } from "node:process";
import { isMainThread } from "node:worker_threads";

const DRAFT = /^(\d+)_([\da-f.]*)_[\da-f-]{36}\.tmp$/;

interface ProcessStatus {
  /** When it began, which tells it from any other process that has had its id. */
  birth: string;
  /** A letter, such as `R` for running, `S` for sleeping, `T` for stopped or `Z` for ended. */
  state: string;
}

/** Only Linux says, and Deno would ask the user for every permission first. */
async function statusOf(id: number): Promise<ProcessStatus | undefined> {
  if (platform !== "linux" || versions.deno) return;
  try {
    const boot = await readFile("/proc/sys/kernel/random/boot_id", "utf8");
    const status = await readFile(`/proc/${id}/stat`, "utf8");
    // The fields from the third on, as proc_pid_stat(5) lists them. The second may hold anything.
    const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
    return { birth: `${boot.slice(0, 8)}.${fields[19]}`, state: fields[0] };
  } catch {
    return;
  }
}

export async function newDraftName(): Promise<string> {
  // A worker can end while its process lives on.
  const birth = isMainThread ? (await statusOf(pid))?.birth ?? "" : "";
  return `${pid}_${birth}_${crypto.randomUUID()}.tmp`;
}

export function isDraft(name: string): boolean {
  return DRAFT.test(name);
}

export function pidOf(draft: string): number {
  return parseInt(draft);
}

/**
 * Whether a silent writer still exists and cannot touch its draft, because it is stopped or busy.
 * A process keeps its id and birth through `execve`, and forgets its locks. So a draft does not
 * count if its process is idle, or is this one.
 */
export async function isSurelyAlive(draft: string): Promise<boolean> {
  if (pidOf(draft) === pid) return false;
  const status = await statusOf(pidOf(draft));
  return status?.birth === DRAFT.exec(draft)![2] && !["S", "Z"].includes(status.state);
}
