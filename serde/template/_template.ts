// Prints the outline of a template in a format's syntax.
import { firstArgument } from "../../core/_definition.ts";
import { inScope } from "../../core/_provenance.ts";
import { type Abilities, beginWriting } from "../_begin.ts";
import { isSection, type Limits, outline, type Part, type Section } from "./_outline.ts";

/** How a format writes a template. No text that a method returns ends in a line end. */
export interface Syntax extends Limits {
  name: string;
  abilities?: Abilities;
  /** What starts a comment that runs to the end of its line. */
  comment: string;
  /**
   * The indentation of a section's content. If it is empty, as in TOML, a section's settings are
   * written before its subsections.
   */
  step: string;
  /** Prints a key with its value, or the key alone if `data` is `undefined`. */
  setting(name: string, data: unknown): string;
  /** Prints a whole document that is a single value, such as a list. */
  document(data: unknown): string;
  /** The lines that open and close the section at `path`, the root included. */
  brackets(path: string[]): [open?: string, close?: string];
}

function commented(lines: string[], { comment }: Syntax): string[] {
  return lines.map((line) => line ? `${comment} ${line}` : comment);
}

function linesOf(path: string[], part: Part, syntax: Syntax): string[] {
  const notes = commented(part.notes, syntax);
  if (isSection(part)) {
    const gap = notes.length && !path.length ? [""] : [];
    return [...notes, ...gap, ...linesOfSection(path, part, syntax)];
  }
  const text = path.length ? syntax.setting(path.at(-1)!, part.data) : syntax.document(part.data);
  const lines = text ? text.split("\n") : [];
  return [...notes, ...part.isRequired ? lines : commented(lines, syntax)];
}

function linesOfSection(path: string[], { parts }: Section, syntax: Syntax): string[] {
  const [open, close] = syntax.brackets(path);
  const step = open ? syntax.step : "";
  const ordered = [...parts];
  if (!syntax.step) ordered.sort(([, a], [, b]) => +isSection(a) - +isSection(b));
  const body: string[] = [];
  let wasParagraph = false;
  for (const [name, part] of ordered) {
    const lines = linesOf([...path, name], part, syntax);
    // One-line settings follow each other directly. Anything longer gets a blank line before and
    // after it.
    const isParagraph = lines.length > 1 || isSection(part);
    const follows = body.length > 0 || !!open && !step && isSection(part);
    if (follows && (isParagraph || wasParagraph)) body.push("");
    for (const line of lines) body.push(line && step + line);
    wasParagraph = isParagraph;
  }
  return [...open?.split("\n") ?? [], ...body, ...close ? [close] : []];
}

/** Implements `yamlTemplate`, `jsoncTemplate` and `tomlTemplate`. */
export function templateAs(syntax: Syntax, type: unknown): string {
  const action = `write a ${syntax.name} template`;
  const context = beginWriting(action, { keepDefaults: true }, syntax.abilities);
  const impl = firstArgument(type, action);
  // Without an isolated scope, a transformed default could be written with the input from an
  // earlier read, such as a URL that contains a password.
  const root = inScope({ kind: "isolated" }, () => outline(impl, syntax, context));
  return linesOf([], root, syntax).map((line) => line + "\n").join("");
}
