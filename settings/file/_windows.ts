import { sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "./_failure.ts";

export const IS_WINDOWS: boolean = sep === "\\";

/**
 * Windows refuses to rename or delete a file that another process has open, be that only a virus
 * scanner, and to open one that is being deleted. That passes, so `step` is tried again.
 */
export async function patiently<T>(
  step: () => Promise<T>,
  onWindows = IS_WINDOWS,
  limitMs = 10_000,
): Promise<T> {
  const deadline = performance.now() + limitMs;
  for (let pause = 1;; pause = Math.min(2 * pause, 200)) {
    try {
      return await step();
    } catch (error) {
      const mayPass = onWindows && ["EPERM", "EACCES", "EBUSY"].includes(codeOf(error));
      if (!mayPass || performance.now() > deadline) throw error;
    }
    await sleep(pause);
  }
}
