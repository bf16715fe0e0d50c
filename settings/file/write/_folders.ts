import { lchown, lstat, mkdir, open, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, ignore, isOutOfBounds, refused } from "../_failure.ts";
import { followLinks } from "./_links.ts";

/** Makes a file's new name outlast a power cut. Windows and some file systems cannot. */
export async function flushFolderOf(path: string): Promise<void> {
  const folder = await open(dirname(path)).catch(ignore);
  await folder?.sync().catch(ignore);
  await folder?.close().catch(ignore);
}

interface Host {
  Deno?: { permissions: { querySync(what: { name: "read"; path: string }): { state: string } } };
}

/** Deno would stop to ask the user about a folder that the program was not given. */
function mayRead(path: string): boolean {
  const permissions = (globalThis as Host).Deno?.permissions;
  return !permissions || permissions.querySync({ name: "read", path }).state === "granted";
}

/**
 * Gives a new file or folder to the owner of `folder`, if root has made it. Otherwise one run under
 * `sudo` would leave settings in a user's home that the user cannot read.
 */
export async function inheritOwner(path: string, folder = dirname(path)): Promise<void> {
  if (!mayRead(folder)) return;
  const above = await stat(folder).catch(ignore);
  // A folder in which everyone may write, such as a shared volume, is not one user's.
  if (!above?.uid || above.mode & 0o002) return;
  const own = await lstat(path).catch(ignore);
  if (own?.uid === 0) await lchown(path, above.uid, above.gid).catch(ignore);
}

/** New folders are private, as the XDG specification asks. */
async function make(folder: string, recursive: boolean): Promise<void> {
  try {
    await mkdir(folder, { recursive, mode: 0o700 })
      .catch(refused(`the folder ${folder} cannot be made`));
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    // Windows reports a path through a file as missing, so only this step finds the file.
    if ((await stat(folder)).isDirectory()) return;
    throw Object.assign(new Error(`${folder} is not a folder`), { code: "ENOTDIR" });
  }
  await inheritOwner(folder);
}

/**
 * Makes the missing folders one by one. Deno's recursive `mkdir` asks for permission to read the
 * folder above them, so it serves only where one that is missing is itself out of bounds.
 */
export async function makeFolderFor(path: string): Promise<void> {
  const folder = await followLinks(dirname(path));
  try {
    await make(folder, false);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(folder) === folder) throw error;
    await makeFolderFor(folder).then(
      () => make(folder, false),
      (error) => isOutOfBounds(error) ? make(folder, true) : Promise.reject(error),
    );
  }
}
