// Reads a file through the option `expand`, so that `port: ${PORT}` is the number 8080.
//
// One load asks `expand` once for each string, and keeps the answers. A write reads the text and its
// edited versions many times, and uses those answers alone, so a value cannot change while it runs.
import { fail, type Path } from "../../core/_context.ts";
import type { Impl, Move, NodeReader, Reading } from "../../core/_impl.ts";
import { classOf, type Dict, getOrAdd, isPlain } from "../../core/_objects.ts";
import { inScope } from "../../core/_provenance.ts";
import { bare, barePresent } from "../../core/_wrappers.ts";
import { beginReading } from "../../serde/_begin.ts";
import { PathNode } from "../../serde/_path_node.ts";
import type { Document, Editable } from "../../serde/document/_document.ts";
import { isNothing, Node, pathOf } from "../../serde/document/_node.ts";
import { nodeReader, readDocument, readingOf } from "../../serde/document/_read.ts";
import { Entry, entryReader } from "../../serde/env/_entries.ts";
import { trimmedFor } from "../../serde/env/_values.ts";
import type { Model } from "../_place.ts";
import type { Expanded } from "../layer.ts";

export type Expand = (text: string, path: readonly (string | number)[]) => string;

/** What `expand` made of a string: its expansion, or why there is none. */
type Answer = { text: string } | { problem: string };

/** The answer for the string `node`, read at `path`, or `undefined` if it is read as it is. */
type FindAnswer = (node: Node, path: Path) => Answer | undefined;

/** One place where a type has read a node. Through YAML's aliases, a node can have several. */
export interface Use {
  node: Node;
  /** Where it was read. For a key that a migration has moved, that is the new path. */
  path: Path;
  type: Impl;
  value?: unknown;
  /** The type has read it, and has refused it. */
  isBad?: boolean;
  /** The text that `expand` gave for it, if that differs from its own. */
  expansion?: string;
}

/** What one read of a document has come upon. */
export interface Uses {
  uses: Use[];
  moves: Move[];
}

/** The answers that `expand` gave for the strings of one text. */
export class Expansions implements Expanded, Uses {
  readonly uses: Use[];
  readonly moves: Move[];
  /** The document, which every later read expands by the answers that are kept here. */
  readonly document: Document;
  /** The strings of the text that `expand` changed or threw for. */
  readonly changed: Set<string> = new Set();
  readonly #byPath = new Map<string, Answer | undefined>();
  readonly #byKey = new Map<string, Answer | undefined>();

  /** Reads `document`. A string that `earlier` has at the same path keeps its answer from there. */
  constructor(
    readonly expand: Expand,
    readonly model: Model,
    readonly format: Editable<Document>,
    document: Document,
    earlier?: Expansions,
  ) {
    const ask: FindAnswer = (node, path) => {
      const id = JSON.stringify([node.text, path]);
      const known = earlier && earlier.#byPath.has(id) && !this.#byPath.has(id) ? earlier : this;
      const answer = known.#byPath.has(id)
        ? known.#byPath.get(id)
        : callExpand(expand, node.text, withMainKeys(model.overrides, path));
      this.#byPath.set(id, answer);
      if (answer) this.changed.add(node.text);
      for (const key of lookupKeysOf(node, path)) {
        if (!this.#byKey.has(key)) this.#byKey.set(key, answer);
      }
      return answer;
    };
    ({ uses: this.uses, moves: this.moves } = usesIn(model, format, document, ask));
    this.document = expanding(format, document, this.find);
  }

  /** The kept answer for a string of this text, or of an edited version in which it has moved. */
  readonly find: FindAnswer = (node, path) => {
    if (!this.changed.has(node.text)) return;
    return this.#byKey.get(lookupKeysOf(node, path).find((key) => this.#byKey.has(key))!);
  };
}

/**
 * The keys under which a string's answer is kept, the most exact first. One text may have other
 * answers in other places, as "./x" has for a folder and for a name. An edit changes the place in
 * the text, and a read of one entry by itself has only a part of the path.
 */
function lookupKeysOf(node: Node, path: Path): string[] {
  const place = pathOf(node);
  return [{ place, path }, { place }, { path }, { shape: withoutIndexes(place) }, {}]
    .map((where) => JSON.stringify([node.text, where]));
}

/** A path that is the same for every item of a list: `servers.0.url` for `servers.3.url`. */
export function withoutIndexes(path: Path): Path {
  return path.map((key) => typeof key === "number" ? 0 : key);
}

function callExpand(expand: Expand, text: string, path: Path): Answer | undefined {
  let result: unknown;
  try {
    result = expand(text, path);
  } catch (error) {
    // Unlike other callbacks' messages this one is shown, since it names the missing variable.
    const { message = error } = Object(error);
    return { problem: `cannot be expanded: ${String(message)}` };
  }
  if (typeof result === "string") return result === text ? undefined : { text: result };
  // A promise is abandoned, so keep its rejection from ending the program as unhandled.
  if (result instanceof Promise) result.catch(() => {});
  return { problem: `"expand" must return a string, and returned ${classOf(result)}` };
}

const pathNodes = /* @__PURE__ */ new WeakMap<Impl, PathNode>();

export function pathNodeOf(type: Impl): PathNode {
  return getOrAdd(pathNodes, type, () => PathNode.of(type));
}

/** `path` with each alias replaced by its field's key, so that both spellings expand alike. */
function withMainKeys(root: Impl, path: Path): Path {
  let node = pathNodeOf(root);
  return path.map((key) => {
    const main = typeof key === "string" && node.declared(key)?.key;
    node = node.under(String(key));
    return main || key;
  });
}

/** Reads a document as a layer, and lists the nodes that were read, outer ones first. */
export function usesIn(
  { overrides: type, unknownKeys }: Model,
  format: Editable<Document>,
  document: Document,
  find: FindAnswer,
): Uses {
  const uses: Use[] = [];
  const byNode = new Map<unknown, Use>();
  const byPath = new Map<string, Use[]>();

  function record(node: Node, type: Impl, { path }: Reading): Use {
    // A union's members, and the types inside `optional`, each open the same node.
    const here = getOrAdd(byPath, JSON.stringify(path), () => []);
    let use = here.find((use) => use.node === node);
    if (!use) {
      use = { node, path: [...path], type };
      here.push(use);
      uses.push(use);
    }
    // Of a union's members, the one that fits is tried last.
    use.type = type;
    byNode.set(node, use);
    return use;
  }

  const recording = (nodes: NodeReader): NodeReader => ({
    open(data, type, context) {
      if (!(data instanceof Node)) return nodes.open(data, type, context);
      const use = record(data, type, context);
      const answer = isString(format, document, data, type, context) &&
        find(data.target ?? data, context.path);
      if (answer && "text" in answer) use.expansion = answer.text;
      return nodes.open(data, type, context);
    },
    note(node, value) {
      const use = byNode.get(node);
      if (use) Object.assign(use, { value, isBad: value === undefined });
    },
    strict: nodes.strict && recording(nodes.strict),
  });

  const { nonFinite } = format.abilities ?? {};
  const context = beginReading("read", { unknownKeys, onIssue() {} }, { nonFinite });
  const nodes = recording(nodeReader(expanding(format, document, find)));
  const reading = { ...readingOf(document, context), nodes, moves: [] };
  inScope({ kind: "isolated" }, () => readDocument(type, document, reading));
  return { uses, moves: reading.moves };
}

/** Whether the format reads `place` as a string. In YAML that depends on the type, as for `1.10`. */
function isString(
  format: Editable<Document>,
  document: Document,
  place: Node,
  type: Impl,
  context: Reading,
): boolean {
  const node = place.target ?? place;
  // A date of TOML's own is read as text too.
  if (node.kind !== "scalar" || isNothing(node) || !node.quote && format.abilities?.dates) {
    return false;
  }
  const quiet = { ...context, issues: [] };
  const shape = barePresent(type);
  return !document.refuses?.(node, quiet) &&
    typeof document.scalar(node, shape.kind === "union" ? undefined : shape, quiet) === "string";
}

/** `document`, in which each string that has an answer is read as a variable with that text is. */
export function expanding(
  format: Editable<Document>,
  document: Document,
  find: FindAnswer,
  unescape: (data: unknown) => unknown = (data) => data,
): Document {
  const answerFor = (node: unknown, type: Impl, path: Path, context: Reading): Answer | undefined =>
    node instanceof Node && isString(format, document, node, type, context)
      ? find(node.target ?? node, path)
      : undefined;

  /** Drops the keys that expand to nothing and take no string: `PORT=` does not set a port. */
  function withoutUnset(children: Dict, type: Impl, context: Reading): Dict {
    const isSet = ([key, child]: [string, unknown]): boolean => {
      const declared = pathNodeOf(type).under(key);
      if (!declared.isUnsetBy("") || declared.isRetired || declared.has(isPlainData)) return true;
      const [childType] = declared.types;
      const answer = answerFor(child, childType, [...context.path, key], context);
      return !answer || !("text" in answer) || trimmedFor(declared, answer.text) !== "";
    };
    return Object.fromEntries(Object.entries(children).filter(isSet));
  }

  const reader = (nodes: NodeReader, variables: NodeReader): NodeReader => ({
    open(data, type, context) {
      if (data instanceof Entry) return variables.open(data, type, context);
      const answer = answerFor(data, type, context.path, context);
      if (answer && "problem" in answer) return fail(context, answer.problem);
      if (answer) {
        return variables.open(Entry.of(trimmedFor(pathNodeOf(type), answer.text)), type, context);
      }
      const opened = nodes.open(data, type, context);
      const hasKeys = data instanceof Node && isPlain(opened) && !isPlainData(bare(type));
      return hasKeys ? withoutUnset(opened, type, context) : unescape(opened);
    },
    strict: nodes.strict && reader(nodes.strict, variables.strict!),
  });

  function isExpanded(data: unknown): boolean {
    if (!(data instanceof Node)) return isPlain(data) && Object.values(data).some(isExpanded);
    const node = data.target ?? data;
    return node.entries ? node.entries.some(isExpanded) : !!find(node, pathOf(node));
  }

  return { ...document, reader: (nodes) => reader(nodes, entryReader()), isExpanded };
}

function isPlainData({ kind }: Impl): boolean {
  return kind === "plain";
}
