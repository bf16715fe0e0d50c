import type { Stats } from "node:fs";
import { type FileHandle, open, rename, stat } from "node:fs/promises";
import { except, ignore, refused } from "../_failure.ts";
import { patiently } from "../_windows.ts";
import { flushFolderOf } from "./_folders.ts";

/** A rename asks only the folder, so it would replace a read-only file, or a device. */
async function assertReplaceable(path: string, old: Stats): Promise<void> {
  if (!old.isFile()) throw new Error("it is not a regular file");
  // On Deno, `access` needs a permission of its own.
  const file = await patiently(() => open(path, "r+"))
    .catch(except("ENOENT")).catch(refused("the file is read-only"));
  await file?.close();
}

/** Only root may give a file away, and some file systems have neither owners nor modes. */
async function imitate(file: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  const own = await file.stat();
  if (own.gid !== gid) await file.chown(own.uid, gid).catch(ignore);
  if (own.uid !== uid) await file.chown(uid, gid).catch(ignore);
  await file.chmod(mode & 0o7777).catch(except("EPERM", "ENOTSUP", "ENOSYS"));
}

/**
 * Fills the file `draft` with `bytes`, flushes it, and renames it to `path`. Tells whether it did:
 * not if the draft is gone, nor if `isCurrent` says no at the last moment.
 */
export async function replace(
  path: string,
  draft: string,
  bytes: Uint8Array,
  isCurrent: () => Promise<boolean>,
): Promise<boolean> {
  const old = await stat(path).catch(except("ENOENT"));
  if (old) await assertReplaceable(path, old);
  // This mode never makes the file, which would bring back a lock that was taken over.
  const file = await patiently(() => open(draft, "r+")).catch(except("ENOENT"));
  if (!file) return false;
  try {
    await file.writeFile(bytes);
    if (old) await imitate(file, old);
    await file.sync();
  } finally {
    await file.close();
  }
  const isRenamed = await patiently(async () => {
    if (!await isCurrent()) return false;
    await rename(draft, path);
    return true;
  }).catch(except("ENOENT"));
  if (isRenamed) await flushFolderOf(path);
  return isRenamed ?? false;
}
