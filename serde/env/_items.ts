// The items of a list that is written as `a,b`. Quotes work as in CSV, where a backslash is an
// ordinary character: `"C:\new,1",b` has no line break in it.

/** The index of the quote that closes the one at `start`, or -1. A doubled quote closes nothing. */
function closingQuote(text: string, start: number): number {
  let index = text.indexOf('"', start + 1);
  while (index >= 0 && text[index + 1] === '"') index = text.indexOf('"', index + 2);
  return index;
}

/**
 * The items of `text`, trimmed but with their quotes, or `undefined` if a quote is not closed.
 * Empty items at the end are dropped, unless a tuple of that `length` needs them.
 */
export function splitItems(text: string, length = 0): string[] | undefined {
  const items = [];
  const openingQuote = /\s*"/y;
  for (let start = 0; start <= text.length;) {
    openingQuote.lastIndex = start;
    const isQuoted = openingQuote.test(text);
    const close = isQuoted ? closingQuote(text, openingQuote.lastIndex - 1) : start;
    if (close < 0) return;
    const comma = text.indexOf(",", close);
    const end = comma < 0 ? text.length : comma;
    // Whoever wrote `"a\"b,c"` meant one item, and would get two.
    if (isQuoted && text[close - 1] === "\\" && text.slice(close + 1, end).trim()) return;
    items.push(text.slice(start, end).trim());
    start = end + 1;
  }
  while (items.length > length && items.at(-1) === "") items.pop();
  return items;
}

/** What is between the quotes of `item`, if all of it is. In `"Al" <al@a.org>` they are text. */
export function unquoted(item: string): string | undefined {
  const isQuoted = item.startsWith('"') && closingQuote(item, 0) === item.length - 1;
  return isQuoted ? item.slice(1, -1).replaceAll('""', '"') : undefined;
}
