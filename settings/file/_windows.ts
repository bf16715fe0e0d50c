import { sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "./_failure.ts";

/**
 * Windows refuses to rename or delete a file that another process has open, be that only a virus
 * scanner, and to open one that is being deleted. That passes, so `step` is tried for two seconds.
 */
export async function patiently<T>(step: () => Promise<T>, onWindows = sep === "\\"): Promise<T> {
  for (let pause = 1;; pause *= 2) {
    try {
      return await step();
    } catch (error) {
      const mayPass = onWindows && ["EPERM", "EACCES", "EBUSY"].includes(codeOf(error));
      if (!mayPass || pause > 1024) throw error;
    }
    await sleep(pause);
  }
}
