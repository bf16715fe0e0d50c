// Reads a parsed document by a type: turns each node into the data that its type expects, and
// reports each issue at its line and column.
import { begin, MAX_ISSUES } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import type { Bare, Impl, NodeReader, Reading } from "../../core/_impl.ts";
import { newIssue } from "../../core/_issue.ts";
import { hasRole, isUntyped, writtenAs } from "../../core/_kinds.ts";
import { read, write } from "../../core/_walk.ts";
import { bare, isWhole, writtenStruct } from "../../core/_wrappers.ts";
import { DefaultedError, type Issue } from "../../core/error.ts";
import { spellingsOf } from "../../derive/_struct.ts";
import { beginReading, firstAtEachPath, locatedError } from "../_begin.ts";
import { readBlank } from "../_blank.ts";
import type { ReadOptions } from "../_options.ts";
import { toText } from "../_text.ts";
import { fitInteger, fitIntegerStrictly } from "../_typed_text.ts";
import { type Document, faultAt, located, type Readable } from "./_document.ts";
import { rememberGenerated } from "./_generated.ts";
import { childOf, isNothing, Node } from "./_node.ts";
import { rootEntry } from "./_source_entry.ts";
import { remembering } from "./_origin.ts";

/** Implements `fromYaml`, `fromJsonc` and `fromToml`. */
export function readAs<D extends Document>(
  format: Readable<D>,
  type: unknown,
  input: string | Uint8Array,
  options?: ReadOptions,
): unknown {
  const action = `read ${format.name}`;
  const impl = firstArgument(type, action);
  const context = beginReading(action, options, {
    nonFinite: format.abilities?.nonFinite,
    ...format.options,
  });
  return readParsed(format, impl, format.parse(toText(input, context), context), context);
}

/** Reads a value to give to the caller: records each object's origin, and calls `onIssue`. */
export function readParsed(
  format: Readable<Document>,
  type: Impl,
  document: Document,
  context: Reading & ReadOptions,
): unknown {
  const reading = readingOf(document, context);
  if (reading.recovered) reading.moves = [];
  reading.nodes = remembering(reading.nodes!, { text: document.text, format });
  const value = readDocument(type, document, reading);
  reportRecovered(document, reading);
  return value;
}

/** The context for a new read of `document`, with the options of `context` and no issues yet. */
export function readingOf(document: Document, context: Reading): Reading {
  const recovered = context.recovered && [];
  return { ...context, path: [], issues: [], recovered, nodes: nodeReader(document) };
}

/** Reads a document by `type`. Every issue in the error gets its line and column. */
export function readDocument(type: Impl, document: Document, reading: Reading): unknown {
  const { root } = document;
  let issues: readonly Issue[];
  try {
    const value = root ? read(type, root, reading) : readBlank(type, reading);
    issues = reading.issues;
    if (!issues.length) {
      if (root && reading.recovered?.length) {
        rememberGenerated(rootEntry(root, type, value, reading));
      }
      return value;
    }
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    issues = error.issues;
  }
  throw locatedError(reading.action, located(document, firstAtEachPath(issues)));
}

/** Calls `onIssue` for each bad entry that `reading` has left out, in the order of the text. */
export function reportRecovered(document: Document, reading: Reading & ReadOptions): void {
  const issues = reading.recovered?.flatMap(({ issues }) => firstAtEachPath(issues)) ?? [];
  for (const issue of located(document, issues)) reading.onIssue!(issue);
}

type ReadScalar = (node: Node, type: Impl, context: Reading) => unknown;

/**
 * Turns a node into data for the type that reads it. `open` lets the type decide what a scalar is,
 * so YAML's `1.10` can be a string. `strict` goes by the scalar's spelling alone, for a union.
 */
export function nodeReader(document: Document): NodeReader {
  function byType(node: Node, type: Impl, context: Reading): unknown {
    const shape = bare(type);
    if (shape.kind === "union") {
      // YAML's ambiguous `0755` must be reported, even where the union could take it as a string.
      const numeric = numericMember(shape);
      if (numeric) byType(node, numeric, context);
      return node;
    }
    if (isNothing(node)) return dataForBareKey(type, context);
    const data = document.scalar(node, shape, context);
    return typeof data === "bigint" ? fitInteger(data, shape, context) : data;
  }

  function bySpelling(node: Node, type: Impl, context: Reading): unknown {
    const shape = bare(type);
    if (shape.kind === "union") return node;
    const data = document.scalar(node, undefined, context);
    return typeof data === "bigint" ? fitIntegerStrictly(data, shape, context) : data;
  }

  const openBy = (readScalar: ReadScalar): NodeReader["open"] => (data, type, context) => {
    if (!(data instanceof Node)) return data;
    const node = data.target ?? data;
    const isScalar = node.kind === "scalar";
    const { kind } = bare(type);
    if (kind === "absent") return node;
    if (kind === "optional" || kind === "nullable") {
      return isScalar && document.isNull(node) ? null : node;
    }
    if (kind === "union") return isScalar ? readScalar(node, type, context) : node;
    if (document.refuses?.(node, context)) return;
    if (isScalar) return readScalar(node, type, context);
    return node.children ? entriesFor(document, node, type, context) : node.entries;
  };

  const nodes = { open: openBy(byType), strict: { open: openBy(bySpelling) } };
  return document.reader?.(nodes) ?? nodes;
}

function numericMember(type: Impl): Bare | undefined {
  const shape = bare(type);
  if (writtenAs(shape) === "number") return shape;
  if (shape.kind === "union") return shape.members.map(numericMember).find(Boolean);
  return "inner" in shape ? numericMember(shape.inner) : undefined;
}

/**
 * The data for a YAML `key:` with no value. A struct gets its defaults, and a collection whose
 * default is empty is empty. Any other type gets `null`.
 */
function dataForBareKey(type: Impl, { action, nonFinite }: Reading): unknown {
  const writtenDefault = (): unknown => write(type, type.default(), begin(action, { nonFinite }));
  const shape = bare(type);
  if (hasRole(shape, "section") && !isUntyped(shape)) return isWhole(type) ? writtenDefault() : {};
  if (!hasRole(shape, "collection") || shape.kind === "tuple") return null;
  const data = writtenDefault() as object;
  return Object.keys(data).length ? null : data;
}

/** The children of a mapping that `type` reads. Reports its faults, such as a duplicate key. */
function entriesFor(document: Document, node: Node, type: Impl, context: Reading): unknown {
  for (const { key, kind, message, offset } of node.faults ?? []) {
    const fault = faultAt(offset, newIssue(kind, [...context.path, key], message));
    if (context.recovered) context.recovered.push({ issues: [fault] });
    else if (context.issues.length < MAX_ISSUES) context.issues.push(fault);
  }
  let entries = node.children!;
  // Under an `ignore` field, a duplicate key or an unknown tag is no error: the field is skipped.
  for (const field of writtenStruct(type)?.fields ?? []) {
    if (!field.ignore) continue;
    for (const key of spellingsOf(field)) {
      const child = childOf(node, key);
      if (!child || isReadable(document, child)) continue;
      entries = { ...entries };
      delete entries[key];
    }
  }
  return entries;
}

function isReadable(document: Document, place: Node): boolean {
  const node = place.target ?? place;
  if (node.faults?.length || document.refuses?.(node, begin("read"))) return false;
  return (node.entries ?? []).every((entry) => isReadable(document, entry));
}
