// The library against the answers of the Rust crate, on what the crate's README leaves open.
// Every struct in the fixture has `#[skip_serializing_defaults]` and `#[defaulted(Default)]`.
// In a vector with several Rust types, a text is read as the first.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  bigint,
  boolean,
  bytes,
  DefaultedError,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  integer,
  isDefaulted,
  isEmpty,
  jsonObject,
  jsonValue,
  map,
  nullable,
  number,
  optional,
  set,
  string,
  toJson,
  tuple,
} from "@defaulted/defaulted";
import { yamlMapping, yamlValue } from "@defaulted/defaulted/serde-yaml";
import crate from "./fixtures/crate.json" with { type: "json" };

const Job = defineEnum(
  { Queued: { priority: 5, id: field(integer(), { ignore: true }) }, Done: { code: 0 } },
  { default: "Queued" },
);
const Limit = defineEnum({ Count: integer(), Off: {} }, { default: "Count" });
const Pair = tuple([integer(), integer()]);
const Triple = tuple([integer(), string(), boolean()]);
const Duration = defineStruct({ secs: 0, nanos: 0 });

const Server = defineStruct({ host: "", port: 80 });
const With = defineStruct({ level: field(integer(), { with: (level) => level < 10 }) });
const Ignore = defineStruct({ name: "", id: field(integer(), { ignore: true }) });
const Nested = defineStruct({ server: Server });
const secure = { host: "", port: 443 };
const Tls = defineStruct({ tls: field(Server, { default: secure, cascade: false }) });
const CascadingTls = defineStruct({ tls: field(Server, { default: secure }) });
const Retry = defineStruct({ tries: field(nullable(integer()), { default: 3 }) });
const Maybe = defineStruct({ tries: nullable(integer()), server: nullable(Server) });
const Lists = defineStruct({
  ids: field(array(integer()), { default: [1, 2] }),
  servers: array(Server),
});
const Float = defineStruct({ ratio: number() });
const Theme = defineStruct({ theme: "dark" });
const Extra = defineStruct({ extra: jsonValue() });
const Access = defineStruct({ flags: integer() });
const server = { host: "", port: 80 };

/** Values that the crate tests as we do, by the name of their vector. */
const sameTests = {
  "zero": [number(), 0],
  "negative zero": [number(), -0],
  "NaN": [number(), NaN],
  "the smallest number above zero": [number(), Number.MIN_VALUE],
  "false": [boolean(), false],
  "true": [boolean(), true],
  "a 64-bit zero": [bigint(), 0n],
  "a 64-bit maximum": [bigint(), 2n ** 64n - 1n],
  "an empty string": [string(), ""],
  "a space": [string(), " "],
  "the NUL character": [field(string(), { default: "\0" }), "\0"],
  "None": [nullable(integer()), null],
  "Some(0)": [nullable(integer()), 0],
  "Some of an empty string": [nullable(string()), ""],
  "an array of zeros": [Pair, [0, 0]],
  "an array with a one": [Pair, [0, 1]],
  "an empty Vec": [array(integer()), []],
  "a Vec of zeros": [array(integer()), [0, 0]],
  "the unit": [tuple([]), []],
  "a tuple of defaults": [Triple, [0, "", false]],
  "a tuple with one change": [Triple, [0, "", true]],
  "an empty map": [map(integer(), integer()), new Map()],
  "a map of zeros": [map(integer(), integer()), new Map([[0, 0]])],
  "an empty set": [set(integer()), new Set()],
  "a set of zero": [set(integer()), new Set([0])],
  "empty Bytes": [bytes(), new Uint8Array()],
  "Bytes of zero": [bytes(), new Uint8Array([0])],
  "a JSON null": [jsonValue(), null],
  "a JSON false": [jsonValue(), false],
  "a JSON zero": [jsonValue(), 0],
  "a JSON empty string": [jsonValue(), ""],
  "a JSON empty list": [jsonValue(), []],
  "a JSON empty object": [jsonValue(), {}],
  "a YAML null": [yamlValue(), null],
  "a YAML false": [yamlValue(), false],
  "a YAML zero": [yamlValue(), 0],
  "a YAML empty string": [yamlValue(), ""],
  "a YAML empty list": [yamlValue(), []],
  "a YAML empty object": [yamlValue(), {}],
  "an empty JSON Map": [jsonObject(), {}],
  "a JSON Map that holds null": [jsonObject(), { a: null }],
  "an empty YAML Mapping": [yamlMapping(), {}],
  "a YAML Mapping that holds null": [yamlMapping(), { a: null }],
  "the default variant with default fields": [Job, { type: "Queued", priority: 5, id: 0 }],
  "the default variant with a changed field": [Job, { type: "Queued", priority: 0, id: 0 }],
  "the default variant with a changed ignored field": [Job, { type: "Queued", priority: 5, id: 9 }],
  "another variant with default fields": [Job, { type: "Done", code: 0 }],
  "the default newtype variant of zero": [Limit, { type: "Count", value: 0 }],
  "the default newtype variant of one": [Limit, { type: "Count", value: 1 }],
  "a struct without fields": [defineStruct({}), {}],
  "a zero Duration": [Duration, { secs: 0, nanos: 0 }],
  "a Duration of one nanosecond": [Duration, { secs: 0, nanos: 1 }],
  "a Box of zero": [integer(), 0],
  "an empty path": [string(), ""],
  "an empty OnceCell": [optional(integer()), undefined],
  "a OnceCell of zero": [optional(integer()), 0],
  "a variant marked with a bare attribute": [
    defineEnum(["Fast", "Safe"], { default: "Safe" }),
    "Safe",
  ],
  "empty BitFlags": [integer(), 0],
  "BitFlags with a flag": [integer(), 1],
};

/** Values that the crate tests, writes and reads back as we do. */
const sameWrites = {
  "a zero where the default is 80": [Server, { host: "", port: 0 }],
  "a value that `with` accepts": [With, { level: 3 }],
  "a value that `with` rejects": [With, { level: 10 }],
  "an ignored field in a nested struct": [
    defineStruct({ inner: Ignore }),
    { inner: { name: "", id: 9 } },
  ],
  "an all-default nested struct": [Nested, { server }],
  "a nested struct with one change": [Nested, { server: { host: "a", port: 80 } }],
  "a struct equal to its field's default": [Tls, { tls: secure }],
  "a struct that differs from both defaults": [Tls, { tls: { host: "a", port: 1 } }],
  "a struct that keeps a part of its field's default": [Tls, { tls: { host: "a", port: 443 } }],
  "a struct at its own default but not its field's": [Tls, { tls: server }],
  "an Option at its Some default": [Retry, { tries: 3 }],
  "None where the default is Some": [Retry, { tries: null }],
  "Some(0) where the default is Some(3)": [Retry, { tries: 0 }],
  "None where the default is None": [Maybe, { tries: null, server: null }],
  "Some of default values": [Maybe, { tries: 0, server }],
  "an empty Vec where the default has items": [Lists, { ids: [], servers: [] }],
  "default structs in a Vec": [Lists, { ids: [1, 2], servers: [server, { host: "", port: 0 }] }],
  "a negative zero field": [Float, { ratio: -0 }],
  "a field at its default_ref": [Theme, { theme: "dark" }],
  "an empty string where default_ref has text": [Theme, { theme: "" }],
  "a null JSON value": [Extra, { extra: null }],
  "a JSON value full of zeros": [Extra, { extra: { a: 0, b: null } }],
  "a number default without serde(default)": [defineStruct({ timeout: 60 }), { timeout: 60 }],
  "a value that `with` accepts in a nested struct": [defineStruct({ inner: With }), {
    inner: { level: 3 },
  }],
  "a value that `with` accepts in a Vec": [defineStruct({ items: array(With) }), {
    items: [{ level: 3 }, { level: 10 }],
  }],
  "one change three structs deep": [defineStruct({ left: Nested, right: Nested }), {
    left: { server },
    right: { server: { host: "", port: 0 } },
  }],
  "false where the default is true": [defineStruct({ on: true }), { on: false }],
  "an empty BitFlags field": [Access, { flags: 0 }],
  "a BitFlags field with two flags": [Access, { flags: 1 | 4 }],
};

/** Values that the crate writes and then cannot read, with the text that we write. */
const lostWrites = {
  "a NaN field": [Float, { ratio: NaN }, '{"ratio":"NaN"}'],
  "an infinite field": [Float, { ratio: Infinity }, '{"ratio":"Infinity"}'],
  "NaN where the default is NaN": [defineStruct({ ratio: NaN }), { ratio: NaN }, "{}"],
  "a string default without serde(default)": [Theme, { theme: "dark" }, "{}"],
  "an empty Vec without serde(default)": [
    defineStruct({ tags: array(string()) }),
    { tags: [] },
    "{}",
  ],
  "a `with` field without serde(default)": [
    defineStruct({ tags: field(array(string()), { with: isEmpty }) }),
    { tags: [] },
    "{}",
  ],
  "a nested struct without serde(default)": [Nested, { server }, "{}"],
  "the ApiConfig of the README": [
    defineStruct({ baseUrl: "https://api.example.com", timeoutSecs: 60, tags: array(string()) }),
    { baseUrl: "https://api.example.com", timeoutSecs: 60, tags: [] },
    "{}",
  ],
};

/** Texts that the crate reads as we do. */
const sameReads = {
  "an ignored field that is given": Ignore,
  "an ignored field that is missing": Ignore,
  "a given value that `with` accepts": With,
  "an empty nested struct": Nested,
  "a missing struct with a field default": Tls,
  "a partial struct with a field default": Tls,
  "a missing Option with a Some default": Retry,
  "a null Option with a Some default": Retry,
  "a Vec over a default with items": Lists,
};

const vectors = [...crate.tests, ...crate.writes, ...crate.reads];
const unused = new Set(vectors.map(({ name }) => name));

/** Declares a test of the vector `name`. */
function against(name, sentence, check) {
  unused.delete(name);
  test(sentence, () => check(vectors.find((vector) => vector.name === name)));
}

for (const [name, [type, value]] of Object.entries(sameTests)) {
  against(name, `isDefaulted() gives the crate's answer for ${name}`, (theirs) => {
    assert.equal(type.isDefaulted(value), theirs.isDefaulted);
  });
}

for (const [name, [type, value]] of Object.entries(sameWrites)) {
  against(name, `writing and reading back give the crate's answers for ${name}`, (theirs) => {
    assert.equal(type.isDefaulted(value), theirs.isDefaulted);
    assert.equal(toJson(type, value), theirs.json);
    assert.deepEqual(fromJson(type, theirs.json), theirs.read.ok);
  });
}

for (const [name, [type, value, json]] of Object.entries(lostWrites)) {
  against(name, `the round trip holds for ${name}, where the crate's fails`, (theirs) => {
    assert.equal(toJson(type, value), json);
    assert.deepEqual(fromJson(type, json), value);
    assert.match(theirs.read.error, /^(missing field|invalid type: null)/);
  });
}

for (const [name, type] of Object.entries(sameReads)) {
  against(name, `fromJson() gives the crate's value for ${name}`, (theirs) => {
    assert.deepEqual(fromJson(type, theirs.json), theirs.read.ok);
  });
}

against("null for a number", "null for a number is an error, as in the crate", (theirs) => {
  assert.throws(() => fromJson(Server, theirs.json), DefaultedError);
  assert.match(theirs.read.error, /^invalid type: null/);
});

against("a misspelt key", "a misspelt key is an error, where the crate drops it", (theirs) => {
  assert.throws(() => fromJson(Server, theirs.json), /did you mean "port"/);
  assert.deepEqual(theirs.read.ok, server);
  assert.deepEqual(fromJson(Server, theirs.json, { unknownKeys: "ignore" }), theirs.read.ok);
});

against(
  "a `with` that rejects the field's default",
  "a `with` that rejects the field's default is refused, where the crate turns 7 into 0",
  (theirs) => {
    assert.throws(
      () => defineStruct({ level: field(integer(), { with: (level) => level === 7 }) }),
      { name: "TypeError", message: /level.*"with" rejects/ },
    );
    assert.deepEqual([theirs.json, theirs.read.ok], ["{}", { level: 0 }]);
  },
);

against("an ignored field", "an ignored field is left out, where the crate writes it", (theirs) => {
  const value = { name: "", id: 9 };
  assert.equal(Ignore.isDefaulted(value), theirs.isDefaulted);
  assert.equal(toJson(Ignore, value), "{}");
  assert.equal(theirs.json, '{"id":9}');
});

against(
  "an ignored field at its default",
  "an ignored field at its default is left out, where the crate writes it",
  (theirs) => {
    assert.equal(toJson(Ignore, Ignore.default()), "{}");
    assert.equal(theirs.json, '{"id":0}');
  },
);

against(
  "an ignored field in a changed nested struct",
  "an ignored field is left out of a changed nested struct, where the crate writes it",
  (theirs) => {
    const Holder = defineStruct({ inner: Ignore });
    const value = { inner: { name: "a", id: 9 } };
    assert.equal(Holder.isDefaulted(value), theirs.isDefaulted);
    assert.equal(toJson(Holder, value), '{"inner":{"name":"a"}}');
    assert.deepEqual(JSON.parse(theirs.json), value);
    assert.deepEqual(fromJson(Holder, theirs.json), theirs.read.ok);
  },
);

against(
  "a string default with serde(default) on its field",
  "a string default is restored, where the crate turns it into an empty string",
  (theirs) => {
    assert.equal(toJson(Theme, { theme: "dark" }), theirs.json);
    assert.deepEqual(fromJson(Theme, theirs.json), { theme: "dark" });
    assert.deepEqual(theirs.read.ok, { theme: "" });
  },
);

against(
  "a field with its own skip_serializing_if",
  "`with` writes as skip_serializing_if does, and decides isDefaulted() too",
  (theirs) => {
    const isAscii = (text) => /^\p{ASCII}*$/u.test(text);
    const Own = defineStruct({ name: field(string(), { with: isAscii }) });
    assert.equal(toJson(Own, { name: "a" }), theirs.json);
    assert.deepEqual(fromJson(Own, theirs.json), theirs.read.ok);
    assert.deepEqual([Own.isDefaulted({ name: "a" }), theirs.isDefaulted], [true, false]);
  },
);

against(
  "an ignored field",
  "`always` with `with` writes as the crate's `ignore` does",
  (theirs) => {
    const id = field(integer(), { with: () => true, always: true });
    const Kept = defineStruct({ name: "", id });
    const value = { name: "", id: 9 };
    assert.equal(Kept.isDefaulted(value), theirs.isDefaulted);
    assert.equal(toJson(Kept, value), theirs.json);
    assert.deepEqual(fromJson(Kept, theirs.json), theirs.read.ok);
  },
);

against(
  "NaN where the default is NaN",
  "a NaN default is default, where the crate's never is",
  (theirs) => {
    assert.equal(defineStruct({ ratio: NaN }).isDefaulted({ ratio: NaN }), true);
    assert.equal(theirs.isDefaulted, false);
  },
);

against(
  "a partial struct with a field default",
  "a cascading default fills a partial struct, where the crate uses the struct's own",
  (theirs) => {
    assert.deepEqual(fromJson(CascadingTls, theirs.json), { tls: { host: "a", port: 443 } });
    assert.deepEqual(theirs.read.ok, { tls: { host: "a", port: 80 } });
  },
);

against(
  "a struct at its own default but not its field's",
  "a cascading default writes what differs from it, where the crate writes an empty struct",
  (theirs) => {
    assert.equal(toJson(CascadingTls, { tls: server }), '{"tls":{"port":80}}');
    assert.equal(theirs.json, '{"tls":{}}');
  },
);

against(
  "a struct at its own default but not its field's",
  "a cascading default reads the crate's empty struct as another value, and cascade: false does not",
  (theirs) => {
    assert.deepEqual(theirs.read.ok, { tls: server });
    assert.deepEqual(fromJson(CascadingTls, theirs.json), { tls: secure });
    assert.deepEqual(fromJson(Tls, theirs.json), { tls: server });
  },
);

against("a bit that is no flag", "integer() reads a bit that BitFlags refuses", (theirs) => {
  assert.deepEqual(fromJson(Access, theirs.json), { flags: 8 });
  assert.match(theirs.read.error, /expected valid bit representation/);
});

against("a Vec of zeros", "an array without a declared type is tested as a Vec is", (theirs) => {
  assert.equal(isDefaulted([0, 0]), theirs.isDefaulted);
});

test("every answer of the crate is tested", () => {
  assert.deepEqual([...unused], []);
});
