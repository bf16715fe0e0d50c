// The two ways to store bytes in a file: by renaming a draft over it, or by overwriting it.
import { Buffer } from "node:buffer";
import { ftruncateSync, readFileSync, type Stats, writeSync } from "node:fs";
import { chmod, type FileHandle, lchown, open, rename, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, except, ignore, refused } from "../_failure.ts";
import { readIfThere } from "../_read.ts";
import { IS_WINDOWS, patiently } from "../_windows.ts";
import { inheritOwner } from "./_folders.ts";

/** A file's content, or `undefined` for a missing file. */
export type Bytes = Uint8Array | undefined;

export function isSame(a: Bytes, b: Bytes): boolean {
  return a && b ? !Buffer.compare(a, b) : a === b;
}

/** The status of the file at `path`, if there is one. Throws for a read-only file or a device. */
export async function statWritable(path: string): Promise<Stats | undefined> {
  const status = await stat(path).catch(except("ENOENT"));
  if (!status) return;
  if (!status.isFile()) throw new Error("it is not a regular file");
  // Windows has one error for a file that is in use and for one that is marked read-only.
  const mayBeInUse = IS_WINDOWS && (status.mode & 0o200) !== 0;
  // On Deno, `access` needs a permission of its own.
  const file = await patiently(() => open(path, "r+"), mayBeInUse)
    .catch(except("ENOENT")).catch(refused("the file is read-only"));
  await file?.close();
  return status;
}

/** For `catch`: Node's permission model forbids some calls on an open file, but not on its path. */
function ifForbidden(byPath: () => Promise<void>): (error: unknown) => Promise<void> {
  return (error) => codeOf(error) === "ERR_ACCESS_DENIED" ? byPath() : Promise.reject(error);
}

/** Only root may give a file away, and some file systems have neither owners nor modes. */
async function copyOwnerAndMode(file: FileHandle, path: string, old: Stats): Promise<void> {
  const chown = (uid: number, gid: number): Promise<void> =>
    file.chown(uid, gid).catch(ifForbidden(() => lchown(path, uid, gid))).catch(ignore);
  const own = await file.stat();
  if (own.gid !== old.gid) await chown(own.uid, old.gid);
  if (own.uid !== old.uid) await chown(old.uid, old.gid);
  const mode = old.mode & 0o7777;
  await file.chmod(mode).catch(ifForbidden(() => chmod(path, mode)))
    .catch(except("EPERM", "ENOTSUP", "ENOSYS"));
}

/** Where `fsync` is forbidden, the bytes are written again with `O_SYNC`, which waits for the disk. */
function flush(file: FileHandle, path: string, bytes: Uint8Array): Promise<void> {
  return file.sync().catch(ifForbidden(() => writeFile(path, bytes, { flag: "rs+" })));
}

/**
 * Fills the file `draft` with `bytes`, to take the place of `path`. Tells whether it did: not if
 * the draft is gone, because its lock was taken over.
 */
export async function fillDraft(draft: string, path: string, bytes: Uint8Array): Promise<boolean> {
  // A rename asks only the folder, so it would replace a read-only file, or a device.
  const old = await statWritable(path);
  // This mode never makes the file, which would bring back a lock that was taken over.
  const file = await patiently(() => open(draft, "r+")).catch(except("ENOENT"));
  if (!file) return false;
  try {
    await file.writeFile(bytes);
    if (old) await copyOwnerAndMode(file, draft, old);
    else await inheritOwner(draft, dirname(path));
    await flush(file, draft, bytes);
    return true;
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    return false;
  } finally {
    await file.close();
  }
}

/** Tells whether it renamed: not if the draft is gone, nor if `path` no longer holds `before`. */
export async function renameDraft(draft: string, path: string, before: Bytes): Promise<boolean> {
  return await patiently(async () => {
    if (!isSame(before, (await readIfThere(path))?.bytes)) return false;
    await rename(draft, path);
    return true;
  }).catch(except("ENOENT")) ?? false;
}

/** The file is cut to length last, since a reader would take an empty one for no settings. */
function setContent(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, done);
  }
  ftruncateSync(descriptor, bytes.length);
}

/** Writes `after` into the file itself. Tells whether it did: not if it no longer holds `before`. */
export async function overwrite(
  path: string,
  before: Uint8Array,
  after: Uint8Array,
): Promise<boolean> {
  const file = await patiently(() => open(path, "r+")).catch(except("ENOENT"));
  if (!file) return false;
  try {
    // There may be no lock, so nothing is awaited between the comparison and the write.
    if (!isSame(before, readFileSync(path))) return false;
    try {
      setContent(file.fd, after);
      await flush(file, path, after);
    } catch (error) {
      // A disk that fills up halfway still has room for the old text.
      setContent(file.fd, before);
      throw error;
    }
    return true;
  } finally {
    await file.close();
  }
}
