// Changes to a text by offset. No TOML text holds a control character, so two of them can mark the
// places where blank lines have to be settled once all changes are in.

/** Marks where lines were removed. The blank lines above and below do not add up. */
export const GONE = "\x01";
/** Marks where a blank line is wanted, unless the text starts or ends there. */
export const APART = "\x02";

/** What comes first, of things that are inserted at one offset. */
export const Rank = { pair: 0, sectionAfter: 1, sectionBefore: 2, line: 3 } as const;

interface Splice {
  start: number;
  end: number;
  text: string;
  rank: number;
}

// deno-lint-ignore no-control-regex
const MARK = /[\x01\x02]/g;

/** Whether the character at `offset` is a blank, a line end or a mark. */
function isVoid(text: string, offset: number): boolean {
  return text.charCodeAt(offset) <= 32;
}

/** Replaces each run of marks and blank lines with the longest run of blank lines that was in it. */
function settle(text: string, eol: string): string {
  let result = "";
  let done = 0;
  for (const { index } of text.matchAll(MARK)) {
    if (index < done) continue;
    let start = index;
    for (let at = index - 1; at >= done && isVoid(text, at); at--) {
      if (at === 0 || text[at - 1] === "\n") start = at;
    }
    let end = index + 1;
    for (let at = end; isVoid(text, at); at++) if (!" \t\r".includes(text[at])) end = at + 1;
    const seam = text.slice(start, end);
    const runs = seam.split(MARK);
    const longest = runs.reduce((best, run) => run.length > best.length ? run : best);
    const between = longest || (seam.includes(APART) ? eol : "");
    result += text.slice(done, start);
    result += start === 0 ? runs[0] : end === text.length ? runs.at(-1) : between;
    done = end;
  }
  return result + text.slice(done);
}

/** Changes that do not overlap, collected in any order. */
export class Splices {
  private readonly list: Splice[] = [];

  replace(start: number, end: number, text: string): void {
    this.list.push({ start, end, text, rank: Rank.line });
  }

  insert(offset: number, text: string, rank: number): void {
    if (text) this.list.push({ start: offset, end: offset, text, rank });
  }

  /** The range of `source` from `from` to `to`, with the changes made. */
  apply(source: string, from: number, to: number, eol: string): string {
    this.list.sort((a, b) => a.start - b.start || a.end - b.end || a.rank - b.rank);
    let result = "";
    for (const { start, end, text } of this.list) {
      result += source.slice(from, start) + text;
      from = end;
    }
    return settle(result + source.slice(from, to), eol);
  }
}
