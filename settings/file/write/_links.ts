import { lstat, readlink, realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { except } from "../_failure.ts";

/**
 * The file that `path` stands for, which need not exist. A link among its folders can stay: the
 * lock lies beside the file, so it is the same by any way there.
 */
export async function followLinks(path: string): Promise<string> {
  const status = await lstat(path).catch(except("ENOENT"));
  if (!status?.isSymbolicLink()) return path;
  // This is also where a circle of links fails.
  const real = await realpath(path).catch(except("ENOENT"));
  if (real) return real;
  const target = await readlink(path);
  // `join` would cancel a ".." against a linked folder, which the system does not.
  const next = isAbsolute(target) ? target : await realpath(dirname(path)) + sep + target;
  const folder = await realpath(dirname(next)).catch(except("ENOENT"));
  if (folder) return followLinks(join(folder, basename(next)));
  return join(next);
}
