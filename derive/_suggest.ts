function simplify(key: string): string[] {
  return [...key.slice(0, 99).toLowerCase().replace(/[\s_-]/g, "")];
}

/** The number of letters to add, drop or change to get from `a` to `b`. */
function distance(a: string[], b: string[]): number {
  let row = [...[0, ...b].keys()];
  for (const letter of a) {
    let left = Infinity;
    row = row.map((above, j) =>
      left = Math.min(left + 1, above + 1, j ? row[j - 1] + +(letter !== b[j - 1]) : left)
    );
  }
  return row[b.length];
}

/** The message for an unknown key, with the nearest of `names` if one is near. */
export function unknownKey(key: string, names: Iterable<string>): string {
  let hint = "";
  let nearest = Math.min(3, key.length);
  for (const name of names) {
    const edits = distance(simplify(key), simplify(name));
    if (edits < nearest) {
      nearest = edits;
      hint = `, did you mean "${name}"?`;
    }
  }
  return "unknown key" + hint;
}
