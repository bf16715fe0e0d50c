// One value with every type and attribute. fixtures/stored.json holds it as releases wrote it.
import * as d from "@defaulted/defaulted";
import { fromJsonSchema } from "@defaulted/defaulted/schema";
import { yamlMapping, yamlValue } from "@defaulted/defaulted/serde-yaml";

const Point = d.defineStruct({ x: 0, y: 0 });
const Tree = d.defineStruct({ name: "", kids: d.array(d.lazy(() => Tree)) });
const VARIANTS = { Idle: {}, InProgress: { task: "", tries: 1 }, Failed: d.integer() };
const JOBS = [{ type: "Idle" }, { type: "InProgress", task: "a", tries: 1 }, {
  type: "Failed",
  value: 2,
}];
const jobs = (options) => [d.array(d.defineEnum(VARIANTS, { default: "Idle", ...options })), JOBS];
const FREE = { "a.b": [1, "1", null, { "": true }], empty: {} };

const SAMPLES = {
  boolean: [true, false],
  string: [d.array(d.string()), ["", "no", "1.10", "null", "[]", "a\nb\n", 'é😀"\\&=+%', " "]],
  number: [d.array(d.number()), [0, -1.5, 1e21, 1e-7, NaN, Infinity, -Infinity]],
  integer: [d.integer(), Number.MIN_SAFE_INTEGER],
  bigint: [d.bigint(), 2n ** 64n],
  optional: [d.field(d.optional(d.string()), { default: "a" }), undefined],
  nullable: [d.array(d.nullable(d.number())), [null, 0]],
  tuple: [d.tuple([d.string(), Point]), ["", { x: 1, y: 0 }]],
  union: [d.array(d.union([d.number(), d.string(), Point])), [1, "1", { x: 1, y: 0 }]],
  emptyList: [d.field(d.array(d.string()), { default: ["a"] }), []],
  set: [d.set(d.string()), new Set(["b", "a"])],
  record: [d.record(Point), { "a.b": { x: 0, y: 0 }, "": { x: 0, y: 1 } }],
  map: [d.map(d.integer(), d.string()), new Map([[-1, "a"]])],
  pairs: [d.map(Point, d.boolean()), new Map([[{ x: 1, y: 0 }, false]])],
  bytes: [d.bytes(), new Uint8Array([0, 255, 62])],
  date: [d.date(), new Date("2020-02-29T01:02:03.004Z")],
  lazy: [Tree, { name: "", kids: [{ name: "a", kids: [] }] }],
  jsonValue: [d.jsonValue(), "1"],
  jsonObject: [d.jsonObject(), FREE],
  yamlValue: [yamlValue(), [FREE]],
  yamlMapping: [yamlMapping(), FREE],
  custom: [
    d.custom({
      default: () => /a/,
      encode: (x) => [x.source, x.flags],
      decode: (x) => RegExp(...x),
    }),
    /b+/g,
  ],
  literal: [
    d.defineEnum(["LightBlue", "DarkRed"], { default: "LightBlue", renameAll: "kebab-case" }),
    "DarkRed",
  ],
  internal: jobs({}),
  adjacent: jobs({ content: "data", renameAll: "snake_case" }),
  external: jobs({ external: true }),
  cascade: [d.field(Point, { default: { x: 5, y: 5 } }), { x: 0, y: 5 }],
  noCascade: [d.field(Point, { default: { x: 5, y: 5 }, cascade: false }), { x: 0, y: 5 }],
  attributes: [
    d.defineStruct({
      schemaVersion: d.field(d.integer(), { default: 1, always: true }),
      ownerName: d.field(d.string(), { required: true }),
      id: d.field(d.string(), { generate: () => "new" }),
      note: d.field(d.string(), { with: (text) => !text.trim(), rename: "Note" }),
      at: d.field(Point, { flatten: true }),
      rest: d.field(d.record(d.number()), { flatten: true }),
    }, { renameAll: "SCREAMING_SNAKE_CASE" }),
    { schemaVersion: 1, ownerName: "", id: "old", note: "a", at: { x: 1, y: 0 }, rest: { z: 0 } },
  ],
  kept: [d.defineStruct({ a: 1 }, { unknownKeys: "keep" }), { a: 1, z: [0] }],
  document: [d.fromDefaults({ a: { b: "", c: 1 }, d: { e: 1 } }), {
    a: { b: 1, c: 1, z: "1" },
    d: null,
  }],
  schema: [fromJsonSchema({ properties: { a: { default: 1 }, b: { type: "string" } } }), {
    a: 1,
    b: "",
  }],
};

const column = (index) =>
  Object.entries(SAMPLES).map(([name, sample]) => [name, sample[index]])
    .filter(([, entry]) => entry !== undefined);

export const Everything = d.defineStruct(Object.fromEntries(column(0)));
export const EVERYTHING = Object.fromEntries(column(1));

const FREE_OF_NULL = { ...FREE, "a.b": [1, "1", { "": true }] };

/** The same for TOML, which has no `null`. */
export const EVERYTHING_BUT_NULL = {
  ...EVERYTHING,
  optional: "b",
  nullable: [0],
  jsonObject: FREE_OF_NULL,
  yamlValue: [FREE_OF_NULL],
  yamlMapping: FREE_OF_NULL,
  document: { ...EVERYTHING.document, d: false },
};

const Limits = d.field(d.record(Point, { merge: true }), {
  default: { a: { x: 1, y: 1 }, b: { x: 2, y: 2 } },
});
const Level = d.defineEnum(["Low", "High"], { default: "Low", rename: { High: "max" } });
const Job = d.defineEnum({ Idle: {}, InProgress: { taskName: "" } }, {
  default: "Idle",
  rename: { InProgress: "busy" },
  renameAllFields: "kebab-case",
});
const Layer = d.overridesOf(
  d.defineStruct({
    pinned: 1,
    unset: 1,
    empty: Point,
    at: Point,
    limits: Limits,
    absent: d.optional(Point),
  }),
);

/** The written forms that came with 0.2.0. */
export const Layered = d.defineStruct({ layer: Layer, limits: Limits, level: Level, job: Job });

export const LAYERED_BUT_NULL = {
  layer: { pinned: 1, empty: {}, at: { x: 0 }, limits: { a: { x: 1 } } },
  limits: { a: { x: 1, y: 0 }, b: { x: 2, y: 2 }, c: { x: 0, y: 0 } },
  level: "High",
  job: { type: "InProgress", taskName: "a" },
};

export const LAYERED = {
  ...LAYERED_BUT_NULL,
  layer: { ...LAYERED_BUT_NULL.layer, limits: { a: { x: 1 }, b: null }, absent: null },
  limits: { a: { x: 1, y: 0 }, c: { x: 0, y: 0 } },
};
