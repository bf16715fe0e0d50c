import * as fc from "fast-check";

const awkward = [
  ...[
    "",
    " ",
    "a",
    "no",
    "on",
    "Y",
    "null",
    "~",
    "true",
    "1.10",
    "0755",
    "0o7",
    "1e3",
    "1_000",
    "22:22",
  ],
  ...[
    "2012-10-17",
    "NaN",
    "-1",
    "[]",
    "{}",
    "\\null",
    "a: b",
    "# c",
    "a #c",
    "- x",
    "*a",
    "&a",
    "!t",
  ],
  ...["'", '"', "\\", "a\nb", "a\n", "a\n\n", "\n", " a\nb", "a\n# b\n", "\t", "\r\n", "---", "<<"],
  ...["a,b", "a.b", "a&b=c", "%", "// c", "é", "😀", "\u2028", "\ufeff", "\0", "\x85"],
  ...["\u00a0a", "a:\u00a0b", "-\u00a0"],
];

export const text = fc.oneof(fc.constantFrom(...awkward), fc.string({ maxLength: 5 }));

export const key = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom("a", "b", "c", "maxAge", "retry_count") },
  fc.constantFrom(
    ...[
      "__proto__",
      "constructor",
      "toString",
      "length",
      "a[]",
      "0",
      "1",
      "",
      "x.y",
      "no",
      "<<",
      "$schema",
    ],
    ...['q"uo', "it's", "back\\", "line\nbreak", "\u2028", "${x}", "*/", "a: b", "# c", "é"],
  ),
);

export const finite = fc.oneof(
  fc.constantFrom(0, -0, 1, 2, 0.5, 1e21, 1e-7, 2 ** 53, 2 ** 60),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);

export function listOf(item) {
  return fc.array(item, { maxLength: 3 });
}

export function objectOf(value, keys = key) {
  return listOf(fc.tuple(keys, value)).map(Object.fromEntries);
}

export const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constant(null), fc.boolean(), finite, text),
    listOf(tie("value")),
    objectOf(tie("value")),
  ),
})).value;

export function isPlain(value) {
  return typeof value === "object" && value !== null &&
    Object.getPrototypeOf(value) === Object.prototype;
}

export function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v, k)]));
}

/** A deep copy in which `-0` is `0`. */
export function copy(value) {
  if (Array.isArray(value)) return value.map(copy);
  if (isPlain(value)) return mapValues(value, copy);
  if (value instanceof Set) return new Set([...value].map(copy));
  if (value instanceof Map) return new Map([...value].map(copy));
  if (value instanceof Date || value instanceof Uint8Array) return structuredClone(value);
  return value instanceof URL ? new URL(value) : value === 0 ? 0 : value;
}

/** Every object in `value`, itself included. */
export function objectsIn(value) {
  if (typeof value !== "object" || !value) return [];
  const children = value instanceof Map
    ? [...value].flat()
    : value instanceof Set
    ? [...value]
    : Object.values(value);
  return [value, ...children.flatMap(objectsIn)];
}

/** Changes every object in `value`. */
export function scribble(value) {
  for (const object of objectsIn(value)) {
    if (Array.isArray(object)) object.push("scribble");
    else if (object instanceof Set) object.add("scribble");
    else if (object instanceof Map) object.set("scribble", 1);
    else if (object instanceof Date) object.setTime(123);
    else if (object instanceof Uint8Array) object.fill(7);
    else if (object instanceof URL) object.hash = "scribble";
    else {for (const name of [...Object.keys(object), "scribble"]) {
        Object.defineProperty(object, name, { value: 1, enumerable: true });
      }}
  }
}

/** The path of everything in plain data. */
export function pathsIn(data) {
  const children = Array.isArray(data)
    ? [...data.entries()]
    : isPlain(data)
    ? Object.entries(data)
    : [];
  return [[], ...children.flatMap(([k, v]) => pathsIn(v).map((path) => [k, ...path]))];
}

/** A copy of `data` with `change` applied at `path`. A key that becomes `undefined` is removed. */
export function changeAt(data, [first, ...rest], change) {
  if (first === undefined) return change(data);
  if (Array.isArray(data)) return data.with(first, changeAt(data[first], rest, change));
  const entries = Object.entries(data).map((
    [k, v],
  ) => [k, k === first ? changeAt(v, rest, change) : v]);
  return Object.fromEntries(entries.filter(([k, v]) => k !== first || v !== undefined));
}
