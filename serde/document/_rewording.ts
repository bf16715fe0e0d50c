// Changes the content of a quoted string, and keeps its escapes and the places where its lines
// break.

/** A string as a file spells it, split into code points. */
export interface SpelledString {
  chars: string[];
  /** How each character is written, such as `\u00e9` for `é`. */
  spellings: string[];
  /** Each line continuation with its indentation, by the index of the character after it. */
  continuations: Map<number, string>;
}

/**
 * Spells `text` in the style of `old`. The start and the end that both strings share keep their
 * spelling. `spell` writes a character that `old` does not contain. But if `old` escapes all of its
 * non-ASCII characters, new ones are escaped too. With `surrogates`, an emoji then becomes two `\u`
 * escapes, since JSON has no `\U`.
 */
export function reworded(
  old: SpelledString,
  text: string,
  spell: (char: string) => string,
  { surrogates = false } = {},
): SpelledString {
  const chars = [...text];
  const [head, tail] = sharedEnds(old.chars, chars);
  const known = new Map(old.chars.map((char, index) => [char, old.spellings[index]]));
  // A space is escaped as `\u0020` only so that a line continuation does not trim it. Other spaces
  // must not copy that spelling.
  known.delete(" ");
  const toAscii = asciiEscaper(old, surrogates);
  const spellings = chars.map((char, index) => {
    if (index < head) return old.spellings[index];
    if (chars.length - index <= tail) return old.spellings.at(index - chars.length)!;
    return known.get(char) ?? toAscii(char) ?? spell(char);
  });
  return { chars, spellings, continuations: continuationsFor(chars, old) };
}

/**
 * Returns a function that escapes a non-ASCII character, if `old` escapes all of its own. Otherwise
 * that function returns `undefined`.
 */
function asciiEscaper(
  old: SpelledString,
  surrogates: boolean,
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

/** How many characters a line continuation may shift in order to land at the start of a word. */
const REACH = 40;

/**
 * The start of a word near `index`. It prefers `word`, which followed the line break in the old
 * string.
 */
function wordStartNear(chars: string[], index: number, word: string): number | undefined {
  const starts = Array.from({ length: 2 * REACH }, (_, step) => index - REACH + step)
    .filter((at) => at > 0 && at < chars.length && /\s/.test(chars[at - 1]) && /\S/.test(chars[at]))
    .sort((a, b) => Math.abs(a - index) - Math.abs(b - index));
  return starts.find((at) => wordAt(chars, at) === word) ?? starts[0];
}

function wordAt(chars: string[], index: number): string {
  return chars.slice(index, index + REACH).join("").split(/\s/, 1)[0];
}

/** The line continuations of `old`, each moved to the matching index in the new `chars`. */
function continuationsFor(chars: string[], old: SpelledString): Map<number, string> {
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
