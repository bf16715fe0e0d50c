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
