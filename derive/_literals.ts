import { expected, fail } from "../core/_context.ts";
import { invalid } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";

export type Literal = string | number;

/**
 * One of a list of strings or numbers, each with the way it is written. What is not on the list
 * is read as `other`, if that is given.
 */
export function literals(
  spellings: ReadonlyMap<Literal, Literal>,
  preset: Literal,
  other?: Literal,
): Impl {
  const values = new Map<unknown, Literal>();
  for (const [value, spelling] of spellings) {
    if (values.has(spelling)) invalid(`two variants are written as "${spelling}"; rename one`);
    values.set(spelling, value);
  }
  const kinds = new Set<string>([...values.keys()].map((spelling) => typeof spelling));

  const lookUp =
    (table: ReadonlyMap<unknown, Literal>, fallback?: Literal): Impl["decode"] =>
    (input, context) => {
      const found = table.get(input) ?? (kinds.has(typeof input) ? fallback : undefined);
      if (found !== undefined) return found;
      const wanted = "one of " + [...table.keys()].map((key) => JSON.stringify(key)).join(", ");
      return kinds.has(typeof input)
        ? fail(context, `expected ${wanted}, found another ${typeof input}`)
        : expected(context, wanted, input);
    };

  return {
    kind: "literal",
    literals: [...spellings.values()],
    schema: other === undefined
      ? { enum: [...values.keys()] }
      : { anyOf: [{ enum: [...values.keys()] }, ...[...kinds].map((type) => ({ type }))] },
    preset,
    default: () => preset,
    isDefaulted: (value) => value === preset,
    encode: lookUp(spellings),
    decode: lookUp(values, other),
  };
}
