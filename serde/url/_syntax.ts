import { MAX_DEPTH } from "../../core/_context.ts";
import type { Bare } from "../../core/_impl.ts";

/** The three values that stand for structure, after any number of escaping backslashes. */
const RESERVED = /^\\*(null|\[\]|\{\})$/;

export function escapeValue(text: string): string {
  return RESERVED.test(text) ? "\\" + text : text;
}

export function unescapeValue(text: string): string {
  return text[0] === "\\" && RESERVED.test(text) ? text.slice(1) : text;
}

/** The empty name is the value as a whole, so the empty key is spelt `\0`. */
export function joinName(path: readonly (string | number)[]): string {
  return path.map((key) => String(key).replace(/[.[\\]/g, "\\$&") || "\\0").join(".");
}

/** Keys past the limit on depth are dropped: a read that gets that far fails anyway. */
export function splitName(name: string): string[] {
  // Forms and other libraries write `tag[]` and `filter[tag]`.
  name = name.replace(
    /\\.|\[([^[\]]*)\]/gs,
    (all, key) => key === undefined ? all : key && "." + key,
  );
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

/** Whether the type leaves open what kind a value is, so that the text has to say: as JSON. */
export function isFreeForm(type: Bare): boolean {
  if (type.kind !== "literal") {
    return ["plain", "custom", "union", "choice", "section", "position"].includes(type.kind);
  }
  return new Set([...type.spellings.values()].map((spelling) => typeof spelling)).size > 1;
}

/** Whether values of `type` are written as lists. */
export function hasItems(type: Bare): boolean {
  return type.kind === "map" ? !!type.pair : ["array", "set", "tuple"].includes(type.kind);
}

/** Whether values of `type` are written with keys. */
export function hasKeys(type: Bare): boolean {
  if (type.kind === "map") return !type.pair;
  return ["struct", "flattened", "record", "merging", "enum", "section"].includes(type.kind);
}

/** What the text of a free-form value stands for: JSON if it is that, else a string. */
export function parseFreeForm(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
