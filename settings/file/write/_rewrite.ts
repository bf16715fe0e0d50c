// One write of a file: lock it, read it, edit the text, and replace it.
import { unlinkSync } from "node:fs";
import type { Edit, Edited } from "../../_layers.ts";
import { runSync, type Task } from "../../_task.ts";
import { readNow } from "../_read.ts";
import { codeOf, fileError, isOutOfBounds, patiently, reasonFor, tryTo } from "../_system.ts";
import { flushFolderOf, followLinks, makeFolderFor } from "./_folders.ts";
import { type Lock, takeLock } from "./_lock.ts";
import {
  type Bytes,
  fillDraft,
  isSame,
  overwrite,
  renameDraft,
  saveBroken,
  statWritable,
} from "./_replace.ts";

const ATTEMPTS = 10;

/** `"retry"` if the lock was taken over, or a program that knows no lock has saved meanwhile. */
type Outcome = "stored" | "unchanged" | "retry";

/** What a file has, and is to have. */
interface Change extends Pick<Edited, "savesBroken"> {
  before: Bytes;
  after: Uint8Array;
}

/** Carries what `edit` has thrown past the handling of file errors. */
class EditFailure {
  constructor(readonly error: unknown) {}
}

/** Stores what `edit` makes of the file at `source`. What `edit` throws is passed on as it is. */
export function* rewrite(source: string, edit: Edit, inPlaceFallback: boolean): Task<void> {
  const rewriting = new Rewriting(source, edit, inPlaceFallback);
  try {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      if ((yield* rewriting.attempt(attempt > 0)) !== "retry") return;
    }
    throw new Error("another program keeps changing it");
  } catch (error) {
    throw error instanceof EditFailure ? error.error : fileError("write", source, error);
  }
}

class Rewriting {
  readonly #source: string;
  readonly #edit: Edit;
  readonly #inPlaceFallback: boolean;
  /** A write that starts over calls `edit` again only for another text. */
  #last?: { before: Bytes; edited: Edited | undefined };

  constructor(source: string, edit: Edit, inPlaceFallback: boolean) {
    this.#source = source;
    this.#edit = edit;
    this.#inPlaceFallback = inPlaceFallback;
  }

  *attempt(isRetry: boolean): Task<Outcome> {
    const path = followLinks(this.#source);
    let lock: Lock;
    try {
      lock = yield* takeLock(path);
    } catch (error) {
      return yield* this.#withoutLock(path, error as Error);
    }
    let outcome: Outcome;
    try {
      // A synchronous store in this thread may take the lock at every wait. So a retry has none.
      const storing = this.#storeUnder(lock, path);
      outcome = isRetry ? runSync(storing) : yield* storing;
    } finally {
      yield* lock.release();
    }
    if (outcome === "stored") yield* flushFolderOf(path);
    return outcome;
  }

  *#changeOf(path: string): Task<Change | undefined> {
    const before = (yield* patiently(() => readNow(path)))?.bytes;
    if (!this.#last || !isSame(this.#last.before, before)) {
      try {
        this.#last = { before, edited: this.#edit(before) };
      } catch (error) {
        throw new EditFailure(error);
      }
    }
    if (!this.#last.edited) return;
    const { text, savesBroken } = this.#last.edited;
    const after = typeof text === "string" ? new TextEncoder().encode(text) : text;
    return isSame(before, after) ? undefined : { before, after, savesBroken };
  }

  *#storeUnder(lock: Lock, path: string): Task<Outcome> {
    const change = yield* this.#changeOf(path);
    if (!change) return "unchanged";
    if (!(yield* fillDraft(lock.draft, path, change.after))) return "retry";
    return yield* this.#withCopy(change, this.#rename(lock, path, change));
  }

  *#rename(lock: Lock, path: string, change: Change): Task<boolean> {
    try {
      return yield* patiently(() => lock.isHeld() && renameDraft(lock.draft, path, change.before));
    } catch (error) {
      return yield* this.#overwrite(path, change, error as Error);
    }
  }

  /** `error` has kept the lock from being taken. */
  *#withoutLock(path: string, error: Error): Task<Outcome> {
    const change = yield* this.#changeOf(path);
    // A write that changes nothing needs no folder, and no right to write in one.
    if (!change) return "unchanged";
    if (codeOf(error) !== "ENOENT") {
      return yield* this.#withCopy(change, this.#overwrite(path, change, error));
    }
    makeFolderFor(path);
    return "retry";
  }

  /** Overwrites a file that `error` has kept from being replaced, if that helps and is allowed. */
  *#overwrite(path: string, { before, after }: Change, error: Error): Task<boolean> {
    if (!before || !forbidsReplacing(error)) throw error;
    yield* statWritable(path);
    if (this.#inPlaceFallback) return yield* overwrite(path, before, after);
    const advice = "give fileLayer the option inPlaceFallback to overwrite the file instead";
    throw new Error(`${reasonFor(error)}; ${advice}`, { cause: error.cause ?? error });
  }

  /** Runs `storing`. A broken text is first copied, and the copy stays only if that text is gone. */
  *#withCopy({ before, savesBroken }: Change, storing: Task<boolean>): Task<Outcome> {
    const copy = savesBroken ? yield* saveBroken(this.#source, before!) : undefined;
    let isStored = false;
    try {
      isStored = yield* storing;
    } finally {
      if (copy && !isStored) tryTo(() => unlinkSync(copy));
    }
    return isStored ? "stored" : "retry";
  }
}

/**
 * Whether a lock or a rename failed because of where the file is: mounted on its own, in a folder
 * that is read-only, or in a sticky one such as `/tmp` where it is another user's.
 */
function forbidsReplacing(error: Error): boolean {
  const code = codeOf(error.cause ?? error);
  return ["EBUSY", "EXDEV", "EROFS", "EACCES", "EPERM"].includes(code) || isOutOfBounds(error);
}
