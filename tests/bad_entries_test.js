import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  defineEnum,
  defineStruct as S,
  field,
  fromJson,
  integer,
  map,
  nullable,
  number,
  optional,
  overridesOf,
  record,
  set,
  string,
  tuple,
  union,
} from "@defaulted/defaulted";
import { fromEnv } from "@defaulted/defaulted/serde-env";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { EDITABLE, FORMATS } from "./support/formats.js";
import { errorOf, lines } from "./support/mod.js";

const Config = S({ theme: "dark", size: 14, ports: array(integer()) });
const QUIET = { onIssue() {} };

/** What `read` gives with `onIssue`, and the issues. */
function recovered(type, input, read = fromJson) {
  const issues = [];
  return [read(type, input, { onIssue: (issue) => issues.push(issue) }), issues];
}

function assertReads(type, text, value, paths, read) {
  const [result, issues] = recovered(type, text, read);
  assert.deepEqual(result, value);
  assert.deepEqual(issues.map(({ path }) => path.join(".")), paths);
}

for (const [name, { write, read }] of Object.entries(FORMATS)) {
  test(`a bad field in ${name} is thrown, or else reported and takes its default`, () => {
    const input = write(S({ theme: "", size: "" }), { theme: "light", size: "big" });
    const { issues } = errorOf(() => read(Config, input));
    assert.deepEqual(issues.map(({ path }) => path), [["size"]]);
    assert.deepEqual(recovered(Config, input, read), [
      { theme: "light", size: 14, ports: [] },
      issues,
    ]);
  });
}

test("an issue has the line and column of its entry, and they come in the order of the text", () => {
  assert.deepEqual(recovered(Config, lines("thme: a", "size: big"), fromYaml)[1], [
    { path: ["thme"], message: 'unknown key, did you mean "theme"?', line: 1, column: 1 },
    { path: ["size"], message: "expected a number, found a string", line: 2, column: 7 },
  ]);
});

test("an issue names its variable as its source, and never quotes the value", () => {
  const [, issues] = recovered(Config, { SIZE: "hunter2" }, fromEnv);
  assert.deepEqual(issues.map(({ source }) => source), ["SIZE"]);
  assert.doesNotMatch(JSON.stringify(issues), /hunter2/);
});

test("a bad item or entry of a collection is left out", () => {
  assertReads(array(integer()), '[1,"a",2,0.5]', [1, 2], ["1", "3"]);
  assertReads(set(integer()), '[1,"a"]', new Set([1]), ["1"]);
  assertReads(record(integer()), '{"a":"","b":1}', { b: 1 }, ["a"]);
  assertReads(map(integer(), integer()), '{"1":1,"2":"","a":""}', new Map([[1, 1]]), ["2", "a"]);
});

test("a bad entry of a merging record leaves that of its default", () => {
  const Limits = field(record(number(), { merge: true }), { default: { cpu: 1 } });
  assertReads(Limits, '{"cpu":"a","disk":"b"}', { cpu: 1 }, ["cpu", "disk"]);
});

test("a bad key of overrides is not set", () => {
  assertReads(overridesOf(Config), '{"size":"a","theme":"dark"}', { theme: "dark" }, ["size"]);
});

test("what a check refuses is a bad entry", () => {
  const type = S({ port: field(80, { check: (x) => x < 1024 ? "is reserved" : undefined }) });
  assert.deepEqual(recovered(type, '{"port":1}'), [{ port: 80 }, [{
    path: ["port"],
    message: "is reserved",
  }]]);
});

test("a required key that is bad or missing costs the entry around it", () => {
  const Host = S({ name: field("", { required: true }), port: 22 });
  const type = S({ main: optional(Host), others: array(Host) });
  const text = '{"main":{"name":1,"port":1},"others":[{"port":1},{"name":"b"}]}';
  assertReads(type, text, { others: [{ name: "b", port: 22 }] }, ["main.name", "others.0.name"]);
});

test("a bad item of a tuple, or a bad tag, costs the whole", () => {
  const Job = defineEnum({ Idle: {}, Run: { task: "" } }, { default: "Idle" });
  const type = S({ at: tuple([number(), number()]), job: Job });
  const text = '{"at":[1,"a"],"job":{"type":"Gone","task":"a"}}';
  assertReads(type, text, type.default(), ["at.1", "job.type"]);
});

test("a key beside an external variant is left out, but two variants are one bad entry", () => {
  const Jobs = array(defineEnum({ Idle: {}, Run: string() }, { default: "Idle", external: true }));
  const text = '[{"Run":"a","typo":1},{"Run":"b","Idle":{}}]';
  assertReads(Jobs, text, [{ type: "Run", value: "a" }], ["0.typo", "1"]);
});

test("in a union, the member that leaves out the least is meant", () => {
  const type = union([S({ path: "" }), S({ host: "", port: 80 })]);
  assertReads(type, '{"host":"a","port":"b"}', { host: "a", port: 80 }, ["port"]);
});

test("of a key that is given twice, or under two spellings, the last counts", () => {
  const type = S({ size: field(0, { alias: ["pt"] }) });
  assertReads(type, lines("size: 1", "size: 2"), { size: 2 }, ["size"], fromYaml);
  assertReads(type, '{"size":1,"size":2}', { size: 2 }, ["size"], fromJsonc);
  assertReads(type, '{"size":1,"pt":2}', { size: 2 }, ["pt"]);
  assertReads(type, '{"pt":1,"size":2}', { size: 2 }, ["size"]);
});

test("every bad entry is reported, however many there are", () => {
  const text = JSON.stringify([...Array(500).fill("a"), 1]);
  for (const read of [fromJson, fromJsonc, fromYaml]) {
    const [value, issues] = recovered(array(integer()), text, read);
    assert.deepEqual([value, issues.length], [[1], 500]);
  }
});

test("a syntax error, a limit and a bad root still throw, and nothing is reported", () => {
  const options = { onIssue: assert.ifError };
  const Login = S({ user: field("", { required: true }), port: 22 });
  for (const read of [fromJson, fromJsonc, fromYaml]) {
    assert.match(errorOf(() => read(Config, '{"size":', options)).message, /not valid/);
    assert.match(errorOf(() => read(Config, "{ }", { ...options, maxLength: 2 })).message, /long/);
    assert.match(errorOf(() => read(Config, "[]", options)).message, /expected an object/);
    assert.match(errorOf(() => read(Login, '{"port":""}', options)).message, /\$\.user: missing/);
  }
  const deep = `{"a":${"[".repeat(300)}${"]".repeat(300)}}`;
  const Open = S({}, { unknownKeys: "keep" });
  assert.match(errorOf(() => fromJson(Open, deep, options)).message, /nested deeper/);
});

const TEXTS = {
  YAML: lines("size: big # oops", "theme: light"),
  JSONC: lines("{", '  "size": "big", // oops', '  "theme": "light"', "}"),
  TOML: lines('size = "big" # oops', 'theme = "light"'),
};

for (const [name, { read, update }] of Object.entries(EDITABLE)) {
  test(`an update of ${name} reports a bad entry, and leaves it until its setting changes`, () => {
    const text = TEXTS[name];
    const [value, issues] = recovered(Config, text, read);
    const updating = (type, text, options) => update(type, text, { ...value, theme: "a" }, options);
    assert.deepEqual(errorOf(() => updating(Config, text)).issues, issues);
    assert.deepEqual(recovered(Config, text, updating), [text.replace("light", "a"), issues]);
    assert.match(update(Config, text, { ...value, size: 9 }, QUIET), /size"?( =|:) 9,? \S+ oops/);
  });
}

test("a bad item stays in its list while others come and go", () => {
  const value = { ...Config.default(), ports: [2, 3] };
  assert.equal(updateYaml(Config, "ports: [1, x, 2]\n", value, QUIET), "ports: [x, 2, 3]\n");
});

test("overrides overwrite a bad entry with its default", () => {
  const text = updateJsonc(overridesOf(Config), '{"size":"big"}', { size: 14 }, QUIET);
  assert.equal(text, '{"size":14}');
});

test("in TOML, a key inside a union that goes back to its null default is removed", () => {
  const Limits = record(union([number(), S({ soft: nullable(number()), unit: "s" })]));
  assert.equal(
    updateToml(Limits, 'cpu = { soft = 1, unit = "s" }\n', { cpu: { soft: null, unit: "s" } }),
    'cpu = { unit = "s" }\n',
  );
});

test("fromJson() reports a duplicate key to onIssue as fromJsonc() does, and takes the last", () => {
  const Rows = S({ a: 0, rows: array(record(string())) });
  const text = '{"a":1,"rows":[{"k":"{,"},{"k":"x","\\u006b":"\\":","j":"k"}],"a" :2}';
  for (const read of [fromJson, fromJsonc]) {
    const issues = [];
    const value = read(Rows, text, {
      onIssue: ({ path, message }) => issues.push([path, message]),
    });
    assert.deepEqual(value, { a: 2, rows: [{ k: "{," }, { k: '":', j: "k" }] });
    assert.deepEqual(issues, [[["rows", 1, "k"], "duplicate key"], [["a"], "duplicate key"]]);
  }
  assert.equal(fromJson(Rows, text).a, 2);
});
