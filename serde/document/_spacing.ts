/**
 * Deals out the blank lines between the entries of one collection. A gap goes with the entry below
 * it, but it is there to part two entries: none is doubled, and none comes first.
 */
export class Spacing {
  /** The gap of entries that are gone. */
  #vacant = "";
  /** The gap of the entry that is now first, for the one that was. */
  #spare: string | undefined;

  /** Takes note of blank lines that have lost their entry. */
  leave(gap: string): void {
    this.#vacant = longer(this.#vacant, gap);
  }

  /** The blank lines for the next entry, which had `gap` above it at `index`, if it is old. */
  next(gap: string, index?: number): string {
    gap = longer(this.#vacant, gap);
    this.#vacant = "";
    if (this.#spare !== undefined) return index === 0 ? longer(gap, this.#spare) : gap;
    this.#spare = gap;
    return "";
  }
}

function longer(a: string, b: string): string {
  return a.length > b.length ? a : b;
}
