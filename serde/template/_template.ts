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
  /** How far the parts of a section are indented. Without that, sections come after settings. */
  step: string;
  /** A key with its value, or with none for `undefined`. */
  setting(name: string, data: unknown): string;
  /** A document that is one setting. */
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
  return [...notes, ...part.live ? lines : commented(lines, syntax)];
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
    // Settings of one line stand together, and anything longer stands apart.
    const isParagraph = lines.length > 1 || isSection(part);
    const follows = body.length > 0 || !!open && !step && isSection(part);
    if (follows && (isParagraph || wasParagraph)) body.push("");
    for (const line of lines) body.push(line && step + line);
    wasParagraph = isParagraph;
  }
  return [...open?.split("\n") ?? [], ...body, ...close ? [close] : []];
}

/** The whole of a format's template function. */
export function templateAs(syntax: Syntax, type: unknown): string {
  const action = `write a ${syntax.name} template`;
  const context = beginWriting(action, { keepDefaults: true }, syntax.abilities);
  const impl = firstArgument(type, action);
  // A default must not be shown as some document has spelt it, password and all.
  const root = inScope({ kind: "isolated" }, () => outline(impl, syntax, context));
  return linesOf([], root, syntax).map((line) => line + "\n").join("");
}
