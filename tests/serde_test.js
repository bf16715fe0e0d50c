// The wire forms of serde, in both directions. For each format a vector holds the text that serde
// wrote (`theirs`), our text (`ours`), and what came of serde reading ours (`serdeReadsOurs`).
// That last answer holds for those exact bytes only: new text has to be shown to serde again.
// Under `reads` are texts that serde_json was given, with its error or the `Debug` form of its value.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  bigint,
  boolean,
  bytes,
  custom,
  DefaultedError,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  integer,
  map,
  nullable,
  number,
  optional,
  record,
  set,
  string,
  toJson,
  tuple,
  union,
} from "@defaulted/defaulted";
import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromYaml, toYaml } from "@defaulted/defaulted/serde-yaml";
import serde from "./fixtures/serde.json" with { type: "json" };
import { CASES } from "./support/mod.js";

const flat = (type) => field(type, { flatten: true });
const always = (type) => field(type, { always: true });
const Page = defineStruct({ limit: 0, offset: 0 });
const Running = { task: "", tries: 0 };
const Internal = defineEnum({ Idle: {}, Running, Paged: flat(Page) }, { default: "Idle" });
const adjacent = { default: "Idle", tag: "t", content: "c" };
const external = { default: "Idle", external: true };
const Adjacent = defineEnum({ Idle: {}, Running, Failed: integer() }, adjacent);
const External = defineEnum({ Idle: {}, Running, Failed: integer() }, external);
const open = (options) => defineEnum({ Idle: {}, Unknown: {} }, { ...options, other: "Unknown" });
const Numbers = defineStruct({ numbers: array(number()) });
const Bytes = defineStruct({ data: bytes() });
const data = new Uint8Array([0, 1, 255]);
const Wide = defineStruct({ unsigned: bigint(), signed: bigint() });
const extremes = { unsigned: 18446744073709551615n, signed: -9223372036854775808n };
const ByInteger = defineStruct({ map: map(integer(), string()) });
const byInteger = { map: new Map([[-1, "a"], [0, ""], [20, "b"]]) };
const User = defineStruct({ id: 0, name: "" });
const Color = defineStruct({ color: field(string(), { alias: ["colour"] }) });
const withEmpty = (Empty, options) => defineEnum({ Idle: {}, Empty }, options);
const ByBoolean = defineStruct({ map: map(boolean(), integer()) });
const byBoolean = { map: new Map([[false, 0], [true, 1]]) };
const Named = defineStruct({ name: "" });
const OsString = defineEnum({ Unix: array(integer()), Windows: array(integer()) }, {
  default: "Unix",
  external: true,
});
const Skipping = defineStruct({ name: "", id: field(integer(), { skip: true }) });
const Renamed = defineEnum({ Idle: {}, Running: { tries: 0 } }, {
  default: "Idle",
  rename: { Running: "busy" },
});

/** The twin of each vector: its type, its value, and the options that it is written with. */
const twins = {
  "a renamed field": [
    defineStruct({ maxAge: field(integer(), { rename: "max-age" }), name: "" }),
    { maxAge: 5, name: "" },
  ],
  "a renamed field under rename_all": [
    defineStruct(
      { maxAge: field(integer(), { rename: "TTL" }), userName: "" },
      { renameAll: "kebab-case" },
    ),
    { maxAge: 5, userName: "a" },
  ],
  "an alias": [Color, { color: "red" }],
  "a skipped field": [Skipping, { name: "a", id: 0 }],
  "a flattened struct": [
    defineStruct({ query: "", page: flat(Page) }),
    { query: "q", page: { limit: 10, offset: 0 } },
  ],
  "a flattened record": [
    defineStruct({ id: 0, rest: flat(record(integer())) }),
    { id: 1, rest: { a: 0, b: 2 } },
  ],
  "nested flattening": [
    defineStruct({ id: 0, search: flat(defineStruct({ query: "", page: flat(Page) })) }),
    { id: 0, search: { query: "q", page: { limit: 0, offset: 20 } } },
  ],
  "a flattened struct beside a flattened record": [
    defineStruct({ page: flat(Page), rest: flat(record(integer())) }),
    { page: { limit: 10, offset: 0 }, rest: { a: 1 } },
  ],
  "a flattened struct under rename_all": [
    defineStruct({ userName: "", page: flat(defineStruct({ page_size: 0 })) }, {
      renameAll: "kebab-case",
    }),
    { userName: "a", page: { page_size: 5 } },
  ],
  "an alias in a flattened struct": [defineStruct({ style: flat(Color) }), {
    style: { color: "red" },
  }],
  "a transparent struct": [integer(), 7],
  "fields with one-letter words": [
    defineStruct({
      scaleXY: field(integer(), { rename: "scale-x-y" }),
      isATty: field(integer(), { rename: "is-a-tty" }),
    }),
    { scaleXY: 1, isATty: 2 },
  ],
  "a field with a number for a word": [
    defineStruct({ sha256: field(integer(), { rename: "sha_256" }) }),
    { sha256: 1 },
  ],

  "a unit variant, tagged internally": [Internal, { type: "Idle" }],
  "a struct variant, tagged internally": [Internal, { type: "Running", task: "build", tries: 0 }],
  "an all-default struct variant, tagged internally": [
    Internal,
    { type: "Running", task: "", tries: 0 },
  ],
  "a newtype variant, tagged internally": [
    Internal,
    { type: "Paged", value: { limit: 10, offset: 0 } },
  ],
  "an all-default newtype variant, tagged internally": [
    Internal,
    { type: "Paged", value: { limit: 0, offset: 0 } },
  ],
  "a newtype variant that is not flattened, tagged internally": [
    defineEnum({ Idle: {}, Paged: Page }, { default: "Idle" }),
    { type: "Paged", value: { limit: 10, offset: 0 } },
  ],
  "a unit variant, tagged adjacently": [Adjacent, { t: "Idle" }],
  "a struct variant, tagged adjacently": [Adjacent, { t: "Running", task: "build", tries: 0 }],
  "an all-default struct variant, tagged adjacently": [
    Adjacent,
    { t: "Running", task: "", tries: 0 },
  ],
  "a newtype variant, tagged adjacently": [Adjacent, { t: "Failed", value: 2 }],
  "an all-default newtype variant, tagged adjacently": [Adjacent, { t: "Failed", value: 0 }],
  "a newtype variant of None, tagged adjacently": [
    defineEnum({ Idle: {}, Limit: nullable(integer()) }, adjacent),
    { t: "Limit", value: null },
  ],
  "a unit variant, tagged externally": [External, { type: "Idle" }],
  "a struct variant, tagged externally": [External, { type: "Running", task: "build", tries: 0 }],
  "an all-default struct variant, tagged externally": [
    External,
    { type: "Running", task: "", tries: 0 },
  ],
  "a newtype variant, tagged externally": [External, { type: "Failed", value: 2 }],
  "an all-default newtype variant, tagged externally": [External, { type: "Failed", value: 0 }],
  "a tuple variant, tagged externally": [
    defineEnum({ Idle: {}, Move: tuple([integer(), integer()]) }, external),
    { type: "Move", value: [0, -1] },
  ],
  "an empty struct variant, tagged internally": [
    withEmpty({}, { default: "Idle" }),
    { type: "Empty" },
  ],
  "an empty struct variant, tagged adjacently": [withEmpty({}, adjacent), { t: "Empty" }],
  "an empty struct variant, tagged externally": [withEmpty({}, external), { type: "Empty" }],
  "an empty struct variant as an empty struct, tagged adjacently": [
    withEmpty(defineStruct({}), adjacent),
    { t: "Empty", value: {} },
  ],
  "an empty struct variant as an empty struct, tagged externally": [
    withEmpty(defineStruct({}), external),
    { type: "Empty", value: {} },
  ],
  "external tags with singleton_map": [
    defineStruct({ states: array(External) }),
    {
      states: [{ type: "Idle" }, { type: "Running", task: "build", tries: 0 }, {
        type: "Failed",
        value: 0,
      }],
    },
  ],
  "renamed variants with fields": [
    defineEnum(
      { Idle: {}, NotYetRun: { wait: field(integer(), { rename: "wait_secs" }) } },
      { default: "Idle", tag: "kind", renameAll: "snake_case" },
    ),
    { kind: "NotYetRun", wait: 3 },
  ],
  "rename_all_fields": [
    defineEnum(
      { Idle: {}, NotYetRun: { waitSecs: 0, maxAge: field(integer(), { rename: "TTL" }) } },
      { default: "Idle", renameAll: "snake_case", renameAllFields: "kebab-case" },
    ),
    { type: "NotYetRun", waitSecs: 3, maxAge: 5 },
  ],
  "rename_all_fields beside a newtype variant": [
    defineEnum(
      { Idle: {}, Paged: defineStruct({ page_size: 0 }) },
      { ...adjacent, renameAllFields: "kebab-case" },
    ),
    { t: "Paged", value: { page_size: 5 } },
  ],
  "a renamed variant under rename_all": [
    array(defineEnum(["NotYetRun", "AllDone"], {
      default: "NotYetRun",
      renameAll: "snake_case",
      rename: { AllDone: "OK" },
    })),
    ["NotYetRun", "AllDone"],
  ],
  "a renamed variant with fields": [Renamed, { type: "Running", tries: 2 }],
  "an alias of a variant under rename_all": [
    defineEnum(["Idle", "Queued"], {
      default: "Idle",
      renameAll: "snake_case",
      alias: { Queued: ["NotYetRun"] },
    }),
    "Queued",
  ],
  "an alias of a variant with fields": [
    defineEnum({ Idle: {}, Running: { tries: 0 } }, {
      default: "Idle",
      alias: { Running: ["Busy"] },
    }),
    { type: "Running", tries: 2 },
  ],
  "an enum field at its default variant": [
    defineStruct({ state: defineEnum({ Idle: {}, Busy: {} }, { default: "Idle" }), id: 0 }),
    { state: { type: "Idle" }, id: 1 },
  ],
  "an unknown variant, tagged internally": [open({ default: "Idle" }), { type: "Unknown" }],
  "an unknown variant, tagged adjacently": [open(adjacent), { t: "Unknown" }],
  "an unknown variant, tagged externally": [open(external), { type: "Unknown" }],
  "an unknown name of a unit variant": [
    defineEnum(["Light", "Unknown"], {
      default: "Light",
      other: "Unknown",
      renameAll: "lowercase",
    }),
    "Unknown",
  ],
  "an untagged enum": [
    array(union([
      integer(),
      string(),
      array(integer()),
      defineStruct({ from: 0, to: 0 }),
      defineStruct({ x: 0 }),
    ])),
    [0, "7", [], { from: 0, to: 9 }, { x: 0 }],
  ],

  "Option as nullable": [
    defineStruct({
      none: nullable(integer()),
      zero: nullable(integer()),
      items: array(nullable(integer())),
    }),
    { none: null, zero: 0, items: [null, 1] },
  ],
  "Option as optional": [
    defineStruct({ none: optional(integer()), zero: optional(integer()) }),
    { zero: 0 },
  ],
  "tuples and fixed arrays": [
    defineStruct({
      entry: tuple([integer(), string(), boolean()]),
      pair: tuple([integer(), integer()]),
      origin: tuple([integer(), integer()]),
    }),
    { entry: [0, "a", false], pair: [0, 1], origin: [0, 0] },
  ],
  "a unit": [defineStruct({ unit: tuple([]) }), { unit: [] }, { keepDefaults: true }],
  "a Duration": [
    defineStruct({ wait: defineStruct({ secs: always(integer()), nanos: always(integer()) }) }),
    { wait: { secs: 2, nanos: 0 } },
  ],
  "a set": [defineStruct({ ids: set(integer()) }), { ids: new Set([0, 2]) }],
  "a map with string keys": [
    defineStruct({ map: map(string(), integer()) }),
    { map: new Map([["", 0], ["1", 1], ["a b", 2], ["true", 3]]) },
  ],
  "a map with integer keys": [ByInteger, byInteger],
  "a map with integer keys and DisplayFromStr": [ByInteger, byInteger],
  "a map with boolean keys": [ByBoolean, byBoolean],
  "a map with boolean keys as pairs": [ByBoolean, byBoolean],
  "a map with tuple keys as pairs": [
    defineStruct({ map: map(tuple([integer(), integer()]), integer()) }),
    { map: new Map([[[0, 1], 2]]) },
  ],
  "strings that look like other things": [
    defineStruct({ texts: array(string()) }),
    {
      texts: [
        ...["", "null", "no", "1.0", "0x1f", "1e3", "2001-01-01"],
        ...["a: b", "# c", "two\nlines\n", "é😀"],
      ],
    },
  ],
  "a PathBuf": [Named, { name: "hi" }],
  "a CString": [Named, { name: "hi" }],
  "a CString as numbers": [defineStruct({ name: array(integer()) }), { name: [104, 105] }],
  "an OsString": [Named, { name: "hi" }],
  "an OsString as an enum": [
    defineStruct({ name: OsString }),
    { name: { type: "Unix", value: [104, 105] } },
  ],
  "finite numbers": [Numbers, { numbers: [1, -0.5, 1e21, 1e-7, Number.MAX_VALUE] }],
  "infinities": [Numbers, { numbers: [Infinity, -Infinity] }],
  "bytes": [Bytes, { data }],
  "Bytes": [Bytes, { data }],
  "bytes with Base64": [Bytes, { data }],
  "Bytes with Base64": [Bytes, { data }],
  "bytes as a custom type": [
    defineStruct({
      data: custom({
        default: () => new Uint8Array(),
        encode: (value) => [...value],
        decode: (numbers) => Uint8Array.from(numbers),
      }),
    }),
    { data },
  ],
  "small 64-bit integers": [Wide, { unsigned: 7n, signed: -7n }],
  "extreme 64-bit integers": [Wide, extremes],
  "64-bit integers with DisplayFromStr": [Wide, extremes],
  "a struct without serde(default)": [User, { id: 1, name: "" }],
  "a struct written with keepDefaults": [User, { id: 1, name: "" }, { keepDefaults: true }],
};

// serde changes only the letters of a field for these two, so its underscores stay.
const FOR_FIELDS = { lowercase: "snake_case", UPPERCASE: "SCREAMING_SNAKE_CASE" };
for (const renameAll of CASES) {
  twins[`fields in ${renameAll}`] = [
    defineStruct({ id: 0, maxRetryCount: 0, ipv4Addr: 0, xOffset: 0 }, {
      renameAll: FOR_FIELDS[renameAll] ?? renameAll,
    }),
    { id: 1, maxRetryCount: 2, ipv4Addr: 3, xOffset: 4 },
  ];
  const names = ["Idle", "NotYetRun", "HTTPGet", "Ipv4Only", "X"];
  twins[`variants in ${renameAll}`] = [
    array(defineEnum(names, { default: "Idle", renameAll })),
    names,
  ];
}

/** Texts of serde's that we refuse, by vector and format, with our error. */
const weRefuse = {
  "a unit": { json: /expected an array, found null/, yaml: /expected an array, found null/ },
  "infinities": { json: /expected a number, found null/ },
  "extreme 64-bit integers": { json: /expected a decimal string or a safe integer/ },
  "a newtype variant that is not flattened, tagged internally": {
    json: /limit: unknown key/,
    yaml: /limit: unknown key/,
  },
  "an empty struct variant, tagged externally": { yaml: /a tag that is not supported/ },
  "a CString": { json: /expected a string, found an array/ },
  "an OsString": {
    json: /expected a string, found an object/,
    yaml: /a tag that is not supported/,
  },
};

/** Texts of ours that serde does not read to the same value, with its answer. */
const serdeMisses = {
  "a unit": { json: /^error: .*expected unit/, yaml: /^error: .*expected unit/ },
  "a map with integer keys": { yaml: /^error: .*string "0", expected i32/ },
  "infinities": { json: /^error: .*string "Infinity", expected f64/ },
  "bytes": { json: /^error: .*expected a sequence/, yaml: /^error: .*expected a sequence/ },
  "Bytes": { json: /^another value: .*b"AAH\/"/ },
  "small 64-bit integers": { json: /^error: .*expected u64/, yaml: /^error: .*expected u64/ },
  "extreme 64-bit integers": { json: /^error: .*expected u64/, yaml: /^error: .*expected u64/ },
  "a struct without serde(default)": {
    json: /^error: missing field/,
    yaml: /^error: missing field/,
  },
  "a newtype variant that is not flattened, tagged internally": {
    json: /^another value: .*limit: 0/,
    yaml: /^another value: .*limit: 0/,
  },
  "an empty struct variant, tagged adjacently": {
    json: /^error: missing field `c`/,
    yaml: /^error: missing field `c`/,
  },
  "an empty struct variant, tagged externally": {
    json: /^error: .*expected struct variant/,
    yaml: /^error: .*expected struct variant/,
  },
  "a map with boolean keys": { json: /^error: .*expected a map/, yaml: /^error: .*expected a map/ },
  "an OsString": { json: /^error: unknown variant/, yaml: /^error: .*unknown variant/ },
};

// serde_yaml writes these as `!Variant` and reads no other form, unless told to use singleton_map.
for (
  const name of [
    "a struct variant, tagged externally",
    "an all-default struct variant, tagged externally",
    "a newtype variant, tagged externally",
    "an all-default newtype variant, tagged externally",
    "a tuple variant, tagged externally",
    "an empty struct variant as an empty struct, tagged externally",
    "an OsString as an enum",
  ]
) {
  weRefuse[name] = { yaml: /a tag that is not supported/ };
  serdeMisses[name] = { yaml: /^error: .*expected a YAML tag/ };
}

const formats = { json: [fromJson, toJson], yaml: [fromYaml, toYaml] };

for (const vector of serde.vectors) {
  const { name } = vector;
  for (const [format, [read, write]] of Object.entries(formats)) {
    // serde_yaml cannot write `Bytes` or a `CString` at all.
    if (!vector[format]) continue;
    const { theirs, ours, serdeReadsOurs } = vector[format];
    const [type, value, options] = twins[name];
    const refusal = weRefuse[name]?.[format];
    const miss = serdeMisses[name]?.[format];

    if (refusal) {
      test(`${read.name}() refuses what serde_${format} writes for ${name}`, () => {
        assert.throws(() => read(type, theirs), DefaultedError);
        assert.throws(() => read(type, theirs), refusal);
      });
    } else {
      test(`${read.name}() reads what serde_${format} writes for ${name}`, () => {
        assert.deepEqual(read(type, theirs), value);
      });
    }

    const outcome = miss ? "cannot read as it is" : "reads to an equal value";
    test(`${write.name}() writes text that serde_${format} ${outcome} for ${name}`, () => {
      assert.equal(write(type, value, options), ours);
      assert.match(serdeReadsOurs, miss ?? /^equal$/);
      assert.deepEqual(read(type, ours), value);
    });
  }
}

test("fromJsonc() reads every digit of the 64-bit integers that serde_json writes", () => {
  const { json } = serde.vectors.find(({ name }) => name === "extreme 64-bit integers");
  assert.deepEqual(fromJsonc(Wide, json.theirs), extremes);
});

const Ignored = defineStruct({ id: field(integer(), { ignore: true }) });

/** For each text that serde was given: our type, our value or error, and serde's. */
const reads = {
  "an unknown key": [Page, /did you mean "limit"/, "Page { limit: 0, offset: 0 }"],
  "an unknown key under deny_unknown_fields": [Page, /did you mean "limit"/, /^unknown field/],
  "a missing key without serde(default)": [
    defineStruct({ limit: 0, offset: field(integer(), { required: true }) }),
    /missing required key/,
    /^missing field/,
  ],
  "a key that is given twice": [Page, { limit: 2, offset: 0 }, /^duplicate field/],
  "a key beside its alias": [Color, /also given as "color"/, /^duplicate field/],
  "an array for a struct": [Page, /expected an object/, "Page { limit: 1, offset: 2 }"],
  "an integer with a decimal point": [Page, { limit: 1, offset: 0 }, /floating point/],
  "an integer out of range": [Page, { limit: -1, offset: 0 }, /expected u32/],
  "a skipped field that is given": [Ignored, { id: 9 }, "S { id: 0 }"],
  "a skipped field under deny_unknown_fields": [Skipping, /id: unknown key/, /^unknown field/],
  "a renamed variant by its own name": [Renamed, /"busy"/, /^unknown variant/],
  "a skip_serializing field that is given": [Ignored, { id: 9 }, "S { id: 9 }"],
  "an unknown variant with content, tagged adjacently": [
    open(adjacent),
    { t: "Unknown" },
    /expected unit/,
  ],
  "an unknown variant with content, tagged externally": [
    open(external),
    { type: "Unknown" },
    /expected unit/,
  ],
  "a struct variant by its name alone": [
    External,
    { type: "Running", ...Running },
    /expected struct variant/,
  ],
  "a struct variant without its content": [
    Adjacent,
    { t: "Running", ...Running },
    /^missing field/,
  ],
  "a unit variant as an object": [External, /expected a string/, "Idle"],
  "a missing tag": [Internal, /missing key/, /^missing field/],
  "a set with an item twice": [
    defineStruct({ ids: set(integer()) }),
    { ids: new Set([1]) },
    "S { ids: {1} }",
  ],
};

for (const { name, json, read } of serde.reads) {
  const [type, ours, theirs] = reads[name];
  const verb = (answer) => answer instanceof RegExp ? "refuses" : "reads";
  test(`fromJson() ${verb(ours)} ${name}, which serde_json ${verb(theirs)}`, () => {
    if (ours instanceof RegExp) {
      assert.throws(() => fromJson(type, json), { name: "DefaultedError", message: ours });
    } else assert.deepEqual(fromJson(type, json), ours);
    if (theirs instanceof RegExp) assert.match(read.error, theirs);
    else assert.equal(read.ok, theirs);
  });
}

test("a skipped field that is given is dropped where unknown keys are, as in serde_json", () => {
  const { json, read } = serde.reads.find(({ name }) => name === "a skipped field that is given");
  assert.equal(fromJson(Skipping, json, { unknownKeys: "ignore" }).id, 0);
  assert.equal(read.ok, "S { id: 0 }");
});

test("fromJsonc() and fromYaml() refuse a key that is given twice, as serde_json does", () => {
  const { json } = serde.reads.find(({ name }) => name === "a key that is given twice");
  for (const read of [fromJsonc, fromYaml]) assert.throws(() => read(Page, json), /duplicate key/);
});

test("every twin has a vector", () => {
  assert.deepEqual(serde.vectors.map(({ name }) => name).sort(), Object.keys(twins).sort());
  assert.deepEqual(serde.reads.map(({ name }) => name).sort(), Object.keys(reads).sort());
});
