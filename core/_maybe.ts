import { fail, read } from "./_context.ts";
import { flawed, invalid } from "./_definition.ts";
import { equal } from "./_equal.ts";
import type { Impl } from "./_impl.ts";

const CLASH = "absent and null would both be written as null; use optional() or nullable() alone";

/** Whether `none` is a value of `type`, or `undefined` while a `lazy` hides the answer. */
export function holds(
  type: Impl,
  none: null | undefined,
  seen?: Set<Impl>,
): boolean | undefined {
  if (type.resolve) {
    return seen && !seen.has(type) && holds(type.resolve(), none, seen.add(type));
  }
  if (type.kind === (none === null ? "nullable" : "optional")) return true;
  if (type.kind === "plain" || type.kind === "section") return none === null;
  const answers = (type.members ?? (type.inner ? [type.inner] : []))
    .map((child) => holds(child, none, seen));
  return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
}

/**
 * `inner`, or else `none`, which is written as `null`. The default is `none`, unless a cascade has
 * made it `present`.
 */
export function maybe(inner: Impl, none: null | undefined, present = false): Impl {
  const other = none === null ? undefined : null;
  let clashes = holds(inner, other);
  if (clashes) return flawed(CLASH);
  let field: string | undefined;
  function ready(): void {
    clashes ??= holds(inner, other, new Set());
    if (clashes) invalid(CLASH, field);
  }

  return {
    kind: none === null ? "nullable" : "optional",
    inner,
    present,
    optional: none !== null || inner.optional,
    rename: inner.rename,
    alias: inner.alias,
    prunes: present && inner.prunes,
    check: (name) => inner.check?.(field = name),
    default: () => (ready(), present ? inner.default() : none),
    isDefaulted(value) {
      ready();
      return present ? value !== none && inner.isDefaulted(value) : value === none;
    },
    equals: (a, b) => a === none || b === none ? a === b : equal(inner, a, b),
    rebase: (value, rebase) =>
      value === none ? maybe(inner, none) : maybe(rebase(inner, value), none, true),
    encode(value, context, omit) {
      ready();
      if (value === none) return null;
      const data = inner.encode(value, context, omit && present);
      return data === null ? fail(context, `would read back as ${none}`) : data;
    },
    decode(data, context) {
      ready();
      return data == null ? none : read(inner, data, context);
    },
  };
}
