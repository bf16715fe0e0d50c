// Reads the keywords of a JSON Schema: its subschemas, its `$ref`s, and the conditions that the
// import does not model.
import { invalid } from "../../core/_definition.ts";
import { type Dict, get, isPlain } from "../../core/_objects.ts";

/** The keywords of a JSON Schema, drafts 4 to 2020-12, that the import looks at. */
export interface Schema {
  [keyword: string]: unknown;
  type?: string | string[];
  enum?: unknown[];
  properties?: Record<string, Subschema>;
  patternProperties?: Record<string, Subschema>;
  additionalProperties?: Subschema;
  required?: string[];
  items?: Subschema | Subschema[];
  allOf?: Subschema[];
  anyOf?: Subschema[];
}

export type Subschema = Schema | boolean | undefined;

/** Stands for the target of a remote or dynamic `$ref`, which might say anything. */
const UNRESOLVED: Schema = {};

const HOLDS_DATA = /^(default|enum|const|examples)$/;
const HOLDS_NAMES =
  /^(properties|patternProperties|definitions|\$defs|dependencies|dependentSchemas)$/;

/** Calls `visit` with each schema right inside `schema`, and the keys that lead to it. */
export function eachSubschema(
  schema: Schema,
  visit: (child: Schema, keys: string[]) => void,
): void {
  for (const [keyword, value] of Object.entries(schema)) {
    if (HOLDS_DATA.test(keyword) || typeof value !== "object" || !value) continue;
    if (Array.isArray(value) || HOLDS_NAMES.test(keyword)) {
      for (const [key, child] of Object.entries(value)) {
        if (isPlain(child)) visit(child, [keyword, key]);
      }
    } else visit(value as Schema, [keyword]);
  }
}

export function follow(root: unknown, keys: readonly string[]): unknown {
  return keys.reduce(
    (value, key) => Object(value) === value ? get(value as Dict, key) : undefined,
    root,
  );
}

function absolute(reference: string, base: string): string {
  try {
    return new URL(reference, base).href.replace(/#$/, "");
  } catch {
    return reference;
  }
}

/** Decodes a URI fragment. Real schemas sometimes have a stray `%`, and those stay as they are. */
function unescaped(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

const LIMITS = ["type", "enum", "const", "required"];

/**
 * Up to draft 7, the keywords beside a `$ref` are ignored, so this deletes those that restrict a
 * value or set a base URI. `default` stays, since validators fill it in anyway.
 */
export function loosenBesideRefs(root: Schema): void {
  if (!/draft-0[3-7]/.test(String(root.$schema))) return;
  (function visit(schema: Schema, isBeside: boolean): void {
    const isRef = typeof schema.$ref === "string";
    if (isRef && schema !== root) { for (const keyword of ["$id", "id"]) delete schema[keyword]; }
    if (isRef || isBeside) {
      for (const keyword of LIMITS) delete schema[keyword];
      if (schema.additionalProperties === false) delete schema.additionalProperties;
    }
    eachSubschema(schema, (child, [keyword]) => {
      visit(child, (isRef || isBeside) && keyword !== "definitions" && keyword !== "$defs");
    });
  })(root, false);
}

/**
 * Returns a function that lists the schemas which all apply where the given ones do: themselves,
 * and what they bring in through `$ref` and `allOf`. Nothing is ever fetched.
 */
export function conjunctsIn(root: Schema): (schemas: Subschema[]) => Schema[] {
  const bases = new Map<Schema, string>();
  const named = new Map<string, Schema>();
  (function index(schema: Schema, base: string): void {
    const id = schema.$id ?? schema.id;
    if (schema === root) named.set(base, root);
    if (typeof id === "string") named.set(base = absolute(id, base), schema);
    base = base.replace(/#.*/s, "");
    for (const anchor of [schema.$anchor, schema.$dynamicAnchor]) {
      if (typeof anchor === "string") named.set(`${base}#${anchor}`, schema);
    }
    bases.set(schema, base);
    eachSubschema(schema, (child) => index(child, base));
  })(root, "schema:/root");

  function target(schema: Schema, reference: string): Subschema {
    const uri = absolute(reference, bases.get(schema) ?? "schema:/root");
    const [address, fragment = ""] = uri.split("#");
    if (!named.has(address)) return UNRESOLVED;
    const keys = unescaped(fragment).split("/").slice(1)
      .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
    const found = fragment[0] === "/" ? follow(named.get(address), keys) : named.get(uri);
    return found as Subschema ?? invalid(`the schema has nothing at its $ref "${reference}"`);
  }

  return (schemas) => {
    const found = new Set(schemas);
    for (const schema of found) {
      if (typeof schema !== "object") continue;
      if (typeof schema.$ref === "string") found.add(target(schema, schema.$ref));
      if (schema.$dynamicRef || schema.$recursiveRef) found.add(UNRESOLVED);
      for (const part of schema.allOf ?? []) found.add(part);
    }
    // A schema with only a `$ref` is dropped, so that every reference to one recursive schema gives
    // the same list, which callers use as a cache key.
    return [...found].filter((schema) => typeof schema === "object")
      .filter((schema) => Object.keys(schema).join() !== "$ref");
  };
}

/**
 * The parts of a value that unmodelled keywords, such as `if` or `minProperties`, may look at.
 * Filling in or leaving out a default there could change whether a document is valid.
 */
export interface Watched {
  keys: Set<string>;
  allKeys: boolean;
  items: boolean;
  /** From `dependentRequired`: for each key, the keys that must be written with it. */
  needs: Map<string, string[]>;
}

const COUNTS_KEYS = ["minProperties", "maxProperties", "const", "enum"];
const SEES_ALL_KEYS = [
  "additionalProperties",
  "patternProperties",
  "propertyNames",
  "unevaluatedProperties",
];
const COMPARES_ITEMS = ["uniqueItems", "contains", "const", "enum"];
const SEES_ITEMS = ["items", "prefixItems", "unevaluatedItems"];

export function watchedBy(
  conjuncts: Schema[],
  expand: (schemas: Subschema[]) => Schema[],
): Watched {
  const watched: Watched = { keys: new Set(), allKeys: false, items: false, needs: new Map() };
  const branches = new Set<Schema>();

  function look(schema: Schema, conditional: boolean): void {
    const has = (keywords: string[]): boolean => keywords.some((keyword) => keyword in schema);
    watched.allKeys ||= schema === UNRESOLVED || has(COUNTS_KEYS) ||
      conditional && has(SEES_ALL_KEYS);
    watched.items ||= schema === UNRESOLVED || has(COMPARES_ITEMS) ||
      conditional && has(SEES_ITEMS);
    const names = conditional
      ? [...Object.keys(schema.properties ?? {}), ...requiredBy(schema)]
      : [];
    const inner = [schema.anyOf, schema.oneOf, schema.not, schema.if, schema.then, schema.else]
      .flat();

    const dependencies = [schema.dependencies, schema.dependentRequired, schema.dependentSchemas];
    for (const [key, rule] of dependencies.flatMap((table) => Object.entries(table ?? {}))) {
      const needed: Schema = Array.isArray(rule) ? { required: rule } : Object(rule);
      if (!conditional && Object.keys(needed).join() === "required") {
        watched.needs.set(key, [...watched.needs.get(key) ?? [], ...requiredBy(needed)]);
      } else {
        names.push(key);
        inner.push(needed);
      }
    }
    for (const name of names) watched.keys.add(name);
    for (const branch of expand(inner as Subschema[])) branches.add(branch);
  }

  for (const schema of conjuncts) look(schema, false);
  for (const schema of branches) look(schema, true);
  return watched;
}

/** The required keys. Some real schemas still have draft 3's `required: true`, which is ignored. */
export function requiredBy({ required }: Schema): string[] {
  return Array.isArray(required) ? required : [];
}
