// The three values that stand for structure, and how a string keeps apart from them.
const RESERVED = /^\\*(null|\[\]|\{\})$/;

export function escapeValue(text: string): string {
  return RESERVED.test(text) ? "\\" + text : text;
}

export function unescapeValue(text: string): string {
  return text[0] === "\\" && RESERVED.test(text) ? text.slice(1) : text;
}

/** Whether `text` says no more than that a list or an object is there. */
export function isEmptyMark(text: string): boolean {
  return text === "{}" || text === "[]";
}
