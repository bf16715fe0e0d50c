import type { Text, TextLayer } from "../../_text_layer.ts";
import { codeOf, failing, isOutOfBounds, reasonFor } from "../_failure.ts";
import { readIfThere } from "../_read.ts";
import { flushFolderOf, makeFolderFor } from "./_folders.ts";
import { followLinks } from "./_links.ts";
import { type Lock, takeLock } from "./_lock.ts";
import { type Bytes, fillDraft, isSame, overwrite, renameDraft, statWritable } from "./_replace.ts";

type Edit = Parameters<TextLayer["rewrite"]>[0];

const ATTEMPTS = 10;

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
 * Whether a lock or a rename failed because of where the file is: mounted on its own, in a folder
 * that is read-only, or in a sticky one such as `/tmp` where it is another user's.
 */
function forbidsReplacing(error: Error): boolean {
  const code = codeOf(error.cause ?? error);
  return ["EBUSY", "EXDEV", "EROFS", "EACCES", "EPERM"].includes(code) || isOutOfBounds(error);
}

/**
 * Stores what `edit` makes of the file at `source`. It starts over if its lock was taken from it,
 * or a program that knows no lock saved meanwhile. What `edit` throws is passed on as it is.
 */
export async function rewrite(source: string, edit: Edit, inPlaceFallback: boolean): Promise<void> {
  const change = onceForEachText(edit);
  const fail = failing("write", source);

  async function read(path: string): Promise<Bytes> {
    return (await readIfThere(path).catch(fail))?.bytes;
  }

  /** Overwrites a file that `error` kept from being replaced, if that helps and is allowed. */
  async function fallBack(error: Error, path: string, before: Bytes, after: Uint8Array) {
    if (!before || !forbidsReplacing(error)) throw error;
    await statWritable(path);
    if (inPlaceFallback) return overwrite(path, before, after);
    const advice = "give fileLayer the option inPlaceFallback to overwrite the file instead";
    throw new Error(`${reasonFor(error)}; ${advice}`, { cause: error.cause ?? error });
  }

  async function storeUnder(lock: Lock, path: string): Promise<"stored" | "unchanged" | "retry"> {
    const before = await read(path);
    const after = change(before);
    if (!after) return "unchanged";
    if (!await fillDraft(lock.draft, path, after).catch(fail)) return "retry";
    const isStored = await renameDraft(lock.draft, path, before)
      .catch((error) => fallBack(error, path, before, after)).catch(fail);
    return isStored ? "stored" : "retry";
  }

  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const path = await followLinks(source).catch(fail);
    let lock: Lock;
    try {
      lock = await takeLock(path);
    } catch (error) {
      const before = await read(path);
      const after = change(before);
      // A write that changes nothing needs no folder, and no right to write in one.
      if (!after) return;
      if (codeOf(error) === "ENOENT") await makeFolderFor(path).catch(fail);
      else if (await fallBack(error as Error, path, before, after).catch(fail)) return;
      continue;
    }
    const outcome = await storeUnder(lock, path).finally(lock.release);
    if (outcome === "stored") await flushFolderOf(path);
    if (outcome !== "retry") return;
  }
  fail(new Error("another program keeps changing it"));
}
