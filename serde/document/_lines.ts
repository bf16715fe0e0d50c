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

/** The line end that `text` uses. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** The blanks that start the line of `offset`. */
export function indentOfLine(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))![0];
}
