// The two ways to store bytes in a file: by renaming a temp file over it, or by overwriting it.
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
import type { Task } from "../../_task.ts";
import { brokenName } from "../../layer.ts";
import {
  codeOf,
  explainDenied,
  flush,
  ignoringCodes,
  IS_WINDOWS,
  readNow,
  retryIfBusy,
} from "../_system.ts";
import { inheritOwner } from "./_folders.ts";

/** A file's content, or `undefined` for a missing file. */
export type Bytes = Uint8Array | undefined;

export function sameBytes(a: Bytes, b: Bytes): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

/** Opens a file to write it, unless it is gone. This mode never makes a file. */
function openIfThere(path: string): number | undefined {
  return ignoringCodes(["ENOENT"], () => openSync(path, "r+"));
}

/** The status of the file at `path`, if there is one. Throws for a read-only file or a device. */
export function* statWritable(path: string): Task<Stats | undefined> {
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
export function* fillTempFile(tempFile: string, path: string, bytes: Uint8Array): Task<boolean> {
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
export function renameTempFile(tempFile: string, path: string, before: Bytes): boolean {
  if (!sameBytes(before, readNow(path)?.bytes)) return false;
  return ignoringCodes(["ENOENT"], () => (renameSync(tempFile, path), true)) ?? false;
}

/**
 * Writes `after` into the file itself. Tells whether it did: not if it no longer holds `before`.
 */
export function* overwrite(path: string, before: Uint8Array, after: Uint8Array): Task<boolean> {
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
export function* saveBroken(path: string, bytes: Uint8Array): Task<string> {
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
