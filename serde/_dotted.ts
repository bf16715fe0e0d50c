// Paths that are written as one name, such as `editor.fontSize`.
import { MAX_DEPTH, type Path } from "../core/_context.ts";

/** Joins keys with dots, escaping `.`, `[` and `\`. An empty key is `\0`, as `""` is the root. */
export function joinDotted(path: Readonly<Path>): string {
  return path.map((key) => String(key).replace(/[.[\\]/g, "\\$&") || "\\0").join(".");
}

/** The inverse of `joinDotted`. Stops past `MAX_DEPTH` keys, since a read that deep fails. */
export function splitDotted(name: string): string[] {
  const keys: string[] = [];
  let start = 0;
  for (let index = 0; name && index <= name.length && keys.length <= MAX_DEPTH; index++) {
    if (name[index] === "\\" && index + 1 < name.length) index++;
    else if (name[index] === "." || index === name.length) {
      const key = name.slice(start, index);
      keys.push(key === "\\0" ? "" : key.replace(/\\([.[\\])/g, "$1"));
      start = index + 1;
    }
  }
  return keys;
}
