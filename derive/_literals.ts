// The type of an enum of strings or numbers, which is also used for the tag of an enum with fields.
import { type Context, expected, fail } from "../core/_context.ts";
import { invalid } from "../core/_definition.ts";
import type { Literal, Of, Spellings } from "../core/_impl.ts";
import { presetTo } from "../core/_scalar.ts";

/** What an enum accepts on read, in addition to the spellings that it writes. */
export interface AlsoRead {
  /** Other spellings, with the value that each stands for. */
  aliases?: Iterable<readonly [spelling: Literal, value: Literal]>;
  /** The value that an unknown spelling is read as. */
  other?: Literal;
}

/** An enum whose values are the keys of `spellings`, which says how each is written. */
export function literals(
  spellings: Spellings,
  preset: Literal,
  { aliases = [], other }: AlsoRead = {},
): Of<"literal"> {
  const values = new Map<Literal, Literal>();
  const written = [...spellings].map(([value, spelling]) => [spelling, value] as const);
  for (const [spelling, value] of [...written, ...aliases]) {
    if (values.has(spelling)) invalid(`two variants are written as "${spelling}"; rename one`);
    values.set(spelling, value);
  }
  const kinds = new Set<string>([...spellings.values()].map((spelling) => typeof spelling));

  function refuse(input: unknown, choices: Iterable<Literal>, context: Context): undefined {
    const wanted = "one of " + [...choices].map((choice) => JSON.stringify(choice)).join(", ");
    return kinds.has(typeof input)
      ? fail(context, `expected ${wanted}, found another ${typeof input}`)
      : expected(context, wanted, input);
  }

  return {
    kind: "literal",
    spellings,
    values,
    other,
    ...presetTo(preset),
    encode: (value, context) =>
      spellings.get(value as Literal) ?? refuse(value, spellings.keys(), context),
    decode: (data, context) =>
      values.get(data as Literal) ?? (kinds.has(typeof data) ? other : undefined) ??
        refuse(data, spellings.values(), context),
  };
}

/** The aliases of `value`: the spellings that are read as it but never written. */
export function aliasesOf({ spellings, values }: Of<"literal">, value: Literal): Literal[] {
  return [...values.keys()].filter((spelling) =>
    values.get(spelling) === value && spelling !== spellings.get(value)
  );
}
