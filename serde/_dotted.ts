// A path as one name, with dots between its keys.
import { MAX_DEPTH, type Path } from "../core/_context.ts";

/** The empty name is the value as a whole, so the empty key is spelt `\0`. */
export function joinDotted(path: Readonly<Path>): string {
  return path.map((key) => String(key).replace(/[.[\\]/g, "\\$&") || "\\0").join(".");
}

/** Keys past the limit on depth are dropped: a read that gets that far fails anyway. */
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
