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

/** The blanks before `offset`, if there is nothing else before it on its line. */
export function indentBefore(text: string, offset: number): string | undefined {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return !start || isBreak(text[start - 1]) ? text.slice(start, offset) : undefined;
}

export function isBreak(char: string | undefined): boolean {
  return char === "\n" || char === "\r";
}

/** The first line ending in `text`, or `"\n"` if there is none. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** The blanks that start the line of `offset`. */
export function indentOfLine(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))![0];
}

/** Replaces the range from `start` to `end` with `text`. */
export type Splice = [start: number, end: number, text: string];

/** `text` after splices that do not overlap. */
export function spliced(text: string, splices: Splice[]): string {
  let result = "";
  let done = 0;
  for (const [start, end, inserted] of splices.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += text.slice(done, start) + inserted;
    done = end;
  }
  return result + text.slice(done);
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
