import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  custom,
  defineEnum,
  defineStruct,
  field,
  fromDefaults,
  fromJson,
  integer,
  jsonValue,
  lazy,
  nullable,
  number,
  optional,
  record,
  string,
  union,
} from "@defaulted/defaulted";

function assertRefused(define, ...patterns) {
  assert.throws(define, (error) => {
    assert(error instanceof TypeError);
    for (const pattern of patterns) assert.match(error.message, pattern);
    return true;
  });
}

const Inner = defineStruct({ x: 1 });

const FAULTY_FIELDS = {
  "a default of the wrong type": [
    () => field(integer(), { default: "80" }),
    /give a default of the field's type \(\$: expected an integer, found a string\)/,
  ],
  "a default that is wrong deep inside": [
    () => field(array(Inner), { default: [{ x: null }] }),
    /\$\[0\]\.x: expected a number, found null/,
  ],
  "a function as default": [() => field(number(), { default: Math.random }), /use "generate"/],
  "a with that rejects the default": [
    () => field(number(), { with: (n) => n === 7 }),
    /"with" rejects the field's own default; give a "default"/,
  ],
  "ignore with required": [
    () => field(number(), { ignore: true, required: true }),
    /"ignore" cannot go with "required"; remove one/,
  ],
  "generate with default": [
    () => field(number(), { generate: () => 1, default: 2 }),
    /"generate" cannot go with "default"/,
  ],
  "a misspelt option": [() => field(number(), { defualt: 1 }), /there is no option "defualt"/],
  "an alias that is no list": [() => field(number(), { alias: "n" }), /must be a list/],
  "optional of nullable": [() => optional(nullable(string())), /absent and null/],
  "optional of a union with null": [
    () => optional(union([number(), nullable(string())])),
    /absent and null/,
  ],
  "optional of jsonValue": [() => optional(jsonValue()), /absent and null/],
  "a fault inside a collection": [() => array(optional(nullable(string()))), /absent and null/],
  "a flattened list": [() => field(array(string()), { flatten: true }), /a struct or a record/],
  "a union without members": [() => union([]), /needs a member/],
  "a custom type without decode": [
    () => custom({ default: () => 0, encode: String }),
    /needs a function as "decode"/,
  ],
  "a type that was not called": [() => string, /expected a type, such as string\(\)/],
  "a bare list": [() => [], /expected a type/],
  "a bare null": [() => null, /expected a type/],
};

for (const [name, [make, mend]] of Object.entries(FAULTY_FIELDS)) {
  test(`defineStruct() refuses ${name}, and names the field and the mend`, () => {
    assertRefused(() => defineStruct({ fine: 1, port: make() }), /field "port"/, mend);
  });
}

test("a faulty type outside any struct is refused at its first use", () => {
  assertRefused(() => field(integer(), { default: 0.5 }).default(), /found a fraction/);
  assertRefused(() => fromJson(optional(nullable(string())), "null"), /absent and null/);
});

test("defineStruct() refuses two fields with one written name", () => {
  const clashes = [
    [{ a: 1, b: field(number(), { rename: "a" }) }],
    [{ a: 1, b: field(number(), { alias: ["a"] }) }],
    [{ A: 1, b: field(number(), { alias: ["a"] }) }, { renameAll: "lowercase" }],
  ];
  for (const args of clashes) {
    assertRefused(() => defineStruct(...args), /field "b": "a" is taken; rename one/);
  }
  assertRefused(() => defineStruct({ x: 1, b: field(Inner, { flatten: true }) }), /"x" is taken/);
});

test("defineStruct() refuses two flattened records", () => {
  const rest = field(record(number()), { flatten: true });
  assertRefused(() => defineStruct({ a: rest, b: rest }), /field "b": only one flattened record/);
});

test("defineEnum() refuses a variant that does not exist", () => {
  assertRefused(() => defineEnum(["a", "b"], { default: "c" }), /"c" does not exist.*one of a, b/);
  assertRefused(() => defineEnum({ A: {} }, { default: "B" }), /"default" variant "B"/);
  assertRefused(() => defineEnum({ A: {} }, { default: "A", other: "B" }), /"other" variant "B"/);
  assertRefused(() => defineEnum(["a"]), /"default" variant/);
});

test("defineEnum() refuses a field that is named as the tag", () => {
  assertRefused(
    () => defineEnum({ A: { type: "" } }, { default: "A" }),
    /field "type": it is named as the tag in variant "A"; rename it, or set "tag"/,
  );
});

test("defineEnum() refuses two variants with one written name", () => {
  assertRefused(
    () => defineEnum(["ab", "Ab"], { default: "ab", renameAll: "lowercase" }),
    /two variants are written as "ab"/,
  );
});

test("defineEnum() refuses a rename that would have no effect", () => {
  for (const form of [{ external: true }, { content: "c" }]) {
    assertRefused(
      () => defineEnum({ A: field(number(), { rename: "n" }) }, { default: "A", ...form }),
      /field "A": its value has no key of its own/,
    );
  }
});

test("a fault that lazy() hides is refused at first use, with the field's name", () => {
  const hidden = defineStruct({ next: optional(lazy(() => nullable(string()))) });
  assertRefused(() => hidden.default(), /field "next"/, /absent and null/);

  const Tree = defineStruct({ kids: field(array(lazy(() => Tree)), { default: [1] }) });
  assertRefused(() => Tree.default(), /field "kids"/, /expected an object, found a number/);

  const Endless = defineStruct({ next: lazy(() => Endless) });
  assertRefused(() => Endless.default(), /field "next"/, /wrap it in optional/);
});

test("fromDefaults() refuses what is not plain, and says where", () => {
  assertRefused(() => fromDefaults({ a: { b: new Date() } }), /plain values only/, /\$\.a\.b/);
});
