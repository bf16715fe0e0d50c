// Writes the template of a type: works out its sections, settings and notes, and prints those in a
// format's syntax.
import { firstArgument } from "../core/_definition.ts";
import { equal } from "../core/_equal.ts";
import type { Impl, Writing } from "../core/_impl.ts";
import { type Dict, isObject, isPlain, put } from "../core/_objects.ts";
import { inScope } from "../core/_provenance.ts";
import { attempt } from "../core/_trial.ts";
import { read, write } from "../core/_walk.ts";
import {
  bare,
  barePresent,
  conversionIn,
  isWhole,
  layersOf,
  requiresKeys,
  structIn,
} from "../core/_wrappers.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { hasSecrets, isSecret, isSecretKey, replaceSecrets, secret } from "../derive/_secrets.ts";
import { type Child, levelOf } from "../derive/_written.ts";
import { fields } from "../derive/fields.ts";
import { type Abilities, beginWriting } from "./_begin.ts";

/** How a format writes a template. No text that a method returns ends in a line end. */
export interface Syntax {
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
  /** Whether a section header with only comments under it reads as an empty mapping for `type`. */
  mayStandAlone(type: Impl): boolean;
  /** Adds an issue to `context` if the format cannot write `data`, as TOML cannot write `null`. */
  check?(data: unknown, context: Writing): void;
}

interface Setting {
  notes: string[];
  /** The setting's default as plain data, or `undefined` if it has none that can be shown. */
  data: unknown;
  /** The setting is required, so it is not commented out. */
  isRequired: boolean;
}

/**
 * A struct whose header is not commented out, so that each of its settings can be uncommented
 * alone.
 */
interface Section {
  notes: string[];
  parts: Map<string, Part>;
}

type Part = Setting | Section;

function isSection(part: Part): part is Section {
  return "parts" in part;
}

interface Outlined {
  part: Part;
  /**
   * The data that the template really has for this part, without its comments. It is used to check
   * that the enclosing section reads as its default.
   */
  data: unknown;
  /** The issues from writing the required settings in this part. */
  problems: Issue[];
}

function generates(type: Impl): boolean {
  return !type.isDefaulted(type.default());
}

/**
 * The placeholder for a required key, such as `""`. It is written without a schema's rules, since
 * `min(1)` would reject it.
 */
function placeholderOf(type: Impl, context: Writing): unknown {
  const shape = bare(type);
  const value = conversionIn(type) ? shape.default() : type.default();
  const { result, issues } = attempt(write, shape, value, context);
  if (!issues.length) return result;
  if (shape.kind === "union") return placeholderOf(shape.members[0], context);
  if (shape.kind === "enum") {
    return placeholderOf(shape.variants.get(Object(value)[shape.tag])!.form, context);
  }
  if (shape.kind === "tuple") return shape.items.map((item) => placeholderOf(item, context));
  if (shape.kind !== "struct") return write(shape, value, context);
  const required = shape.fields.filter((field) => field.required);
  return Object.fromEntries(required.map(({ name, type }) => [name, placeholderOf(type, context)]));
}

/** The placeholder for a required secret, whose default is `data`. */
function blankFor(data: unknown): unknown {
  if (typeof data === "number" || typeof data === "bigint") return 0;
  if (typeof data === "boolean") return false;
  return Array.isArray(data) ? [] : isPlain(data) ? {} : "";
}

function settingOf({ type, value, field }: Child, syntax: Syntax, context: Writing): Outlined {
  const isRequired = field ? !!field.required : requiresKeys(type);
  const isGenerated = generates(type);
  const isUnset = value === undefined && bare(type).kind === "absent";
  const shown = (type: Impl, value: unknown, context: Writing): unknown => {
    const own = conversionIn(type) ? type : bare(type);
    const data = isRequired
      ? placeholderOf(type, context)
      : isUnset
      ? undefined
      : write(own, value, context);
    syntax.check?.(data, context);
    return data;
  };
  const { result, issues } = attempt(shown, type, value, context);
  const typeOfData = context.isSecret ? secret(type) : type;
  const isHidden = hasSecrets(typeOfData, result);
  const data = isRequired
    ? replaceSecrets(typeOfData, result, blankFor)
    : isGenerated || isHidden || issues.length
    ? undefined
    : result;
  const notes = [...notesOf(type, field?.description), ...notesOnKeys(type)];
  if (isRequired) notes.push("Required.");
  else if (isGenerated) notes.push("Generated unless it is set.");
  else if (isHidden) notes.push(isSecret(typeOfData) ? "Secret." : "Its default has a secret.");
  else if (data === undefined) notes.push("Not set by default.");
  const part = { notes, data, isRequired };
  return {
    part,
    data: isRequired || isGenerated ? result : undefined,
    problems: isRequired ? issues : [],
  };
}

function sectionOf(child: Child, syntax: Syntax, context: Writing): Outlined | undefined {
  const { type, value, field } = child;
  if (!structIn(barePresent(type)) || !isObject(value) || field?.generate) return;
  const level = levelOf(type, value);
  if (level.kind !== "entries") return;
  const parts = new Map<string, Part>();
  const data: Dict = {};
  const problems: Issue[] = [];
  for (const [name, entry] of level.entries) {
    if (!entry.field || entry.field.ignore) continue;
    // The struct's own default gives this generated field a fixed value. An empty section would
    // generate another, so the struct is shown as one setting.
    if (generates(entry.type) && !generates(type)) return;
    const inner = outlineOf(entry, syntax, {
      ...context,
      path: [...context.path, name],
      isSecret: context.isSecret || isSecretKey(type, name),
    });
    parts.set(name, inner.part);
    put(data, name, inner.data);
    problems.push(...inner.problems);
  }
  const hasLines = [...parts.values()].some((part) => isSection(part) || part.isRequired);
  if (field && !hasLines && !syntax.mayStandAlone(type)) return;
  const { result, issues } = attempt(read, type, data, context);
  // `isWhole` is also true for a struct behind a schema's transform. But such a struct has a
  // default of its own only if its key is optional.
  const hasOwnDefault = isWhole(type) && !(conversionIn(type) && (field?.required ?? true));
  if (issues.length ? hasOwnDefault : !equal(type, result, value)) return;
  return { part: { notes: notesOf(type, field?.description), parts }, data, problems };
}

function outlineOf(child: Child, syntax: Syntax, context: Writing): Outlined {
  return sectionOf(child, syntax, context) ?? settingOf(child, syntax, context);
}

/** The outline of the whole template for `type`. `context` must have `keepDefaults` set. */
function outline(type: Impl, syntax: Syntax, context: Writing): Part {
  const { part, problems } = outlineOf({ type, value: type.default() }, syntax, context);
  if (problems.length) throw new DefaultedError(context.action, problems);
  const own = layersOf(type).find((layer) => layer.kind === "field");
  return { ...part, notes: [...linesOfProse(own?.options.description), ...part.notes] };
}

/** Every character that a format or a text editor may treat as the end of a comment's line. */
const LINE_END = /\r\n|[\n\v\f\r\x85\u2028\u2029]/g;
/** The characters that YAML or TOML forbids even in a comment. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\p{Cs}\ufeff\ufffe\uffff]/gu;

function linesOfProse(prose = ""): string[] {
  const text = prose.replace(LINE_END, "\n").replace(UNPRINTABLE, "\ufffd").trim();
  return text ? text.split("\n").map((line) => line.trimEnd()) : [];
}

/** A note that lists an enum's choices, spelled as in a file. Other types get none. */
function choicesOf(type: Impl): string[] {
  const shape = barePresent(type);
  const names = shape.kind === "enum" ? shape.names : shape;
  if (names.kind !== "literal" || names.spellings.size < 2) return [];
  const list = [...names.spellings.values()].map((name) => JSON.stringify(name)).join(", ");
  const isTagged = shape.kind === "enum" && !shape.external;
  return linesOfProse(`${isTagged ? `Its "${shape.tag}" is one` : "One"} of: ${list}.`);
}

function notesOf(type: Impl, description: string | undefined): string[] {
  return [...linesOfProse(description), ...choicesOf(type)];
}

/**
 * Notes on the keys of a struct that is shown as one setting, since its default may not show those
 * keys.
 */
function notesOnKeys(type: Impl): string[] {
  return fields(type).flatMap(({ written, type, description, required }) => {
    const notes = [...notesOf(type as Impl, description), ...required ? ["Required."] : []];
    const key = linesOfProse(`Its key ${JSON.stringify(written.join("."))}`).join(" ");
    return notes.map((note, index) => index ? "  " + note : `${key}: ${note}`);
  });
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
