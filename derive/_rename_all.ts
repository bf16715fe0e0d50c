/** serde's names for the ways to spell a key. */
export type Case =
  | "lowercase"
  | "UPPERCASE"
  | "PascalCase"
  | "camelCase"
  | "snake_case"
  | "SCREAMING_SNAKE_CASE"
  | "kebab-case"
  | "SCREAMING-KEBAB-CASE";

/** Spells `key` in `style`. The name of each style is an example of it, and is read as one. */
export function respell(key: string, style: Case): string {
  if (/Case/.test(style)) {
    return key.replace(/[_-]+(.)/g, (_, letter) => letter.toUpperCase())
      .replace(/./, (letter) => inCaseOf(style, letter));
  }
  const separator = /[_-]/.exec(style)?.[0];
  return inCaseOf(style, separator ? key.replace(/(?<=[a-z\d])(?=[A-Z])|[_-]/g, separator) : key);
}

function inCaseOf(style: string, text: string): string {
  return style < "a" ? text.toUpperCase() : text.toLowerCase();
}
