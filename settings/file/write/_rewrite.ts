import { Buffer } from "node:buffer";
import type { Text, TextLayer } from "../../_text_layer.ts";
import { codeOf, failing } from "../_failure.ts";
import { readIfThere } from "../_read.ts";
import { makeFolderFor } from "./_folders.ts";
import { followLinks } from "./_links.ts";
import { type Lock, takeLock } from "./_lock.ts";
import { replace } from "./_replace.ts";

type Bytes = Uint8Array | undefined;
type Edit = Parameters<TextLayer["rewrite"]>[0];

const ATTEMPTS = 10;

const isSame = (a: Bytes, b: Bytes): boolean => a && b ? !Buffer.compare(a, b) : a === b;

function toBytes(text: Text | undefined): Bytes {
  return typeof text === "string" ? new TextEncoder().encode(text) : text;
}

/** `edit` for a write that may start over: it runs again only for another text. */
function onceForEachText(edit: Edit): (before: Bytes) => Bytes {
  let last: { before: Bytes; after: Bytes } | undefined;
  return (before) => {
    if (!last || !isSame(last.before, before)) last = { before, after: toBytes(edit(before)) };
    return isSame(before, last.after) ? undefined : last.after;
  };
}

/**
 * Stores what `edit` makes of the file at `source`. It starts over if its lock was taken from it,
 * or a program that knows no lock saved meanwhile. What `edit` throws is passed on as it is.
 */
export async function rewrite(source: string, edit: Edit): Promise<void> {
  const change = onceForEachText(edit);
  const fail = failing("write", source);

  async function storeUnder(lock: Lock, path: string): Promise<boolean> {
    const before = await readIfThere(path).catch(fail);
    const after = change(before);
    if (!after) return true;
    const isCurrent = async (): Promise<boolean> => isSame(before, await readIfThere(path));
    return await replace(path, lock.draft, after, isCurrent).catch(fail);
  }

  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const path = await followLinks(source).catch(fail);
    let lock: Lock;
    try {
      lock = await takeLock(path);
    } catch (error) {
      // A write that changes nothing needs no folder, and no right to write in one.
      if (!change(await readIfThere(path).catch(fail))) return;
      if (codeOf(error) !== "ENOENT") fail(error as Error);
      await makeFolderFor(path).catch(fail);
      continue;
    }
    if (await storeUnder(lock, path).finally(lock.release)) return;
  }
  fail(new Error("another program keeps changing it"));
}
