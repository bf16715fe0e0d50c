import assert from "node:assert/strict";
import { test } from "node:test";
import * as d from "@defaulted/defaulted";
import {
  applyOverrides,
  array,
  bigint,
  date,
  defineEnum,
  defineStruct,
  field,
  fromDefaults,
  integer,
  jsonValue,
  lazy,
  nullable,
  number,
  optional,
  overridesOf,
  record,
  set,
  string,
  tuple,
  union,
  withMigrations,
} from "@defaulted/defaulted";
import { fromAssignments, fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { ENVIRONMENT } from "./support/env.js";
import { errorOf, problemsOf } from "./support/mod.js";

const { read, write } = ENVIRONMENT;

const Point = defineStruct({ x: 0, y: 0 });
const Storage = defineEnum({ Local: { dir: "." }, S3: { bucket: "", port: 443 } }, {
  default: "Local",
});
const Config = defineStruct({
  port: field(integer(), { default: 80 }),
  debug: false,
  name: "app",
  owner: field(nullable(string()), { default: "me" }),
  id: bigint(),
  since: date(),
  theme: field(defineEnum(["light", "dark"], { default: "dark" }), { alias: ["colour"] }),
  hosts: field(array(string()), { default: ["localhost"] }),
  ports: field(set(integer()), { default: new Set([80]) }),
  size: tuple([number(), string()]),
  rows: array(Point),
  labels: record(string()),
  editor: defineStruct({ fontSize: 14, font: "mono" }),
  tls: optional(defineStruct({ port: 443, cert: "" })),
  origin: field(Point, { default: { x: 5, y: 5 }, cascade: false }),
  at: field(defineStruct({ zone: "" }), { flatten: true }),
  plugins: defineStruct({ on: true }, { unknownKeys: "keep" }),
  storage: Storage,
  limit: union([string(), number()]),
  extra: jsonValue(),
});

const changed = (change) => ({ ...Config.default(), ...change });

const WRITTEN = {
  "nothing for the default": [{}, {}],
  "scalars as they are": [
    { port: 81, debug: true, id: 2n ** 64n, since: new Date(1000) },
    {
      APP_PORT: "81",
      APP_DEBUG: "true",
      APP_ID: "18446744073709551616",
      APP_SINCE: "1970-01-01T00:00:01.000Z",
    },
  ],
  "a string that looks like something else": [{ name: "null" }, { APP_NAME: "null" }],
  "an empty string": [{ name: "" }, { APP_NAME: "" }],
  "null": [{ owner: null }, { APP_OWNER: "null" }],
  "the string null, escaped where null is a value": [{ owner: "null" }, { APP_OWNER: "\\null" }],
  "a nested key": [{ editor: { fontSize: 18, font: "mono" } }, { APP_EDITOR_FONT_SIZE: "18" }],
  "a flattened key": [{ at: { zone: "a" } }, { APP_ZONE: "a" }],
  "a list of one item with a comma": [{ hosts: ["a,b"] }, { APP_HOSTS: '["a,b"]' }],
  "an empty list": [{ hosts: [] }, { APP_HOSTS: "[]" }],
  "a record as JSON": [{ labels: { "a.b": "c" } }, { APP_LABELS: '{"a.b":"c"}' }],
  "an optional struct at its defaults": [{ tls: { port: 443, cert: "" } }, { APP_TLS: "{}" }],
  "an empty section that is an override": [{ origin: { x: 0, y: 0 } }, { APP_ORIGIN: "{}" }],
  "a section with a kept key as JSON": [
    { plugins: { on: false, myKey: 1 } },
    { APP_PLUGINS: '{"on":false,"myKey":1}' },
  ],
  "a section with a NUL character as JSON": [
    { editor: { fontSize: 14, font: "\0" } },
    { APP_EDITOR: '{"font":"\\u0000"}' },
  ],
  "a variant by its tag and fields": [
    { storage: { type: "S3", bucket: "b", port: 443 } },
    { APP_STORAGE_TYPE: "S3", APP_STORAGE_BUCKET: "b" },
  ],
  "a union's number": [{ limit: 5 }, { APP_LIMIT: "5" }],
  "a union's string that looks like a number": [{ limit: "5" }, { APP_LIMIT: '"5"' }],
  "an untyped empty string": [{ extra: "" }, { APP_EXTRA: '""' }],
  "untyped text that a number would alter": [{ extra: "1.10" }, { APP_EXTRA: "1.10" }],
};

for (const [name, [change, variables]] of Object.entries(WRITTEN)) {
  test(`toEnv() writes ${name}`, () => {
    assert.deepEqual(write(Config, changed(change)), variables);
    assert.deepEqual(read(Config, variables), changed(change));
  });
}

const READ = {
  "a name in any letter case": [{ app_Port: "1" }, { port: 1 }],
  "one value under two letter cases": [{ app_port: "1", APP_PORT: "1" }, { port: 1 }],
  "an alias": [{ APP_COLOUR: "light" }, { theme: "light" }],
  "the words for a boolean": [{ APP_DEBUG: "On" }, { debug: true }],
  "lists of scalars with commas": [
    { APP_HOSTS: "a, 1", APP_PORTS: "1,2", APP_SIZE: "2,2" },
    { hosts: ["a", "1"], ports: new Set([1, 2]), size: [2, "2"] },
  ],
  "empty and undefined variables as not set": [
    { APP_PORT: "", APP_HOSTS: "", APP_THEME: "", APP_TLS_PORT: "", APP_NAME: undefined },
    {},
  ],
  "an optional struct from one variable": [{ APP_TLS_PORT: "1" }, { tls: { port: 1, cert: "" } }],
  "the siblings' own defaults under cascade: false": [
    { APP_ORIGIN_X: "1" },
    { origin: { x: 1, y: 0 } },
  ],
  "a variable over the JSON of its section": [
    { APP_EDITOR_FONT_SIZE: "2", APP_EDITOR: '{"fontSize":1,"font":"a"}' },
    { editor: { fontSize: 2, font: "a" } },
  ],
  "a variant's field beside a tag in JSON": [
    { APP_STORAGE: '{"type":"S3"}', APP_STORAGE_PORT: "1" },
    { storage: { type: "S3", bucket: "", port: 1 } },
  ],
  "past the variables of another variant": [
    { APP_STORAGE_TYPE: "Local", APP_STORAGE_BUCKET: "b" },
    {},
  ],
  "past other variables": [{ PORT: "1", APP_OTHER: "1", APP_TLS_X: "1", APP_PLUGINS_X: "1" }, {}],
};

for (const [name, [variables, change]] of Object.entries(READ)) {
  test(`fromEnv() reads ${name}`, () => {
    assert.deepEqual(read(Config, variables), changed(change));
  });
}

const REFUSED = [
  [{ APP_PORT: "s3cret" }, "$.port: expected an integer, found a string"],
  [{ app_tls_port: "s3cret" }, "$.tls.port: expected a number, found a string"],
  [{ APP_PORTS: "1,s3cret" }, "$.ports[1]: expected an integer, found a string"],
  [{ APP_HOSTS: "[s3cret]" }, "$.hosts: not valid JSON; its keys and strings need double quotes"],
  [{ APP_ROWS: "s3cret" }, "$.rows: expected a JSON array, found other text"],
  [{ APP_LABELS: "a=s3cret" }, "$.labels: expected a JSON object, found other text"],
  [{ APP_EDITOR: '{"fontSize":"s3cret"}' }, "$.editor.fontSize: expected a number, found a string"],
  [{ APP_EDITOR: '{"fnt":"s3cret"}' }, '$.editor.fnt: unknown key, did you mean "font"?'],
  [
    { APP_EXTRA: "[123456789012345678]" },
    "$.extra: an integer in its JSON is too large to be exact; quote it",
  ],
  [{ APP_PORT: "1", app_port: "2" }, "$.port: app_port sets it to another value"],
  [{ APP_THEME: "dark", APP_COLOUR: "light" }, "$.theme: APP_COLOUR sets it to another value"],
  [
    { APP_TLS: "null", APP_TLS_PORT: "1" },
    "$.tls: given both as a value that is no object, and by keys inside it",
  ],
  [{ APP_PORT: 1 }, "$.port: expected text, found a value of class Number"],
];

for (const [variables, problem] of REFUSED) {
  const [name] = Object.keys(variables);
  test(`fromEnv() names ${name} in "${problem}"`, () => {
    assert.deepEqual(problemsOf(() => read(Config, variables)), [`${problem} (variable ${name})`]);
    assert.equal(errorOf(() => read(Config, variables)).issues[0].source, name);
  });
}

const refusesAll = { "~standard": { validate: () => ({ issues: [{ message: "is refused" }] }) } };

function quoting(value) {
  throw new Error(`cannot use ${value}`);
}

/** Types that refuse the text "s3cret", each in a way of its own. */
const SECRET_REFUSERS = {
  "a check": field("", { check: () => "is too short" }),
  "a check that throws": field("", { check: quoting }),
  "a schema as a check": field("", { check: refusesAll }),
  "the check of an item": d.array(field("", { check: quoting })),
  "an enum": d.defineEnum(["a", "s3cre"], { default: "a" }),
  "an enum of numbers": d.defineEnum([1, 2], { default: 1 }),
  "an external enum": d.defineEnum({ A: {}, B: { n: 0 } }, { default: "A", external: true }),
  "a tagged enum": d.defineEnum({ A: {}, B: { n: 0 } }, { default: "A" }),
  "a union": d.union([d.integer(), d.defineEnum(["a"], { default: "a" })]),
  "a custom type": d.custom({ default: () => "", encode: String, decode: quoting }),
  "a date": d.date(),
  "a bigint": d.bigint(),
};

for (const [name, key] of Object.entries(SECRET_REFUSERS)) {
  test(`an error from ${name} names its variable, and never quotes the value`, () => {
    const variable = name === "a tagged enum" ? "APP_KEY_TYPE" : "APP_KEY";
    const call = (options) => read(defineStruct({ key }), { [variable]: "s3cret" }, options);
    const error = errorOf(call);
    const issues = [];
    call({ onIssue: (issue) => issues.push(issue) });
    assert.deepEqual([...error.issues, ...issues].map(({ source }) => source), [
      variable,
      variable,
    ]);
    assert(error.message.endsWith(`(variable ${variable})`));
    // What a custom type throws is the one thing that is passed on, for whoever debugs it.
    const cause = name === "a custom type" ? "" : error.cause;
    assert.doesNotMatch(error.stack + cause + JSON.stringify([error.issues, issues]), /s3cret/);
  });
}

test("an error about a missing key names the variable to set", () => {
  const Db = defineStruct({ host: "", password: field(string(), { required: true }) });
  assert.deepEqual(problemsOf(() => read(defineStruct({ db: Db }), { APP_DB_HOST: "a" })), [
    "$.db.password: missing required key (variable APP_DB_PASSWORD)",
  ]);
  assert.equal(errorOf(() => read(Db, {})).issues[0].source, "APP_PASSWORD");
});

test("an error about a section names the variables in it", () => {
  const range = field(Point, { check: ({ x, y }) => x > y ? "x is past y" : undefined });
  const variables = { APP_RANGE_X: "2", APP_RANGE_Y: "1" };
  assert.deepEqual(problemsOf(() => read(defineStruct({ range }), variables)), [
    "$.range: x is past y (variables APP_RANGE_X, APP_RANGE_Y)",
  ]);
});

test("other variables with the prefix are errors where unknown keys are rejected", () => {
  const variables = { HOME: "/", APP_EDITOR_FONTSIZ: "1" };
  assert.deepEqual(problemsOf(() => read(Config, variables, { unknownKeys: "reject" })), [
    '$: unknown key, did you mean "APP_EDITOR_FONT_SIZE"? (variable APP_EDITOR_FONTSIZ)',
  ]);
});

const RECOVERED = {
  "an optional struct stays absent": [{ APP_TLS_PORT: "x" }, {}],
  "a section keeps its default under cascade: false": [{ APP_ORIGIN_X: "x" }, {}],
  "a list loses the item alone": [{ APP_PORTS: "1,x,2" }, { ports: new Set([1, 2]) }],
  "a list of that item alone keeps its default": [{ APP_PORTS: "x" }, {}],
  "the variables inside a bad section count": [
    { APP_EDITOR: "{", APP_EDITOR_FONT: "a" },
    { editor: { fontSize: 14, font: "a" } },
  ],
  "the section's JSON shows through": [
    { APP_EDITOR_FONT_SIZE: "x", APP_EDITOR: '{"fontSize":1}' },
    { editor: { fontSize: 1, font: "mono" } },
  ],
  "the last of two letter cases counts": [{ APP_PORT: "1", app_port: "2" }, { port: 2 }],
};

for (const [name, [variables, change]] of Object.entries(RECOVERED)) {
  test(`with onIssue and a bad variable, ${name}`, () => {
    const sources = [];
    const value = read(Config, variables, { onIssue: ({ source }) => sources.push(source) });
    assert.deepEqual([value, sources], [changed(change), Object.keys(variables).slice(0, 1)]);
  });
}

test("toEnv() refuses what no variable can hold", () => {
  assert.deepEqual(problemsOf(() => write(Config, changed({ name: "a\0" }))), [
    "$.name: a variable cannot hold a NUL character or a lone surrogate (variable APP_NAME)",
  ]);
  assert.deepEqual(problemsOf(() => write(defineStruct({}, { unknownKeys: "keep" }), { a: 1 })), [
    "$.a: only a declared key has a variable (variable APP_A)",
  ]);
  const Origin = field(Point, { default: { x: 5, y: 5 }, cascade: false });
  assert.match(problemsOf(() => write(Origin, { x: 0, y: 0 }))[0], /has no key to write/);
});

test("two fields with one name are a TypeError, whichever variables there are", () => {
  const type = defineStruct({ editor: defineStruct({ font: "" }), editorFont: "" });
  const message = /\$\.editor\.font and \$\.editorFont would both be APP_EDITOR_FONT; rename one/;
  assert.throws(() => read(type, {}), { name: "TypeError", message });
  assert.throws(() => write(type, type.default()), { name: "TypeError", message });
});

test("a name that only starts as a section's does not make that section", () => {
  const type = defineStruct({ tls: optional(defineStruct({ port: 1 })), tlsMode: "" });
  assert.deepEqual(read(type, { APP_TLS_MODE: "a" }), { tlsMode: "a" });
});

test("a type without fields, a bad prefix and a Map are refused", () => {
  assert.throws(() => fromEnv(record(string()), {}), /the type must be a struct/);
  assert.throws(() => toEnv(Point, Point.default(), { prefix: "A=" }), /"prefix" must be/);
  assert.match(problemsOf(() => fromEnv(Point, new Map()))[0], /a key for each variable/);
  assert.match(problemsOf(() => fromEnv(Point, { X: "123" }, { maxLength: 2 }))[0], /maxLength/);
});

test("a recursive type has names at every depth, up to the limit", () => {
  const Chain = defineStruct({ id: 0, next: optional(lazy(() => Chain)) });
  const value = { id: 0, next: { id: 0, next: { id: 0, next: { id: 1 } } } };
  assert.deepEqual(write(Chain, value), { APP_NEXT_NEXT_NEXT_ID: "1" });
  assert.deepEqual(read(Chain, { APP_NEXT_NEXT_NEXT_ID: "1" }), value);
  const deep = { ["APP_" + "NEXT_".repeat(5000) + "ID"]: "1" };
  assert.match(errorOf(() => read(Chain, deep)).message, /nested deeper than 256 levels/);
});

test("the fields of a union's members and of an external variant have names", () => {
  const type = defineStruct({
    db: union([string(), defineStruct({ host: "" }), defineStruct({ file: "" })]),
    job: defineEnum({ Idle: {}, Busy: { task: "" } }, { default: "Idle", external: true }),
  });
  assert.deepEqual(read(type, { APP_DB_FILE: "1", APP_JOB_BUSY_TASK: "2" }), {
    db: { file: "1" },
    job: { type: "Busy", task: "2" },
  });
});

test("in a defaults document, a text is read as what its default is", () => {
  const Values = fromDefaults({ image: { tag: "v1", pull: false, "a.b/c": 1 }, args: ["x"] });
  const variables = {
    APP_IMAGE_TAG: "12",
    APP_IMAGE_PULL: "yes",
    APP_IMAGE_A_B_C: "1.50",
    APP_ARGS: "a,1.10",
  };
  const value = { image: { tag: "12", pull: true, "a.b/c": 1.5 }, args: ["a", "1.10"] };
  assert.deepEqual(read(Values, variables), value);
  assert.deepEqual(applyOverrides(Values, read(overridesOf(Values), variables)), value);
  assert.deepEqual(write(Values, { image: { tag: 12 } }), { APP_IMAGE: '{"tag":12}' });
});

test("as overrides, a variable that repeats its default is set, and an empty one is not", () => {
  const type = overridesOf(Config);
  const overrides = { port: 80, editor: { font: "mono" }, tls: null };
  const variables = { APP_PORT: "80", APP_EDITOR_FONT: "mono", APP_TLS: "null" };
  assert.deepEqual(read(type, { ...variables, APP_DEBUG: "" }), overrides);
  assert.deepEqual(write(type, overrides), variables);
});

test("the entries of a merging record's default have names, in the type and its overrides", () => {
  const limits = field(record(number(), { merge: true }), { default: { cpu: 1, disk: 2 } });
  const type = defineStruct({ limits });
  const variables = { APP_LIMITS_CPU: "3", APP_LIMITS: '{"disk":null,"gpu":4}' };
  assert.deepEqual(read(type, variables), { limits: { cpu: 3, gpu: 4 } });
  assert.deepEqual(applyOverrides(type, read(overridesOf(type), variables)), read(type, variables));
  assert.deepEqual(fromAssignments(type, ["limits.cpu=null"]), { limits: { disk: 2 } });
});

const Migrated = withMigrations(
  defineStruct({ fontSize: 14, net: defineStruct({ timeoutMs: 0, host: "" }), retries: 0 }),
  [
    { from: "font_size", to: "fontSize" },
    { from: "timeout", to: "net.timeoutMs", type: number(), convert: (seconds) => seconds * 1000 },
    { from: "network", to: "net" },
    { from: "net.retries", to: "retries" },
    { from: "telemetry" },
  ],
);

test("the names of old keys are read, and retired ones accepted", () => {
  const value = { fontSize: 1, net: { timeoutMs: 2000, host: "a" }, retries: 3 };
  const variables = {
    APP_FONT_SIZE: "1",
    APP_TIMEOUT: "2",
    APP_NET_HOST: "a",
    APP_NET_RETRIES: "3",
    APP_TELEMETRY_URL: "x",
  };
  assert.deepEqual(read(Migrated, variables, { unknownKeys: "reject" }), value);
  assert.deepEqual(applyOverrides(Migrated, read(overridesOf(Migrated), variables)), value);
  assert.deepEqual(read(Migrated, { APP_NETWORK_HOST: "a", APP_NETWORK_RETRIES: "3" }), {
    fontSize: 14,
    net: { timeoutMs: 0, host: "a" },
    retries: 3,
  });
  const flags = ["font_size=1", "timeout=2", "net.host=a", "net.retries=3", "telemetry.url=x"];
  assert.deepEqual(fromAssignments(Migrated, flags), value);
  assert.equal(errorOf(() => read(Migrated, { APP_TIMEOUT: "x" })).issues[0].source, "APP_TIMEOUT");
});

const ASSIGNED = {
  "a text with an equals sign": [["name=a=b"], { name: "a=b" }],
  "the last of a key": [["port=1", "port=2"], { port: 2 }],
  "a record's key, with its dot escaped": [["labels.a\\.b=", "labels.c=1"], {
    labels: { "a.b": "", c: "1" },
  }],
  "an empty text as not set": [["port=", "tls.port="], {}],
  "a key over its section": [['editor={"font":"a"}', "editor.fontSize=1"], {
    editor: { fontSize: 1, font: "a" },
  }],
  "a section in place of an earlier key": [["editor.fontSize=1", 'editor={"font":"a"}'], {
    editor: { fontSize: 14, font: "a" },
  }],
};

for (const [name, [flags, change]] of Object.entries(ASSIGNED)) {
  test(`fromAssignments() reads ${name}`, () => {
    assert.deepEqual(fromAssignments(Config, flags), changed(change));
  });
}

test("fromAssignments() refuses an unknown key and a flag without one, and quotes no value", () => {
  const flags = ["s3cret", "editor.fontsize=", "port=1", "tls.port=s3cret"];
  assert.deepEqual(problemsOf(() => fromAssignments(Config, flags)), [
    "$: assignment 1 is not of the form key=value",
    '$.editor.fontsize: unknown key, did you mean "fontSize"?',
    "$.tls.port: expected a number, found a string",
  ]);
  const issues = [];
  const value = fromAssignments(Config, flags, { onIssue: (issue) => issues.push(issue) });
  assert.deepEqual([value, issues.length], [changed({ port: 1 }), 3]);
  assert.match(problemsOf(() => fromAssignments(Config, "port=1"))[0], /an array of strings/);
});

test("fromAssignments() keeps an undeclared key only when asked to let unknown ones pass", () => {
  assert.match(problemsOf(() => fromAssignments(Config, ["plugins.a=1"]))[0], /unknown key/);
  const { plugins } = fromAssignments(Config, ["plugins.a=1"], { unknownKeys: "ignore" });
  assert.deepEqual(plugins, { on: true, a: 1 });
});

test("with onIssue, a required section whose one variable is bad is reported as missing too", () => {
  const type = defineStruct({ db: defineStruct({ at: field(Point, { required: true }), n: 0 }) });
  const sources = [];
  const onIssue = ({ source }) => sources.push(source);
  assert.deepEqual(read(type, { APP_DB_AT_X: "x", APP_DB_N: "1" }, { onIssue }), type.default());
  assert.deepEqual(sources, ["APP_DB_AT_X", "APP_DB_AT"]);
});
