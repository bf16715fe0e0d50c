import { expected } from "../core/_context.ts";
import { equal, equalPlain } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { isPlain, keysOf } from "../core/_objects.ts";
import { orAbsent, withDefault } from "./_default.ts";
import { struct } from "./_struct.ts";

/** The type of one position in a defaults document. It takes `anything` in place of `value`. */
export function position(value: unknown, anything: Impl): Impl {
  const rebase = (value: unknown): Impl => position(value, anything);
  const keys = isPlain(value) ? keysOf(value) : [];
  if (!isPlain(value) || !keys.length) return { ...withDefault(anything, value), rebase };

  const slots = keys.map((key) => ({ key, name: key, type: orAbsent(rebase(value[key])) }));
  const inner = struct(slots, "keep", anything);
  return {
    kind: "section",
    inner,
    prunes: true,
    rebase,
    default: inner.default,
    isDefaulted: (value) => isPlain(value) && inner.isDefaulted(value),
    equals: (a, b) => isPlain(a) && isPlain(b) ? equal(inner, a, b) : equalPlain(a, b),
    // A whole document that is not an object is a broken file, not an override.
    encode: (value, context, omit) =>
      isPlain(value)
        ? inner.encode(value, context, omit)
        : context.path.length || context.copying
        ? anything.encode(value, context)
        : expected(context, "an object", value),
    decode: (data, context) =>
      (isPlain(data) || !context.path.length && !context.copying ? inner : anything)
        .decode(data, context),
  };
}
