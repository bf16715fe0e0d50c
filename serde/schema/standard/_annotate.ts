// Copies the keyword `defaulted` and other metadata from a library's own schema to its JSON Schema.
// The converters of ArkType and Effect drop them, and Valibot's does so after a transform.
import { invalid } from "../../../core/_definition.ts";
import { type Dict, get, getOrAdd } from "../../../core/_objects.ts";
import { showPath } from "../../../core/error.ts";
import { conjunctsIn, eachSubschema, type Schema, type Subschema } from "../_keywords.ts";
import { joinMarks, LEFT_OUT, type Marks, marksFrom, refuseHiddenEnv } from "../_marks.ts";
import { valuesOf } from "../_types.ts";

/** One node of a library's schema, in terms that fit every library. */
export interface Outline<Node = unknown> {
  /** The user's metadata, the latest first. */
  metadata?: Dict[];
  /** The schemas that this one wraps. */
  wrapped?: Node[];
  /** The members of a union, or the sides of an intersection. */
  members?: Node[];
  /** The schemas that see the result of a transform, and not the input. */
  later?: Node[];
  properties?: [key: string, Node][];
  /** The schemas of a list's items, and of a record's values. */
  items?: Node[];
  entries?: Node[];
  /** Any other parts, such as a tuple's items and a record's keys. */
  others?: Node[];
  /** The one value that a literal takes. */
  literal?: unknown;
}

export interface Tree<Node = unknown> {
  root: Node;
  outline(node: Node): Outline<Node>;
}

/** Stops the walk of a lazy schema that builds a new one at each level. */
const MAX_NODES = 200_000;

function sameValueIn({ wrapped = [], members = [], later = [] }: Outline): unknown[] {
  return [...wrapped, ...members, ...later];
}

function childrenIn(outline: Outline): unknown[] {
  const { properties = [], items = [], entries = [], others = [] } = outline;
  return [
    ...sameValueIn(outline),
    ...properties.map(([, x]) => x),
    ...items,
    ...entries,
    ...others,
  ];
}

/** A secret that has no subschema of its own makes the nearest one around it secret. */
export function annotate(json: Schema, tree: Tree): void {
  const outlines = new Map<unknown, Outline>();
  const outlineOf = (node: unknown): Outline =>
    outlines.size > MAX_NODES
      ? invalid("a lazy schema is made anew without end; store it in a constant")
      : getOrAdd(outlines, node, () => tree.outline(node));
  const expand = conjunctsIn(json);
  const visited = new Map<Schema, Set<unknown>>();
  /** The keywords whose `env` has reached the JSON Schema, and the others with where they were. */
  const placed = new Set<unknown>();
  const hidden = new Map<unknown, string>();

  /** `nodes`, and all that `next` leads to from them. */
  function reach(nodes: unknown[], next: (outline: Outline) => unknown[] | undefined): Outline[] {
    const found = new Set(nodes);
    for (const node of found) for (const child of next(outlineOf(node)) ?? []) found.add(child);
    return [...found].map(outlineOf);
  }

  const keywordsIn = (outlines: Outline[]): unknown[] =>
    outlines.flatMap(({ metadata = [] }) => metadata.map(({ defaulted }) => defaulted))
      .filter((keyword) => keyword !== undefined);

  function mark(schema: Schema, marks: Marks): void {
    const { env, secret } = joinMarks([schema.defaulted ?? {}, marks]);
    if (env !== undefined || secret) schema.defaulted = { env, secret };
  }

  /** The subschemas that the value of `schema` may have to fit: its union's members too. */
  function alternativesIn(schema: Schema): Schema[] {
    const found = new Set(expand([schema]));
    for (const { anyOf = [], oneOf = [] } of found) {
      for (const member of expand([anyOf, oneOf].flat() as Subschema[])) found.add(member);
    }
    return [...found];
  }

  /** Whether `object` is the JSON Schema of another variant than the one with these `properties`. */
  function isOtherVariant(object: Schema, { properties = [] }: Outline): boolean {
    return properties.some(([key, node]) => {
      const literal = reach([node], (x) => x.wrapped).find((x) => "literal" in x);
      const values = expand([get(object.properties ?? {}, key) as Subschema]).map(valuesOf);
      return literal && values.some((allowed) => allowed && !allowed.includes(literal.literal));
    });
  }

  function visit(schema: Schema, node: unknown, path: string[]): void {
    const nodes = getOrAdd(visited, schema, () => new Set());
    if (nodes.has(node)) return;
    nodes.add(node);
    const marksIn = (outlines: Outline[]): Marks[] =>
      keywordsIn(outlines).map((keyword) => marksFrom(keyword, () => showPath(path)));

    function hide(nodes: unknown[]): void {
      const inside = reach(nodes, childrenIn);
      mark(schema, { secret: joinMarks(marksIn(inside)).secret });
      for (const keyword of keywordsIn(inside)) hidden.set(keyword, showPath(path));
    }

    function descend(child: unknown, targets: unknown[], ...keys: string[]): void {
      const schemas = targets.filter((x) => typeof x === "object" && !Array.isArray(x));
      for (const target of schemas) visit(target as Schema, child, [...path, ...keys]);
      if (!schemas.length) hide([child]);
    }

    const own = reach([node], (x) => x.wrapped);
    const whole = reach([node], sameValueIn);
    mark(schema, joinMarks(marksIn(own), marksIn(whole)));
    for (const keyword of keywordsIn(whole)) placed.add(keyword);
    const metadata = own.flatMap(({ metadata = [] }) => metadata).reverse();
    Object.assign(schema, { [LEFT_OUT]: Object.assign({}, ...metadata) });

    const alternatives = alternativesIn(schema);
    for (
      const outline of reach([node], ({ wrapped = [], members = [] }) => [...wrapped, ...members])
    ) {
      const { properties = [], items = [], entries = [], later = [], others = [] } = outline;
      const objects = properties.length
        ? alternatives.filter((x) => !isOtherVariant(x, outline))
        : [];
      for (const [key, child] of properties) {
        descend(child, objects.map((object) => get(object.properties ?? {}, key)), key);
      }
      for (const item of items) descend(item, alternatives.map((x) => x.items));
      for (const entry of entries) descend(entry, alternatives.map((x) => x.additionalProperties));
      hide([...later, ...others]);
    }
  }

  // What the converter made of the keyword may be a part of it, or ArkType 2's name for an object.
  (function clear(schema: Schema): void {
    delete schema.defaulted;
    eachSubschema(schema, clear);
  })(json);
  visit(json, tree.root, []);
  for (const [keyword, place] of hidden) {
    const marks = keyword as Marks;
    if (marks.env !== undefined && !placed.has(keyword)) refuseHiddenEnv(marks, place);
  }
}
