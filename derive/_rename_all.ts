import { invalid, wrongChoice } from "../core/_definition.ts";

/** serde's names for the ways to spell a key. The name of each is an example of it. */
const CASES = [
  "lowercase",
  "UPPERCASE",
  "PascalCase",
  "camelCase",
  "snake_case",
  "SCREAMING_SNAKE_CASE",
  "kebab-case",
  "SCREAMING-KEBAB-CASE",
] as const;

export type Case = typeof CASES[number];

/** Throws unless `style`, the value of `option`, is a case or is not given. */
export function checkCase(option: string, style: unknown): void {
  const problem = style && wrongChoice(option, style, CASES);
  if (problem) invalid(problem as string);
}

/** What `style` puts between words, if anything. */
export function separatorOf(style: Case): string | undefined {
  return /[_-]/.exec(style)?.[0];
}

export function respell(key: string, style: Case): string {
  const startsWithCapital = /^[A-Z]/.test(style);
  const inCase = (text: string): string =>
    startsWithCapital ? text.toUpperCase() : text.toLowerCase();
  if (style === "PascalCase" || style === "camelCase") {
    return key.replace(/[_-]+(.)/g, (_, letter) => letter.toUpperCase()).replace(/./, inCase);
  }
  const separator = separatorOf(style);
  return inCase(separator ? key.replace(/(?<=[a-z\d])(?=[A-Z])|[_-]/g, separator) : key);
}
