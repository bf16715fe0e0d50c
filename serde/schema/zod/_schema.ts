// Helpers over the internals that zod/v4/core gives every schema of zod 4 and zod/mini.
import { invalid } from "../../../core/_definition.ts";
import type { Impl } from "../../../core/_impl.ts";
import type { Dict } from "../../../core/_objects.ts";
import { issuesFrom, type StandardIssue } from "../../../derive/_attributes.ts";
import type { Memory } from "../library/_memory.ts";
import { type Outcome, refuseAsync, threw } from "../library/_refined.ts";

interface Payload {
  value: unknown;
  issues: unknown[];
}

export interface Zod {
  _zod: {
    def: Definition;
    constr: new (def: Partial<Definition>) => Zod;
    traits: Set<string>;
    bag: Dict;
    version: { major: number; minor: number; patch: number };
    /** The values that the schema accepts, if it is a literal or an enum of them. */
    values?: Set<unknown>;
    /** What a `lazy` stands for. */
    innerType: Zod;
    /** The schema that `meta()`, `min()` or the like has cloned this one from. */
    parent?: Zod;
    parse(payload: Payload, settings: Dict): Payload | Promise<Payload>;
    run(payload: Payload, settings: Dict): Payload | Promise<Payload>;
  };
  "~standard": { validate(input: unknown): { issues?: StandardIssue[] } | Promise<unknown> };
  description?: string;
  meta?(): Dict | undefined;
}

/**
 * The definition of a schema or a check. Only the members that suit its `type` are really there.
 */
export interface Definition {
  type: string;
  checks?: Zod[];
  check?: string;
  format?: string;
  fn?: unknown;
  coerce?: boolean;
  innerType: Zod;
  defaultValue: unknown;
  shape: Record<string, Zod>;
  catchall?: Zod;
  element: Zod;
  items: Zod[];
  rest?: Zod | null;
  keyType: Zod;
  valueType: Zod;
  mode?: string;
  partial?: boolean;
  options: Zod[];
  inclusive?: boolean;
  discriminator?: string;
  left: Zod;
  right: Zod;
  in: Zod;
  out: Zod;
  /** The strings and schemas of a template literal. */
  parts?: unknown[];
  transform?: unknown;
  reverseTransform?: unknown;
}

/**
 * The state of one `fromStandardSchema` call, shared by the functions that import each kind of
 * schema.
 */
export interface Importer {
  /** Refinements are checked. */
  validate: boolean;
  /**
   * This importer with `validate` on. zod uses refinements to choose a union's member and to
   * trigger a `catch`, so those need it even if the user did not ask.
   */
  strict: Importer;
  /** Imports `schema`. `key` is its key in an object, for the paths in error messages. */
  typeOf(schema: Zod, key?: string): Impl;
  /** The path to the schema that is being imported. */
  place(): string;
  /** The remembered inputs of the schema itself ("kind") or of its checks. `strict` shares them. */
  memoryOf(schema: Zod, step: "kind" | "checks"): Memory;
}

export function isZod(schema: unknown): schema is Zod {
  return typeof Object(schema)._zod?.def?.type === "string";
}

/** Whether `schema` was made by a zod before the version 4.`minor`.`patch`. */
export function isBefore(schema: Zod, minor: number, patch: number): boolean {
  const { version } = schema._zod;
  return version.major === 4 && (version.minor - minor || version.patch - patch) < 0;
}

export function defOf(schema: Zod): Definition {
  return schema._zod.def;
}

/** A schema like `schema`, without its checks unless `changes` has some. */
export function variantOf(schema: Zod, changes?: Partial<Definition>): Zod {
  return new schema._zod.constr({ ...defOf(schema), checks: [], ...changes });
}

/** A format, such as `z.url()`, is its own first check. */
export function checksOf(schema: Zod): Zod[] {
  const { checks = [] } = defOf(schema);
  return schema._zod.traits.has("$ZodCheck") ? [schema, ...checks] : checks;
}

/**
 * A schema that accepts anything and then runs `checks`. It is built from `like`, as zod is not
 * imported.
 */
export function onlyChecks(like: Zod, checks: Zod[]): Zod {
  const schema = variantOf(like, { type: "any", checks });
  schema._zod.parse = (payload) => payload;
  if (!checksOf(schema).length) schema._zod.run = schema._zod.parse;
  return schema;
}

/**
 * zod's error for an async schema is known by this text: it has no name, and minifiers rename its
 * class.
 */
const IS_ASYNC = "Promise during synchronous parse";

/**
 * Runs `schema`, returning raw issues without messages. Errors from the user's callbacks are not
 * caught.
 */
export function run(schema: Zod, value: unknown, settings?: Dict): Payload {
  const context = settings ? { async: false, ...settings } : { async: false };
  const result = schema._zod.run({ value, issues: [] }, context);
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new Error(IS_ASYNC);
}

/** What `schema` makes of `input`, if it takes it. */
export function accepted(schema: Zod, input: unknown, settings?: Dict): Outcome | undefined {
  try {
    const { value, issues } = run(schema, input, settings);
    return issues.length ? undefined : { value };
  } catch {
    return undefined;
  }
}

/** What `schema` makes of `input`, or zod's own messages. */
export function parse(schema: Zod, input: unknown): Outcome {
  try {
    const { value, issues } = run(schema, input);
    if (!issues.length) return { value };
  } catch (error) {
    if (String(error).includes(IS_ASYNC)) refuseAsync();
    return threw(error);
  }
  const { issues = [{ message: "the schema refuses this" }] } = Object(
    schema["~standard"].validate(input),
  );
  return { issues: issuesFrom(issues) };
}

/** The schemas right inside `schema`. */
function childrenOf(schema: Zod): Zod[] {
  const def = defOf(schema);
  if (def.type === "lazy") return [schema._zod.innerType];
  const { innerType, catchall, element, rest, keyType, valueType, left, right, out } = def;
  const single = [innerType, catchall, element, rest, keyType, valueType, left, right, def.in, out];
  const lists = [Object.values(def.shape ?? {}), def.items ?? [], def.options ?? []];
  return [...single, ...lists.flat()].filter(isZod);
}

/**
 * Stops the walk of a `z.lazy()` that builds a new schema at each level. No real schema is this
 * large.
 */
const MAX_SCHEMAS = 50_000;

/** Whether `schema`, or one at any depth in it, passes `test`. */
export function contains(schema: Zod, test: (inner: Zod) => boolean): boolean {
  const found = new Set([schema]);
  for (const next of found) {
    if (test(next)) return true;
    if (found.size > MAX_SCHEMAS) invalid("a z.lazy() makes its schema anew without end; name it");
    for (const child of childrenOf(next)) found.add(child);
  }
  return false;
}

/**
 * `schema` and the schemas that it wraps: `z.string().optional()` gives the optional, then the
 * string.
 */
export function chainOf(schema: Zod): Zod[] {
  const def = defOf(schema);
  const inner = def.type === "lazy" ? schema._zod.innerType : def.innerType ?? def.in;
  return inner ? [schema, ...chainOf(inner)] : [schema];
}

/**
 * Whether a transform, pipe or `catch` decides the result of `schema`, which may then be
 * `undefined`.
 */
export function computes(schema: Zod): boolean {
  return chainOf(schema).map(defOf).some(({ type, options }) =>
    type === "pipe" || type === "transform" || type === "catch" ||
    type === "union" && options.some(computes)
  );
}
