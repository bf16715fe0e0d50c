// The types whose value may be missing: `optional`, `nullable` and the internal `absent`.
import { type Context, fail } from "./_context.ts";
import { flawed, invalid } from "./_definition.ts";
import { equal } from "./_equal.ts";
import type { Impl, Of } from "./_impl.ts";
import type { WithRole } from "./_kinds.ts";
import { read, writeOrOmit } from "./_walk.ts";

/** The lack of a value: `null` for a nullable, and `undefined` for an optional. */
export type None = null | undefined;

/** The types that have `null` or `undefined` as a value only if a type that they wrap does. */
type AddsNoNone =
  | WithRole<"scalar" | "custom" | "collection" | "wrapper" | "flawed">
  | Of<"absent" | "struct" | "flattened" | "merging" | "enum" | "choice">;

const CLASH = "absent and null would both be written as null; use optional() or nullable() alone";

/**
 * Whether `none` (`null` or `undefined`) is a value of `type`. A `lazy` is resolved only if `seen`
 * is given, which guards against recursion. Without `seen`, the result is `undefined` if it depends
 * on a `lazy`.
 */
export function holds(type: Impl, none: None, seen?: Set<Impl>): boolean | undefined {
  switch (type.kind) {
    case "lazy":
      return seen && !seen.has(type) && holds(type.resolve(), none, seen.add(type));
    case "optional":
      return none === undefined || holds(type.inner, none, seen);
    case "nullable":
      return none === null || holds(type.inner, none, seen);
    case "plain":
    case "section":
    case "position":
      return none === null;
    case "union": {
      const answers = type.members.map((member) => holds(member, none, seen));
      return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
    }
    default:
      void (type satisfies AddsNoNone);
      return "inner" in type && holds(type.inner, none, seen);
  }
}

/**
 * The type whose values are those of `inner`, and `none`, which is written as `null`. The default
 * is `none`, or that of `inner` if `present` is true.
 */
export function maybe(inner: Impl, none: None, present = false): Impl {
  const other = none === null ? undefined : null;
  let clashes = holds(inner, other);
  if (clashes) return flawed(CLASH);
  if (inner.kind === "field" && inner.options.skip) {
    return flawed('"skip" belongs outside: write field(optional(type), { skip: true })');
  }
  let field: string | undefined;

  /** Throws for `optional(lazy(() => nullable(...)))`, which can be detected only on first use. */
  function refuseClash(): void {
    clashes ??= holds(inner, other, new Set());
    if (clashes) invalid(CLASH, field);
  }

  function unlessNull(data: unknown, context: Context): unknown {
    return data === null ? fail(context, `would read back as ${none}`) : data;
  }

  const { rename, alias, description, env, meta, secret, build } = inner.attributes ?? {};
  const type: Impl = {
    kind: none === null ? "nullable" : "optional",
    inner,
    present,
    attributes: { rename, alias, description, env, meta, secret, build },
    copy: (value, context, copy) => value === none ? none : copy(inner, value, context),
    wrapParent: inner.wrapParent,
    placeIn(name) {
      field = name;
      inner.placeIn?.(name);
    },
    default() {
      refuseClash();
      return present ? inner.default() : none;
    },
    isDefaulted(value) {
      refuseClash();
      return present ? value !== none && inner.isDefaulted(value) : value === none;
    },
    equals: (a, b) => a === none || b === none ? a === b : equal(inner, a, b),
    rebase: (value, cascade) =>
      value === none ? maybe(inner, none) : maybe(cascade(inner, value), none, true),
    encode(value, context) {
      refuseClash();
      return value === none ? null : unlessNull(inner.encode(value, context), context);
    },
    decode(data, context) {
      refuseClash();
      return data == null ? none : read(inner, data, context);
    },
  };
  if (present) {
    type.encodeOrOmit = (value, context) => {
      refuseClash();
      return value === none ? null : unlessNull(writeOrOmit(inner, value, context), context);
    };
  }
  return type;
}

/** The type of a key without a default. Any value is written, and `undefined` is left out. */
export function absent(inner: Impl): Impl {
  const type: Impl = {
    kind: "absent",
    inner,
    copy: (value, context, copy) => value === undefined ? value : copy(inner, value, context),
    wrapParent: inner.wrapParent,
    default: () => undefined,
    isDefaulted: (value) => value === undefined,
    equals: (a, b) => a === undefined || b === undefined ? a === b : equal(inner, a, b),
    rebase: (value, cascade) => value === undefined ? type : cascade(inner, value),
    encode: (value, context) => value === undefined ? value : inner.encode(value, context),
    decode: (data, context) => read(inner, data, context),
  };
  return type;
}
