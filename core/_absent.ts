import { equal } from "./_equal.ts";
import type { Impl } from "./_impl.ts";
import { read } from "./_walk.ts";

/** The type of a key without a default: it is written whenever it is there, and else left out. */
export function absent(inner: Impl): Impl {
  const type: Impl = {
    kind: "absent",
    inner,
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
