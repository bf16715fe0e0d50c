// The folders and links on the way to a file.
import {
  closeSync,
  lchownSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { dirname, parse, resolve, sep } from "node:path";
import { tryTo } from "../../../core/_trial.ts";
import type { Task } from "../../_task.ts";
import {
  codeOf,
  explainDenied,
  flush,
  ignoringCodes,
  isDeniedByRuntime,
  MISSING,
} from "../_system.ts";

/** Makes a file's new name outlast a power cut. Windows and some file systems cannot. */
export function* flushFolderOf(path: string): Task<void> {
  const folder = tryTo(() => openSync(dirname(path), "r"));
  if (folder === undefined) return;
  try {
    yield* flush(folder);
  } catch {
    // The text is stored all the same.
  }
  tryTo(() => closeSync(folder));
}

interface Permissions {
  querySync(what: { name: "read"; path: string }): { state: string };
}

/** Deno would stop to ask the user about a folder that the program was not given. */
function mayRead(path: string): boolean {
  const permissions = (globalThis as { Deno?: { permissions: Permissions } }).Deno?.permissions;
  return !permissions || permissions.querySync({ name: "read", path }).state === "granted";
}

/**
 * Gives a new file or folder to the owner of `folder`, if root has made it. Otherwise one run under
 * `sudo` would leave settings in a user's home that the user cannot read.
 */
export function inheritOwner(path: string, folder = dirname(path)): void {
  tryTo(() => {
    const above = mayRead(folder) && statSync(folder);
    // A folder in which everyone may write, such as a shared volume, is not one user's.
    if (!above || !above.uid || above.mode & 0o002) return;
    if (lstatSync(path).uid === 0) lchownSync(path, above.uid, above.gid);
  });
}

/** New folders are private, as the XDG specification asks. */
function make(folder: string, recursive: boolean): void {
  try {
    const means = `the folder ${folder} cannot be made`;
    explainDenied(means, () => mkdirSync(folder, { recursive, mode: 0o700 }));
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    // Windows reports a path through a file as missing, so only this step finds the file.
    if (statSync(folder).isDirectory()) return;
    throw Object.assign(new Error(`${folder} is not a folder`), { code: "ENOTDIR" });
  }
  inheritOwner(folder);
}

/**
 * Makes the missing folders one by one. Deno's recursive `mkdir` asks for permission to read the
 * folder above them, so it serves only where one that is missing is itself out of bounds.
 */
export function makeFolderFor(path: string): void {
  const folder = followLinks(dirname(path));
  try {
    return make(folder, false);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(folder) === folder) throw error;
  }
  try {
    makeFolderFor(folder);
  } catch (error) {
    if (!isDeniedByRuntime(error)) throw error;
    return make(folder, true);
  }
  make(folder, false);
}

/** Where `link` points. `resolve` alone would cancel a ".." against a folder that is a link too. */
function targetOf(link: string): string {
  const target = readlinkSync(link);
  const { root } = parse(target);
  let reached = resolve(realpathSync.native(dirname(link)), root);
  let mayBeLink = false;
  for (const part of target.slice(root.length).split(sep)) {
    if (part === ".." && mayBeLink) reached = realpathSync.native(reached);
    reached = resolve(reached, part);
    mayBeLink = part !== "..";
  }
  return reached;
}

/**
 * The file that `path` points to if it is a symbolic link, even a dangling one. Links among the
 * parent folders need no resolving: the lock is beside the file, so every route finds the same
 * lock.
 */
export function followLinks(path: string): string {
  if (!ignoringCodes(MISSING, () => lstatSync(path))?.isSymbolicLink()) return path;
  // `realpath` fails for a circle of links, so this ends.
  const real = ignoringCodes(MISSING, () => realpathSync.native(path));
  if (real) return real;
  const target = followLinks(targetOf(path));
  // For a shell's here-document, `/dev/stdin` can be read, and points to "/tmp/sh-1 (deleted)".
  if (tryTo(() => statSync(path)) && !tryTo(() => statSync(target))) {
    throw new Error("it is a pipe or a deleted file, not a regular file");
  }
  return target;
}
