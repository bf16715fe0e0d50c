import assert from "node:assert/strict";
import { test } from "node:test";
import { Ajv2020 } from "ajv/dist/2020.js";
import {
  array,
  defineStruct,
  field,
  fromJson,
  integer,
  lazy,
  omitDefaults,
  restoreDefaults,
  string,
  toJson,
} from "@defaulted/defaulted";
import { fromJsonSchema, toJsonSchema, toStandardSchema } from "@defaulted/defaulted/schema";
import { needsCodeGeneration, problemsOf } from "./support/mod.js";
import { property } from "./support/property.js";
import { samples } from "./support/random_types.js";

const validator = (schema, options) => new Ajv2020({ strict: false, ...options }).compile(schema);
const object = (properties, more) => ({ type: "object", properties, ...more });
const PORT = { type: "integer", default: 80 };

/** A schema, a document, and what is left of that once it is pruned. */
const PRUNED = {
  "a default": [object({ port: PORT }), { port: 80, other: 1 }, { other: 1 }],
  "a key without a default": [object({ a: { type: "string" } }), { a: "" }, { a: "" }],
  "a required key": [object({ port: PORT }, { required: ["port"] }), { port: 80 }, { port: 80 }],
  "a section without a default": [object({ s: object({ port: PORT }) }), { s: { port: 80 } }, {
    s: {},
  }],
  "a section with a default": [
    object({ s: object({ port: PORT }, { default: {} }) }),
    { s: { port: 80 } },
    {},
  ],
  "a section whose default differs from its keys'": [
    object({ s: object({ port: PORT }, { default: { port: 443 } }) }),
    { s: { port: 80 } },
    { s: {} },
  ],
  "items and additional properties": [
    { type: "array", items: { additionalProperties: object({ port: PORT }) } },
    [{ a: { port: 80 } }],
    [{ a: {} }],
  ],
  "allOf": [
    { allOf: [object({ port: PORT }), object({ mode: { enum: ["a", "b"], default: "b" } })] },
    { port: 80, mode: "b" },
    {},
  ],
  "a recursive $ref": [
    { $ref: "#/$defs/n", $defs: { n: object({ port: PORT, next: { $ref: "#/$defs/n" } }) } },
    { port: 80, next: { port: 80, next: { port: 1 } } },
    { next: { next: { port: 1 } } },
  ],
  "a default behind a $ref": [
    object({ port: { $ref: "#/$defs/port" } }, { $defs: { port: PORT } }),
    { port: 80 },
    { port: 80 },
  ],
  "a default under anyOf": [
    object({ s: { anyOf: [object({ port: PORT }), { type: "string" }] } }),
    { s: { port: 80 } },
    { s: { port: 80 } },
  ],
  "a key that a condition looks at": [
    object({ port: PORT, size: PORT }, { if: { required: ["port"] }, else: { required: ["url"] } }),
    { port: 80, size: 80 },
    { port: 80 },
  ],
  "a key that another needs": [
    object({ port: PORT }, { dependentRequired: { host: ["port"] } }),
    { host: "a", port: 80 },
    { host: "a", port: 80 },
  ],
  "keys that are counted": [object({ port: PORT }, { minProperties: 1 }), { port: 80 }, {
    port: 80,
  }],
  "a null beside a default": [
    object({ a: { type: ["string", "null"], default: "x" } }),
    { a: null },
    { a: null },
  ],
};

for (const [name, [schema, document, pruned]] of Object.entries(PRUNED)) {
  test(`fromJsonSchema() leaves out only what is safe, given ${name}`, () => {
    const type = fromJsonSchema(schema);
    assert.deepEqual(omitDefaults(type, restoreDefaults(type, document)), pruned);
  });

  test(`Ajv accepts what is left, and fills it alike, given ${name}`, needsCodeGeneration, () => {
    assert(validator(schema)(pruned));
    const filled = structuredClone([document, pruned]);
    assert(filled.every((each) => validator(schema, { useDefaults: true })(each)));
    assert.deepEqual(filled[1], filled[0]);
  });
}

test("fromJsonSchema() refuses what its types and additionalProperties refuse", () => {
  const type = fromJsonSchema(
    object({ port: PORT, mode: { enum: ["a"] } }, {
      additionalProperties: false,
      required: ["mode"],
    }),
  );
  assert.deepEqual(problemsOf(() => fromJson(type, '{"port":"","prt":1}')), [
    "$.port: expected an integer, found a string",
    "$.mode: missing required key",
    '$.prt: unknown key, did you mean "port"?',
  ]);
});

test("bounds, patterns and a remote $ref pass through", () => {
  const type = fromJsonSchema(object({
    size: { type: "integer", maximum: 1 },
    name: { type: "string", pattern: "^a$" },
    other: { $ref: "https://example.invalid/schema.json" },
  }));
  const text = '{"size":2,"name":"b","other":{"a":[null]}}';
  assert.equal(toJson(type, fromJson(type, text)), text);
});

test("a default that contradicts its own type does not stop the import", () => {
  const type = fromJsonSchema(object({ a: { type: "string", default: false }, port: PORT }));
  assert.deepEqual(type.default(), { port: 80 });
});

test("draft 4's id and definitions are followed", () => {
  const type = fromJsonSchema({
    id: "http://example.invalid/root#",
    properties: { s: { $ref: "http://example.invalid/root#/definitions/a~1b" } },
    definitions: { "a/b": object({ port: PORT }, { required: true }) },
  });
  assert.deepEqual(fromJson(type, '{"s":{}}'), { s: { port: 80 } });
});

test("a local $ref that leads nowhere is a definition error", () => {
  assert.throws(() => fromJsonSchema({ $ref: "#/nowhere" }), /nothing at its \$ref "#\/nowhere"/);
});

test("toJsonSchema() describes the written form, with its defaults", () => {
  const type = defineStruct({
    maxAge: field(integer(), { default: 60 }),
    name: field(string(), { required: true }),
  }, { renameAll: "kebab-case" });
  assert.deepEqual(toJsonSchema(type), {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    type: "object",
    properties: {
      "max-age": { type: "integer", default: 60 },
      name: { type: "string" },
      $schema: { type: "string" },
    },
    required: ["name"],
    additionalProperties: false,
  });
});

test("toJsonSchema() of a recursive type refuses a fault at any depth", needsCodeGeneration, () => {
  const Tree = defineStruct({ size: integer(), kids: array(lazy(() => Tree)) });
  const validate = validator(toJsonSchema(Tree));
  assert(validate({ kids: [{ kids: [{ size: 1 }] }] }));
  assert(!validate({ kids: [{ kids: [{ size: "" }] }] }));
});

property(
  "Ajv accepts whatever is written, under toJsonSchema() of its type",
  samples(),
  ({ model: { type }, value }) => {
    const validate = validator(toJsonSchema(type), { validateSchema: false, meta: false });
    for (const keepDefaults of [false, true]) {
      const text = toJson(type, value, { keepDefaults });
      assert(validate(JSON.parse(text)), text + JSON.stringify(validate.errors));
    }
  },
  needsCodeGeneration,
);

test("toStandardSchema() restores defaults, or lists the issues", () => {
  const { validate, version } = toStandardSchema(defineStruct({ a: 1, b: 2 }))["~standard"];
  assert.equal(version, 1);
  assert.deepEqual(validate({ a: 0 }), { value: { a: 0, b: 2 } });
  assert.deepEqual(validate({ a: "" }), {
    issues: [{ path: ["a"], message: "expected a number, found a string" }],
  });
});
