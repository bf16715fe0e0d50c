// One write of a file: lock it, read it, edit the text, and store that by renaming a temp file over
// it, or else by overwriting it.
import { Buffer } from "node:buffer";
import {
  chmodSync,
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  ftruncateSync,
  lchownSync,
  openSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { dirname } from "node:path";
import { tryTo } from "../../../core/_trial.ts";
import { runSync, type Task } from "../../_task.ts";
import { brokenName, type EditedText, type EditText } from "../../layer.ts";
import {
  codeOf,
  explainDenied,
  fileError,
  flush,
  ignoringCodes,
  IS_WINDOWS,
  isDeniedByRuntime,
  readNow,
  reasonFor,
  retryIfBusy,
} from "../_system.ts";
import { flushFolderOf, followLinks, inheritOwner, makeFolderFor } from "./_folders.ts";
import { type Lock, takeLock } from "./_lock.ts";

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

/** A file's content, or `undefined` for a missing file. */
type Bytes = Uint8Array | undefined;

function sameBytes(a: Bytes, b: Bytes): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

/** Opens a file to write it, unless it is gone. This mode never makes a file. */
function openIfThere(path: string): number | undefined {
  return ignoringCodes(["ENOENT"], () => openSync(path, "r+"));
}

/** The status of the file at `path`, if there is one. Throws for a read-only file or a device. */
function* statWritable(path: string): Task<Stats | undefined> {
  const status = ignoringCodes(["ENOENT"], () => statSync(path));
  if (!status) return;
  if (!status.isFile()) throw new Error("it is not a regular file");
  // Windows has one error for a file that is in use and for one that is marked read-only.
  const mayBeInUse = IS_WINDOWS && (status.mode & 0o200) !== 0;
  // On Deno, `access` needs a permission of its own.
  const open = (): number | undefined =>
    explainDenied("the file is read-only", () => openIfThere(path));
  const descriptor = yield* retryIfBusy(open, mayBeInUse);
  if (descriptor !== undefined) closeSync(descriptor);
  return status;
}

/** Node's permission model forbids some calls on an open file, but not on its path. */
function orByPath(byDescriptor: () => void, byPath: () => void): void {
  try {
    byDescriptor();
  } catch (error) {
    if (codeOf(error) !== "ERR_ACCESS_DENIED") throw error;
    byPath();
  }
}

/** Only root may give a file away, and some file systems have neither owners nor modes. */
function copyOwnerAndMode(descriptor: number, path: string, old: Stats): void {
  const chown = (uid: number, gid: number): void =>
    tryTo(() => orByPath(() => fchownSync(descriptor, uid, gid), () => lchownSync(path, uid, gid)));
  const own = fstatSync(descriptor);
  if (own.gid !== old.gid) chown(own.uid, old.gid);
  if (own.uid !== old.uid) chown(old.uid, old.gid);
  if (own.mode === old.mode) return;
  const mode = old.mode & 0o7777;
  ignoringCodes(
    ["EPERM", "ENOTSUP", "ENOSYS"],
    () => orByPath(() => fchmodSync(descriptor, mode), () => chmodSync(path, mode)),
  );
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, done);
  }
}

/**
 * Where `fsync` is forbidden, the bytes are written again with `O_SYNC`, which waits for the disk.
 */
function* flushFile(descriptor: number, path: string, bytes: Uint8Array): Task<void> {
  try {
    yield* flush(descriptor);
  } catch (error) {
    if (codeOf(error) !== "ERR_ACCESS_DENIED") throw error;
    writeFileSync(path, bytes, { flag: "rs+" });
  }
}

/**
 * Fills the file `tempFile` with `bytes`, to take the place of `path`. Tells whether it did: not if
 * the temp file is gone, because its lock was taken over.
 */
function* fillTempFile(tempFile: string, path: string, bytes: Uint8Array): Task<boolean> {
  // `rename` checks only the folder's permissions, so check that the file itself is writable.
  const old = yield* statWritable(path);
  const descriptor = yield* retryIfBusy(() => openIfThere(tempFile));
  if (descriptor === undefined) return false;
  try {
    writeAll(descriptor, bytes);
    if (old) copyOwnerAndMode(descriptor, tempFile, old);
    else inheritOwner(tempFile, dirname(path));
    yield* flushFile(descriptor, tempFile, bytes);
    return true;
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    return false;
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Renames the temp file to `path`. Returns false if it is gone, or `path` no longer holds `before`.
 */
function renameTempFile(tempFile: string, path: string, before: Bytes): boolean {
  if (!sameBytes(before, readNow(path)?.bytes)) return false;
  return ignoringCodes(["ENOENT"], () => (renameSync(tempFile, path), true)) ?? false;
}

/**
 * Writes `after` into the file itself. Tells whether it did: not if it no longer holds `before`.
 */
function* overwrite(path: string, before: Uint8Array, after: Uint8Array): Task<boolean> {
  const descriptor = yield* retryIfBusy(() => openIfThere(path));
  if (descriptor === undefined) return false;
  // The file is cut to length last, since a reader would take an empty one for no settings.
  const setContent = (bytes: Uint8Array): void => {
    writeAll(descriptor, bytes);
    ftruncateSync(descriptor, bytes.length);
  };
  try {
    // There may be no lock, so nothing is waited for between the comparison and the write.
    if (!sameBytes(before, readNow(path)?.bytes)) return false;
    try {
      setContent(after);
      yield* flushFile(descriptor, path, after);
    } catch (error) {
      // A disk that fills up halfway still has room for the old text.
      setContent(before);
      throw error;
    }
    return true;
  } finally {
    closeSync(descriptor);
  }
}

/** Saves `bytes` as `path.broken`, or `path.broken.2` and so on, and returns that name. */
function* saveBroken(path: string, bytes: Uint8Array): Task<string> {
  const old = statSync(path);
  for (let count = 1;; count++) {
    const name = brokenName(path, count);
    const descriptor = ignoringCodes(["EEXIST"], () => openSync(name, "wx", 0o600));
    if (descriptor === undefined) continue;
    try {
      writeAll(descriptor, bytes);
      copyOwnerAndMode(descriptor, name, old);
      yield* flushFile(descriptor, name, bytes);
      return name;
    } catch (error) {
      tryTo(() => unlinkSync(name));
      throw error;
    } finally {
      closeSync(descriptor);
    }
  }
}
