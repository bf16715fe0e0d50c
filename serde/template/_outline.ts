// What a template holds, in any format.
import { equal } from "../../core/_equal.ts";
import type { Impl, Writing } from "../../core/_impl.ts";
import { type Dict, isObject, put } from "../../core/_objects.ts";
import { attempt } from "../../core/_trial.ts";
import { read, write } from "../../core/_walk.ts";
import {
  bare,
  barePresent,
  conversionIn,
  isWhole,
  layersOf,
  requiresKeys,
  structIn,
} from "../../core/_wrappers.ts";
import { DefaultedError, type Issue } from "../../core/error.ts";
import { type Child, levelOf } from "../../derive/_written.ts";
import { fields } from "../../derive/fields.ts";

export interface Setting {
  notes: string[];
  /** Its default, or `undefined` if it has none that can be shown. */
  data: unknown;
  /** It is required, and so not commented out. */
  live: boolean;
}

/** A struct whose header is live, so that each of its settings can be uncommented alone. */
export interface Section {
  notes: string[];
  parts: Map<string, Part>;
}

export type Part = Setting | Section;

/** What a format can say. */
export interface Limits {
  /** Whether a header with nothing but comments under it is an empty mapping to `type`. */
  mayStandAlone(type: Impl): boolean;
  /** Records why `data` cannot be written, if there is a reason. */
  check?(data: unknown, context: Writing): void;
}

export function isSection(part: Part): part is Section {
  return "parts" in part;
}

interface Outlined {
  part: Part;
  /** What stands for it in the test of whether its section reads as the default. */
  data: unknown;
  /** Why what is live in it cannot be written. */
  problems: Issue[];
}

function generates(type: Impl): boolean {
  return !type.isDefaulted(type.default());
}

/** The default of a required key is a blank to fill in, which a schema's own rules may refuse. */
function blankOf(type: Impl, context: Writing): unknown {
  const shape = bare(type);
  const value = conversionIn(type) ? shape.default() : type.default();
  const { result, issues } = attempt(write, shape, value, context);
  if (!issues.length) return result;
  if (shape.kind === "union") return blankOf(shape.members[0], context);
  if (shape.kind === "enum") {
    return blankOf(shape.variants.get(Object(value)[shape.tag])!.form, context);
  }
  if (shape.kind === "tuple") return shape.items.map((item) => blankOf(item, context));
  if (shape.kind !== "struct") return write(shape, value, context);
  const required = shape.fields.filter((field) => field.required);
  return Object.fromEntries(required.map(({ name, type }) => [name, blankOf(type, context)]));
}

function settingOf({ type, value, field }: Child, limits: Limits, context: Writing): Outlined {
  const live = field ? !!field.required : requiresKeys(type);
  const isGenerated = generates(type);
  const isUnset = value === undefined && bare(type).kind === "absent";
  const shown = (type: Impl, value: unknown, context: Writing): unknown => {
    const own = conversionIn(type) ? type : bare(type);
    const data = live ? blankOf(type, context) : isUnset ? undefined : write(own, value, context);
    limits.check?.(data, context);
    return data;
  };
  const { result, issues } = attempt(shown, type, value, context);
  const data = live || !isGenerated && !issues.length ? result : undefined;
  const notes = [...notesOf(type, field?.description), ...notesOnKeys(type)];
  if (live) notes.push("Required.");
  else if (isGenerated) notes.push("Generated unless it is set.");
  else if (data === undefined) notes.push("Not set by default.");
  const part = { notes, data, live };
  return { part, data: live || isGenerated ? result : undefined, problems: live ? issues : [] };
}

function sectionOf(child: Child, limits: Limits, context: Writing): Outlined | undefined {
  const { type, value, field } = child;
  if (!structIn(barePresent(type)) || !isObject(value) || field?.generate) return;
  const level = levelOf(type, value);
  if (level.kind !== "entries") return;
  const parts = new Map<string, Part>();
  const data: Dict = {};
  const problems: Issue[] = [];
  for (const [name, entry] of level.entries) {
    if (!entry.field || entry.field.ignore) continue;
    // A default of the whole fixes what the field alone would make anew.
    if (generates(entry.type) && !generates(type)) return;
    const inner = outlineOf(entry, limits, { ...context, path: [...context.path, name] });
    parts.set(name, inner.part);
    put(data, name, inner.data);
    problems.push(...inner.problems);
  }
  const hasLines = [...parts.values()].some((part) => isSection(part) || part.live);
  if (field && !hasLines && !limits.mayStandAlone(type)) return;
  const { result, issues } = attempt(read, type, data, context);
  // What a schema transforms is whole too, but has no default of its own unless it may be missing.
  const hasOwnDefault = isWhole(type) && !(conversionIn(type) && (field?.required ?? true));
  if (issues.length ? hasOwnDefault : !equal(type, result, value)) return;
  return { part: { notes: notesOf(type, field?.description), parts }, data, problems };
}

function outlineOf(child: Child, limits: Limits, context: Writing): Outlined {
  return sectionOf(child, limits, context) ?? settingOf(child, limits, context);
}

/** The root of the template of `type`. `context` has to keep defaults. */
export function outline(type: Impl, limits: Limits, context: Writing): Part {
  const { part, problems } = outlineOf({ type, value: type.default() }, limits, context);
  if (problems.length) throw new DefaultedError(context.action, problems);
  const own = layersOf(type).find((layer) => layer.kind === "field");
  return { ...part, notes: [...linesOfProse(own?.options.description), ...part.notes] };
}

/** What any format, or an editor that shows it, may take for the end of a comment's line. */
const LINE_END = /\r\n|[\n\v\f\r\x85\u2028\u2029]/g;
/** What YAML or TOML does not allow even in a comment. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\p{Cs}\ufeff\ufffe\uffff]/gu;

export function linesOfProse(prose = ""): string[] {
  const text = prose.replace(LINE_END, "\n").replace(UNPRINTABLE, "\ufffd").trim();
  return text ? text.split("\n").map((line) => line.trimEnd()) : [];
}

/** The names of an enum, as a file has them. */
function choicesOf(type: Impl): string[] {
  const shape = barePresent(type);
  const names = shape.kind === "enum" ? shape.names : shape;
  if (names.kind !== "literal" || names.spellings.size < 2) return [];
  const list = [...names.spellings.values()].map((name) => JSON.stringify(name)).join(", ");
  const isTagged = shape.kind === "enum" && !shape.external;
  return linesOfProse(`${isTagged ? `Its "${shape.tag}" is one` : "One"} of: ${list}.`);
}

export function notesOf(type: Impl, description: string | undefined): string[] {
  return [...linesOfProse(description), ...choicesOf(type)];
}

/** For a struct that is one setting: the keys that it takes, which its default may not show. */
export function notesOnKeys(type: Impl): string[] {
  return fields(type).flatMap(({ written, type, description, required }) => {
    const notes = [...notesOf(type as Impl, description), ...required ? ["Required."] : []];
    const key = linesOfProse(`Its key ${JSON.stringify(written.join("."))}`).join(" ");
    return notes.length
      ? [`${key}: ${notes[0]}`, ...notes.slice(1).map((note) => "  " + note)]
      : [];
  });
}
