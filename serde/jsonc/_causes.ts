/** What people type or paste from other languages, by how the text starts where parsing stops. */
const CAUSES: [RegExp, string][] = [
  [/^```/, "a Markdown fence; remove it"],
  [/^(<{7}|={7}|>{7})/, "the marker of a merge conflict"],
  [/^['`]/, "single quotes or backticks; use double quotes"],
  [/^[\u2018-\u201f]/, "typographic quotes; use plain double quotes"],
  [/^[\u00a0\u2000-\u200d\u202f\u3000\ufeff]/, "a no-break or invisible space; use a plain one"],
  [/^#/, "a comment starts with // here"],
  [/^[\p{L}\d_$][\p{L}\d_$.-]*[ \t]*:(?!\/)/u, "a key without quotes; use double quotes"],
  [/^[-+]?(NaN|Infinity)\b/, "JSON has no NaN or Infinity"],
  [/^(undefined|None|nil|NULL|Null)\b/, "a missing value is null"],
  [/^(True|False|TRUE|FALSE)\b/, "true and false are in lower case"],
  [/^(\+\.?\d|-?\.\d)/, "a number starts with a digit, after any minus"],
];

/** The likely cause of the parser's `complaint` at `offset`. It quotes nothing of the text. */
export function causeAt(text: string, offset: number, complaint: string): string {
  if (/^invalid (escape|unicode)/.test(complaint)) return `${complaint}; write a backslash twice`;
  if (/(^|[^\d.])0$/.test(text.slice(Math.max(0, offset - 2), offset))) {
    if (/^[\dxob]/i.test(text[offset] ?? "")) return "a number is decimal, with no leading zero";
  }
  const rest = text.slice(offset, offset + 200);
  return CAUSES.find(([pattern]) => pattern.test(rest))?.[1] ??
    (complaint === "invalid symbol" && /^\p{L}/u.test(rest) ? "text without quotes" : complaint);
}
