// "Did you mean" hints for misspelt keys and options.
import { refuseCall } from "./_definition.ts";

/** Only this much of a key is compared, since the work grows with the square of its length. */
const LONGEST = 99;

function simplify(key: string): string {
  return key.slice(0, LONGEST).toLowerCase().replace(/[\s_-]/g, "");
}

/** The number of letters to add, drop or change to get from `a` to `b`. */
function distance(a: string, b: string): number {
  // `row[j]` is the distance from the letters of `a` so far to the first `j` letters of `b`.
  let row = [...Array(b.length + 1).keys()];
  for (const letter of a.split("")) {
    let left = Infinity;
    row = row.map((above, j) => {
      const changed = j ? row[j - 1] + (letter === b[j - 1] ? 0 : 1) : Infinity;
      return left = Math.min(left + 1, above + 1, changed);
    });
  }
  return row[b.length];
}

/** The message for an unknown key, with the nearest of `names` if one is near. */
export function unknownKey(key: string, names: Iterable<string>): string {
  let message = "unknown key";
  let nearest = Math.min(3, key.length);
  for (const name of names) {
    const edits = distance(simplify(key), simplify(name));
    if (edits < nearest) {
      nearest = edits;
      message = `unknown key, did you mean "${name}"?`;
    }
  }
  return message;
}

/**
 * Throws for an option that is a typo of one of `names`, such as `readonly` for `readOnly`. Other
 * unknown options are allowed, since a program may pass one options object to several functions.
 */
export function refuseMisspelt(action: string, options: object | undefined, names: string[]): void {
  for (const key in options) {
    const name = !names.includes(key) &&
      names.find((name) => !(name in Object(options)) && isTypo(simplify(key), simplify(name)));
    if (name) refuseCall(action, `unknown option "${key}", did you mean "${name}"?`);
  }
}

/**
 * Typos: `prefx` of `prefix`, `fromat` of `format`, `validation` of `validate`. Not typos: `index`
 * of `indent`, `minLength` of `maxLength`.
 */
function isTypo(key: string, name: string): boolean {
  return distance(key, name) < (key.startsWith(name.slice(0, 5)) ? 4 : 2) ||
    [...key].sort().join() === [...name].sort().join();
}
