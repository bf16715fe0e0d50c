import { lstat, readlink, realpath, stat } from "node:fs/promises";
import { dirname, parse, resolve, sep } from "node:path";
import { except, ignore } from "../_failure.ts";

/** Where `link` points. `resolve` alone would cancel a ".." against a folder that is a link too. */
async function targetOf(link: string): Promise<string> {
  const target = await readlink(link);
  const { root } = parse(target);
  let reached = resolve(await realpath(dirname(link)), root);
  let mayBeLink = false;
  for (const part of target.slice(root.length).split(sep)) {
    if (part === ".." && mayBeLink) reached = await realpath(reached);
    reached = resolve(reached, part);
    mayBeLink = part !== "..";
  }
  return reached;
}

/**
 * What `path` stands for, which need not exist. A link among its folders can stay: a lock lies
 * beside its file, so it is the same by any way there.
 */
export async function followLinks(path: string): Promise<string> {
  const status = await lstat(path).catch(except("ENOENT", "ENOTDIR"));
  if (!status?.isSymbolicLink()) return path;
  // `realpath` fails for a circle of links, so this ends.
  const real = await realpath(path).catch(except("ENOENT", "ENOTDIR"));
  if (real) return real;
  const target = await followLinks(await targetOf(path));
  // For a shell's here-document, `/dev/stdin` can be read, and points to "/tmp/sh-1 (deleted)".
  if (await stat(path).catch(ignore) && !await stat(target).catch(ignore)) {
    throw new Error("it is a pipe or a deleted file, not a regular file");
  }
  return target;
}
