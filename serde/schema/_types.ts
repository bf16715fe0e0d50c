import { at, expected, fail, read, write } from "../../core/_context.ts";
import { equal, equalPlain } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Dict, get, isPlain, put } from "../../core/_objects.ts";
import { plain } from "../../core/_plain.ts";
import { orAbsent } from "../../derive/_default.ts";

/** A key without a default. Unlike `optional`, it is never written as `null`, and may hold one. */
export function absent(inner: Impl): Impl {
  const type: Impl = {
    kind: "absent",
    inner,
    optional: true,
    prunes: true,
    default: () => undefined,
    isDefaulted: (value) => value === undefined,
    equals: (a, b) => a === undefined || b === undefined ? a === b : equal(inner, a, b),
    rebase: (value, rebase) => value === undefined ? type : orAbsent(rebase(inner, value)),
    encode: (value, context) => value === undefined ? value : inner.encode(value, context),
    decode: (data, context) => read(inner, data, context),
  };
  return type;
}

/** What a schema allows at a place where that is more than one kind of value. */
export interface Choices {
  /** JSON Schema's names of the kinds, if it limits them. */
  kinds?: string[];
  values?: unknown[];
  object?: Impl;
  array?: Impl;
}

export function kindsOf(value: unknown): string[] {
  if (Number.isInteger(value)) return ["integer", "number"];
  return [value === null ? "null" : Array.isArray(value) ? "array" : typeof value];
}

/** A value of one of several kinds, told apart by what it is. */
export function choice({ kinds, values, object, array }: Choices): Impl {
  const anything = plain();
  const typeOf = (value: unknown): Impl =>
    (Array.isArray(value) ? array : isPlain(value) ? object : undefined) ?? anything;
  const convert = (method: "encode" | "decode"): Impl["encode"] => (input, context) => {
    if (kinds && !kindsOf(input).some((kind) => kinds.includes(kind))) {
      return expected(context, `a value of type ${kinds.join(" or ")}`, input);
    }
    const result = typeOf(input)[method](input, context);
    const value = method === "encode" ? input : result;
    return values && !values.some((allowed) => equalPlain(value, allowed))
      ? fail(context, `expected one of ${values.map((x) => JSON.stringify(x)).join(", ")}`)
      : result;
  };
  const zeros: Dict = { string: "", number: 0, integer: 0, boolean: false };
  function initial(): unknown {
    if (values?.length) return structuredClone(values[0]);
    if (object?.slots?.length && (kinds?.includes("object") ?? true)) return object.default();
    if (!kinds || kinds.includes("null")) return null;
    return kinds[0] === "array" ? [] : zeros[kinds[0]] ?? object?.default() ?? null;
  }
  return {
    kind: "choice",
    default: initial,
    isDefaulted: (value) => equal(typeOf(value), value, initial()),
    equals: (a, b) => equal(typeOf(b), a, b),
    encode: convert("encode"),
    decode: convert("decode"),
  };
}

/** A struct that writes some keys, default or not, whenever it writes others that need them. */
export function withNeeds(struct: Impl, needs: ReadonlyMap<string, string[]>): Impl {
  const types = new Map(struct.slots!.map((slot) => [slot.key, slot.type]));
  return {
    ...struct,
    sealed: true,
    encode(value, context, omit) {
      const data = struct.encode(value, context, omit) as Dict | undefined;
      const written = new Set(Object.keys(data ?? {}));
      for (const key of written) {
        for (const needed of needs.get(key) ?? []) {
          const type = types.get(needed);
          if (!type?.lenient || written.has(needed) && !context.visit) continue;
          put(data!, needed, at(needed, write, type, get(value as Dict, needed), context));
          written.add(needed);
        }
      }
      return data;
    },
  };
}
