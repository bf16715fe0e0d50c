// Changing the words of a string while it keeps its escapes, and the places where its lines break.

/** The source of a string, taken apart by its code points. */
export interface Pieces {
  chars: string[];
  /** How each character is written, such as `\u00e9` for `é`. */
  spellings: string[];
  /** Each line continuation with its indentation, by the index of the character after it. */
  continuations: Map<number, string>;
}

/**
 * The pieces for `text`, in the style of `old`. What both start and end with stays as it is. `spell`
 * writes a character that `old` does not have.
 */
export function reworded(old: Pieces, text: string, spell: (char: string) => string): Pieces {
  const chars = [...text];
  const [head, tail] = sharedEnds(old.chars, chars);
  const known = new Map(old.chars.map((char, index) => [char, old.spellings[index]]));
  // One `\u0020` keeps a continuation from trimming that space, and says nothing of the others.
  known.delete(" ");
  const spellings = chars.map((char, index) => {
    if (index < head) return old.spellings[index];
    if (chars.length - index <= tail) return old.spellings.at(index - chars.length)!;
    return known.get(char) ?? spell(char);
  });
  return { chars, spellings, continuations: continuationsFor(chars, old) };
}

/**
 * Gives the escape for a character beyond ASCII, if `old` escapes all of those. JSON has no `\U`,
 * and needs `surrogates`.
 */
export function asciiEscaper(
  old: Pieces,
  surrogates = false,
): (char: string) => string | undefined {
  const foreign = old.spellings.filter((_, index) => old.chars[index] > "\x7f");
  const staysAscii = foreign.length > 0 && foreign.every((spelling) => spelling[0] === "\\");
  const isLowerCase = foreign.some((spelling) => /[a-f]/.test(spelling));
  function escape(char: string): string {
    const hex = char.codePointAt(0)!.toString(16);
    const digits = isLowerCase ? hex : hex.toUpperCase();
    return hex.length > 4 ? "\\U" + digits.padStart(8, "0") : "\\u" + digits.padStart(4, "0");
  }
  return (char) => {
    if (!staysAscii || char <= "\x7f") return;
    return (surrogates ? char.split("") : [char]).map(escape).join("");
  };
}

/** How many characters two strings share at their start, and then at their end. */
function sharedEnds(a: string[], b: string[]): [head: number, tail: number] {
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [head, tail];
}

/** How far from its old place a continuation looks for the start of a word. */
const REACH = 40;

/** The start of the word near `index`, or best of the `word` that began the line before. */
function wordStartNear(chars: string[], index: number, word: string): number | undefined {
  const starts = Array.from({ length: 2 * REACH }, (_, step) => index - REACH + step)
    .filter((at) => at > 0 && at < chars.length && /\s/.test(chars[at - 1]) && /\S/.test(chars[at]))
    .sort((a, b) => Math.abs(a - index) - Math.abs(b - index));
  return starts.find((at) => wordAt(chars, at) === word) ?? starts[0];
}

function wordAt(chars: string[], index: number): string {
  return chars.slice(index, index + REACH).join("").split(/\s/, 1)[0];
}

/** The continuations of `old`, by their places among `chars`. */
function continuationsFor(chars: string[], old: Pieces): Map<number, string> {
  const [head, tail] = sharedEnds(old.chars, chars);
  const places = new Map<number, string>();
  let shift = 0;
  for (const [index, continuation] of old.continuations) {
    const fromEnd = old.chars.length - index;
    const place = !fromEnd
      ? chars.length
      : index <= head
      ? index
      : fromEnd < tail
      ? chars.length - fromEnd
      : wordStartNear(chars, index + shift, wordAt(old.chars, index));
    if (place === undefined) continue;
    places.set(place, continuation);
    shift = place - index;
  }
  return places;
}
