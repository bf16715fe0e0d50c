// `compile` should never be slower. These are the shapes on which it has the least to gain.
import assert from "node:assert/strict";
import {
  array,
  compile,
  defineStruct,
  fromJson,
  jsonValue,
  number,
  omitDefaults,
  record,
  string,
  toJson,
  tuple,
  type Type,
} from "@defaulted/defaulted";
import { measure, printTable, showRatio } from "./_measure.ts";
import { SMALL } from "./_shapes.ts";

function list<T>(length: number, make: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => make(index));
}

function keyed<T>(length: number, make: (index: number) => T): Record<string, T> {
  return Object.fromEntries(list(length, (index) => [`key${index}`, make(index)]));
}

/** Each type is the one field of a struct, as `compile` leaves some roots as they are. */
function shapes(): Record<string, [type: unknown, value: unknown]> {
  const wide = defineStruct(keyed(500, () => 0));
  return {
    "500 fields, one changed": [wide, keyed(500, (i) => i === 7 ? 1 : 0)],
    "500 fields, all changed": [wide, keyed(500, (i) => i + 1)],
    "1,000 strings": [array(string()), list(1000, (i) => `item ${i}`)],
    "1,000 fractions": [array(number()), list(1000, (i) => i / 7)],
    "1,000 pairs": [array(tuple([number(), number()])), list(1000, (i) => [i, i])],
    "1,000 JSON values": [array(jsonValue()), list(1000, (i) => ({ id: i }))],
    "record of 100 structs": [
      record(defineStruct(SMALL)),
      keyed(100, (count) => ({ ...SMALL, count })),
    ],
    "one long string": [string(), list(2000, () => "word").join(" ")],
  };
}

/** How many times as fast `job` is with the compiled type. */
function gain<T>(job: (type: Type<unknown>, input: T) => unknown, type: Type<unknown>, input: T) {
  const fast = compile(type);
  assert.deepEqual(job(fast, input), job(type, input));
  const { plain, compiled } = measure<T>(
    { plain: (x) => job(type, x), compiled: (x) => job(fast, x) },
    [input, structuredClone(input)],
  );
  return showRatio(plain / compiled);
}

export function againstPlain(): void {
  const rows = Object.entries(shapes()).map(([shape, [field, content]]) => {
    const type = defineStruct({ content: field as Type<unknown> }) as Type<unknown>;
    const value = { content };
    return [
      shape,
      gain((type, x) => type.isDefaulted(x), type, type.default()),
      gain(toJson, type, value),
      gain(omitDefaults, type, value),
      gain(fromJson, type, toJson(type, value)),
    ];
  });
  printTable(["Shape", "isDefaulted", "toJson", "omitDefaults", "fromJson"], rows);
}
