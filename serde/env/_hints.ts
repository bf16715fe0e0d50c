// What to write in place of a variable that has the prefix, but sets nothing.
import type { Impl } from "../../core/_impl.ts";
import { hasItems } from "../../core/_kinds.ts";
import { isPlain } from "../../core/_objects.ts";
import { entryTypeOf } from "../../derive/_paths.ts";
import { isIndex, type PathNode } from "../_path_node.ts";
import type { Names } from "./_names.ts";

/** A search for a typo compares with every declared name, so searching stops after this many. */
const MAX_COMPARISONS = 200_000;
/** The work grows with the square of a name's length, so only this much of one is looked at. */
const MAX_LENGTH = 1000;

interface Declared {
  /** With the prefix. */
  name: string;
  words: string[];
  place: PathNode;
}

function wordsOf(name: string): string[] {
  return name.toUpperCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** Whether that many `edits` turn `a` into `b`. One adds, drops or changes a letter, or swaps two. */
function isWithin(edits: number, a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  if (!edits || a === b) return a === b;
  let same = 0;
  while (a[same] === b[same]) same++;
  const after = (i: number, j: number): boolean =>
    isWithin(edits - 1, a.slice(same + i), b.slice(same + j));
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
  return after(1, 1) || after(1, 0) || after(0, 1) || isSwap && after(2, 2);
}

/** Two edits make another word of a short one: `DB_HOST` is no typo for `DB_PORT`. */
function differInLongWords(given: string[], declared: string[]): boolean {
  return declared.filter((word) => !given.includes(word)).join("").length > 5;
}

/** Whether `type` takes keys that it does not declare. */
function hasEntries(type: Impl): boolean {
  if (type.kind === "choice") return type.kinds?.includes("object") ?? true;
  if (type.kind === "position") return isPlain(type.default());
  return type.kind !== "custom" && !!entryTypeOf(type, "");
}

function isList(type: Impl): boolean {
  if (type.kind === "choice") return !!type.kinds?.includes("array");
  return type.kind === "position" ? Array.isArray(type.default()) : hasItems(type);
}

/**
 * Gives the rest of the message "unknown key" for a variable, or `undefined` for one that is near to
 * nothing, such as the `APP_SERVICE_HOST` that Kubernetes sets.
 */
export function hintsFor({ prefix, declared }: Names): (variable: string) => string | undefined {
  /** By their letters alone, so that `DB__PORT` and `DBPORT` find `DB_PORT`. */
  const byLetters = new Map<string, Declared>();
  let comparisons = 0;

  function typoOf(words: string[]): Declared | undefined {
    if (comparisons > MAX_COMPARISONS) return;
    comparisons += byLetters.size;
    const letters = words.join("");
    let farther: Declared | undefined;
    for (const [other, candidate] of byLetters) {
      if (!isWithin(2, letters, other)) continue;
      if (other.length > 2 && isWithin(1, letters, other)) return candidate;
      if (differInLongWords(words, candidate.words)) farther ??= candidate;
    }
    return farther;
  }

  /** What to write for an item of a list, as `HOSTS_0`, or an entry of a record, as `LABELS_TEAM`. */
  function collectionHint(words: string[]): string | undefined {
    for (let length = words.length - 1; length > 0; length--) {
      const around = byLetters.get(words.slice(0, length).join(""));
      if (!around) continue;
      if (isIndex(words[length]) && around.place.has(isList)) {
        return `an item has no variable, so write the whole list in ${around.name}`;
      }
      if (around.place.has(hasEntries)) {
        return `only a declared key has a variable, so write it in the JSON of ${around.name}`;
      }
    }
  }

  return (variable) => {
    for (const [name, place] of byLetters.size ? [] : declared) {
      const words = wordsOf(name);
      byLetters.set(words.join(""), { name: prefix + name, words, place });
    }
    const rest = variable.slice(prefix.length, MAX_LENGTH);
    const words = wordsOf(rest);
    const same = byLetters.get(words.join(""));
    if (same) {
      const lacksSeparator = rest.startsWith("_") && /[^_]$/.test(prefix);
      return `, did you mean "${same.name}"${
        lacksSeparator ? `, or the prefix "${prefix}_"` : ""
      }?`;
    }
    const collection = collectionHint(words);
    const typo = typoOf(words);
    // `HOSTS_0` is one letter away from `HOSTS`, but no typo.
    const isTypo = typo && !(collection && typo.words.every((word, i) => word === words[i]));
    if (!isTypo) return collection && `; ${collection}`;
    return `, did you mean "${typo.name}"?${collection ? ` If not: ${collection}` : ""}`;
  };
}
