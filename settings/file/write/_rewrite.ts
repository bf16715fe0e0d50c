// One write of a file: lock it, read it, edit the text, and replace it.
import { unlinkSync } from "node:fs";
import { tryTo } from "../../../core/_trial.ts";
import { runSync, type Task } from "../../_task.ts";
import type { EditedText, EditText } from "../../layer.ts";
import {
  codeOf,
  fileError,
  isDeniedByRuntime,
  readNow,
  reasonFor,
  retryIfBusy,
} from "../_system.ts";
import { flushFolderOf, followLinks, makeFolderFor } from "./_folders.ts";
import { type Lock, takeLock } from "./_lock.ts";
import {
  type Bytes,
  fillTempFile,
  overwrite,
  renameTempFile,
  sameBytes,
  saveBroken,
  statWritable,
} from "./_replace.ts";

const ATTEMPTS = 10;

/** `"retry"` if the lock was taken over, or a program that knows no lock has saved meanwhile. */
type AttemptResult = "stored" | "unchanged" | "retry";

/** A file's current bytes, and the bytes to write. */
interface FileChange extends Pick<EditedText, "savesBroken"> {
  before: Bytes;
  after: Uint8Array;
}

/** Carries what `edit` has thrown past the handling of file errors. */
class EditFailure {
  constructor(readonly error: unknown) {}
}

/** Stores what `edit` makes of the file at `source`. What `edit` throws is passed on as it is. */
export function* rewrite(source: string, edit: EditText, inPlaceFallback: boolean): Task<void> {
  const fileRewrite = new FileRewrite(source, edit, inPlaceFallback);
  try {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      if ((yield* fileRewrite.attempt(attempt > 0)) !== "retry") return;
    }
    throw new Error("another program keeps changing it");
  } catch (error) {
    throw error instanceof EditFailure ? error.error : fileError("write", source, error);
  }
}

class FileRewrite {
  /** A write that starts over calls `edit` again only for another text. */
  #last?: { before: Bytes; edited: EditedText | undefined };

  constructor(
    readonly source: string,
    readonly edit: EditText,
    readonly inPlaceFallback: boolean,
  ) {}

  *attempt(isRetry: boolean): Task<AttemptResult> {
    const path = followLinks(this.source);
    let lock: Lock;
    try {
      lock = yield* takeLock(path);
    } catch (error) {
      return yield* this.#withoutLock(path, error as Error);
    }
    let outcome: AttemptResult;
    try {
      // A synchronous store in this thread can take the lock over whenever this write awaits. So a
      // retry runs synchronously, and cannot be interrupted again.
      const storing = this.#storeUnder(lock, path);
      outcome = isRetry ? runSync(storing) : yield* storing;
    } finally {
      yield* lock.release();
    }
    if (outcome === "stored") yield* flushFolderOf(path);
    return outcome;
  }

  *#changeOf(path: string): Task<FileChange | undefined> {
    const before = (yield* retryIfBusy(() => readNow(path)))?.bytes;
    if (!this.#last || !sameBytes(this.#last.before, before)) {
      try {
        this.#last = { before, edited: this.edit(before) };
      } catch (error) {
        throw new EditFailure(error);
      }
    }
    if (!this.#last.edited) return;
    const { text, savesBroken } = this.#last.edited;
    const after = typeof text === "string" ? new TextEncoder().encode(text) : text;
    return sameBytes(before, after) ? undefined : { before, after, savesBroken };
  }

  *#storeUnder(lock: Lock, path: string): Task<AttemptResult> {
    const change = yield* this.#changeOf(path);
    if (!change) return "unchanged";
    if (!(yield* fillTempFile(lock.tempFile, path, change.after))) return "retry";
    return yield* this.#withBrokenCopy(change, this.#rename(lock, path, change));
  }

  *#rename(lock: Lock, path: string, change: FileChange): Task<boolean> {
    try {
      return yield* retryIfBusy(() =>
        lock.isHeld() && renameTempFile(lock.tempFile, path, change.before)
      );
    } catch (error) {
      return yield* this.#overwrite(path, change, error as Error);
    }
  }

  /**
   * Handles a failure to take the lock: creates a missing folder, or tries to overwrite in place.
   */
  *#withoutLock(path: string, error: Error): Task<AttemptResult> {
    const change = yield* this.#changeOf(path);
    // A write that changes nothing needs no folder, and no right to write in one.
    if (!change) return "unchanged";
    if (codeOf(error) !== "ENOENT") {
      return yield* this.#withBrokenCopy(change, this.#overwrite(path, change, error));
    }
    makeFolderFor(path);
    return "retry";
  }

  /** Overwrites a file that `error` has kept from being replaced, if that helps and is allowed. */
  *#overwrite(path: string, { before, after }: FileChange, error: Error): Task<boolean> {
    if (!before || !forbidsReplacing(error)) throw error;
    yield* statWritable(path);
    if (this.inPlaceFallback) return yield* overwrite(path, before, after);
    const advice = "give fileLayer the option inPlaceFallback to overwrite the file instead";
    throw new Error(`${reasonFor(error)}; ${advice}`, { cause: error.cause ?? error });
  }

  /**
   * Runs `storing`. With `savesBroken`, it first backs the old text up as `<name>.broken`, and
   * deletes that backup again if the new text was not stored.
   */
  *#withBrokenCopy(
    { before, savesBroken }: FileChange,
    storing: Task<boolean>,
  ): Task<AttemptResult> {
    const copy = savesBroken ? yield* saveBroken(this.source, before!) : undefined;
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
  return ["EBUSY", "EXDEV", "EROFS", "EACCES", "EPERM"].includes(code) || isDeniedByRuntime(error);
}
