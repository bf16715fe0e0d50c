// Works with offsets in a text: finds the lines around them, searches sorted ones, and replaces
// ranges.

/** The offset where the line of `offset` starts. */
export function lineStart(text: string, offset: number): number {
  while (offset > 0 && text[offset - 1] !== "\n" && text[offset - 1] !== "\r") offset--;
  return offset;
}

/** The offset of the line end at or after `offset`. */
export function lineStop(text: string, offset: number): number {
  while (offset < text.length && text[offset] !== "\n" && text[offset] !== "\r") offset++;
  return offset;
}

/** The offset where the line after that of `offset` starts. */
export function nextLine(text: string, offset: number): number {
  const stop = lineStop(text, offset);
  return Math.min(text.length, stop + (text.startsWith("\r\n", stop) ? 2 : 1));
}

/** The offset where the line above starts. `start` must be the start of a line, and not the first. */
export function previousLine(text: string, start: number): number {
  return lineStart(text, start - (text.endsWith("\r\n", start) ? 2 : 1));
}

/** The offset where the spaces and tabs directly before `offset` start. */
export function startOfBlanks(text: string, offset: number): number {
  while (text[offset - 1] === " " || text[offset - 1] === "\t") offset--;
  return offset;
}

/** The blanks before `offset`, if there is nothing else before it on its line. */
export function indentBefore(text: string, offset: number): string | undefined {
  const start = startOfBlanks(text, offset);
  return !start || isBreak(text[start - 1]) ? text.slice(start, offset) : undefined;
}

export function isBreak(char: string | undefined): boolean {
  return char === "\n" || char === "\r";
}

/** The first line ending in `text`, or `"\n"` if there is none. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** `text` with a line end after its last line, if that has none. */
export function terminated(text: string, eol: string): string {
  return !text || isBreak(text.at(-1)) ? text : text + eol;
}

/** The blanks that start the line of `offset`. */
export function indentOfLine(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))![0];
}

/** Replaces the range from `start` to `end` with `text`. */
export type Splice = [start: number, end: number, text: string];

/**
 * The part of `text` between `from` and `to`, after splices that do not overlap. Insertions at one
 * offset keep their order.
 */
export function spliced(text: string, splices: Splice[], from = 0, to = text.length): string {
  let result = "";
  for (const [start, end, inserted] of splices.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += text.slice(from, start) + inserted;
    from = end;
  }
  return result + text.slice(from, to);
}

/**
 * A binary search for the number of indexes below `length` for which `isBefore` is true. All of
 * those must come before the ones for which it is false.
 */
export function countBefore(length: number, isBefore: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
