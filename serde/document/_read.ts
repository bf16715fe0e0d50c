import { type Context, read } from "../../core/_context.ts";
import { resolved } from "../../core/_definition.ts";
import type { Impl } from "../../core/_impl.ts";
import { DefaultedError, type Issue } from "../../core/error.ts";
import { readBlank } from "../_blank.ts";
import { errorAt, locate } from "./_locate.ts";
import { isNothing, Node } from "./_node.ts";
import type { Patch } from "./_patch.ts";

/** A parsed text. It has no `root` if there is nothing in it but comments. */
export interface Document {
  text: string;
  root: Node | undefined;
  /** Resolves a scalar for `type`. */
  scalar(node: Node, type: Impl, context: Context): unknown;
  /** Whether a scalar is a null. */
  isNull(node: Node): boolean;
  /** Records why a node cannot be read at all, if there is such a reason. */
  refuses?(node: Node, context: Context): boolean;
}

/** A format whose texts can be updated in place. */
export interface Editable<D extends Document> {
  parse(text: string, context: Context): D;
  /** Applies `patch` to the root. With `mayBeBlank`, nothing need be left of an empty mapping. */
  edit(document: D, patch: Patch, mayBeBlank: boolean, context: Context): string;
}

/** One level of `data`, as `type` needs it. Children stay nodes until their own type is known. */
function adapt(document: Document, data: unknown, type: Impl, context: Context): unknown {
  if (!(data instanceof Node)) return data;
  const node = data.target ?? data;
  if (type.members && node.kind === "scalar" && !context.exact) {
    // A number that is in doubt must not pass for text because the union also takes that.
    const numeric = numericMember(type);
    if (numeric) document.scalar(node, numeric, context);
  }
  if (type.resolve || type.members || type.kind === "absent") return node;
  if (type.kind === "optional" || type.kind === "nullable") {
    return node.kind === "scalar" && document.isNull(node) ? null : node;
  }
  if (document.refuses?.(node, context)) return;
  if (node.kind !== "scalar") return node.children ?? node.entries;
  if (isNothing(node) && !context.exact) return forNothing(type, context);
  return document.scalar(node, type, context);
}

function numericMember(type: Impl): Impl | undefined {
  const { kind, members, inner } = type = resolved(type);
  if (/^(number|integer|bigint)$/.test(kind)) return type;
  return (members ?? (inner ? [inner] : [])).map(numericMember).find(Boolean);
}

/** A key with nothing after it is a struct's defaults, or a collection that is empty by default. */
function forNothing(type: Impl, context: Context): unknown {
  if (type.slots && !type.whole) return {};
  if (!type.slots && !type.item && !type.rest) return null;
  const data = type.encode(type.default(), { ...context, copying: true });
  return type.slots || !Object.keys(data as object).length ? data : null;
}

export function readingContext(document: Document, context: Context): Context {
  return { ...context, path: [], issues: [], adapt: adapt.bind(null, document) };
}

/** Reads a document by `type`. Every issue gets its line and column. */
export function readDocument(type: Impl, document: Document, context: Context): unknown {
  const { text, root } = document;
  let issues: readonly Issue[];
  try {
    const reading = readingContext(document, context);
    const value = root ? read(type, root, reading) : readBlank(type, reading);
    issues = reading.issues;
    if (!issues.length) return value;
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    issues = error.issues;
  }
  throw errorAt(text, context, locate(root, issues));
}
