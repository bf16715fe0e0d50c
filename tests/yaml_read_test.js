import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  bigint,
  boolean,
  date,
  defineStruct,
  field,
  integer,
  nullable,
  number,
  optional,
  record,
  string,
  union,
} from "@defaulted/defaulted";
import { fromYaml, yamlValue } from "@defaulted/defaulted/serde-yaml";
import { errorOf, lines, problemsOf } from "./support/mod.js";

const read = (type, text, options) => fromYaml(defineStruct({ a: type }), `a: ${text}`, options).a;

test("a boolean field takes true/false, yes/no and on/off in any letter case", () => {
  for (const text of ["true", "TRUE", "yEs", "On"]) assert.equal(read(boolean(), text), true);
  for (const text of ["false", "fAlse", "NO", "off"]) assert.equal(read(true, text), false);
  for (const text of ['"yes"', "1", "maybe"]) {
    assert.match(problemsOf(() => read(boolean(), text))[0], /expected a boolean/);
  }
});

test("a number that 1.1 and 1.2 read differently is an error that names the option", () => {
  const unions = [union([number(), string()]), union([string(), nullable(integer())])];
  assert.equal(read(union([boolean(), string()]), "0755"), "0755");
  for (const type of [number(), integer(), bigint(), yamlValue(), ...unions]) {
    assert.match(problemsOf(() => read(type, "0755"))[0], /yamlVersion/);
  }
  for (const text of ["1_000", "22:22", "0o7", "0b11", "-0x1F"]) {
    assert.match(problemsOf(() => read(yamlValue(), text))[0], /yamlVersion/);
  }
});

test("the yamlVersion option or a %YAML directive settles it", () => {
  const text = "[0755, 1_000, 22:22, 0o7, yes, 1e3]";
  const as11 = [493, 1000, 1342, "0o7", true, 1000];
  assert.deepEqual(read(yamlValue(), text, { yamlVersion: "1.1" }), as11);
  assert.deepEqual(fromYaml(yamlValue(), `%YAML 1.1\n---\n${text}`), as11);
  assert.deepEqual(
    read(yamlValue(), text, { yamlVersion: "1.2" }),
    [755, "1_000", "22:22", 7, "yes", 1000],
  );
  assert.match(problemsOf(() => read(0, "1", { yamlVersion: 1.1 }))[0], /must be "1.1" or "1.2"/);
});

test("a number field takes a form that only one version has", () => {
  assert.deepEqual(read(array(number()), "[1_000, 0o17, 0x1F, +1, .5]"), [1000, 15, 31, 1, 0.5]);
});

test("an untyped number that cannot be exact is an error", () => {
  assert.match(problemsOf(() => read(yamlValue(), "8421999999999995999"))[0], /too large/);
  assert.match(problemsOf(() => read(yamlValue(), "12e999"))[0], /too large/);
});

test("a date field takes YAML's timestamps, and an untyped one stays text", () => {
  assert.deepEqual(read(date(), "2012-10-17"), new Date("2012-10-17T00:00Z"));
  assert.equal(read(yamlValue(), "2012-10-17"), "2012-10-17");
});

test("anchors and merges are resolved, and each alias gets a copy", () => {
  const Server = defineStruct({ host: "", port: 80, tags: array(string()) });
  const value = fromYaml(
    record(Server),
    lines(
      "a: &a { host: 1.10, port: 1, tags: [x] }",
      "b: *a",
      "c:",
      "  port: 2",
      "  <<: [{ host: first }, *a]",
    ),
  );
  assert.deepEqual(value.b, { host: "1.10", port: 1, tags: ["x"] });
  assert.deepEqual(value.c, { host: "first", port: 2, tags: ["x"] });
  assert.notEqual(value.a.tags, value.b.tags);
});

test("a key with nothing after it is null, a struct's defaults or an empty collection", () => {
  assert.equal(read(field(nullable(string()), { default: "x" }), ""), null);
  assert.equal(read(field(optional(string()), { default: "x" }), ""), undefined);
  assert.equal(read(yamlValue(), ""), null);
  assert.deepEqual(read(defineStruct({ b: 1 }), "\n  # b: 2"), { b: 1 });
  assert.deepEqual(read(array(string()), ""), []);
  assert.deepEqual(read(record(string()), ""), {});
  for (const type of [string(), 3, field(array(string()), { default: ["x"] })]) {
    assert.match(problemsOf(() => read(type, ""))[0], /^\$\.a: expected .*, found null/);
  }
});

const REFUSED = {
  "a duplicate key": ["a: 1\nb: 2\na: 3", /duplicate key/, 3, 1],
  "a duplicate key in other quotes": ["{ a: 1, 'a': 2 }", /duplicate key/, 1, 9],
  "a second document": ["a: 1\n---\na: 2", /a second document/, 2, 1],
  "a tab as indentation": ["a:\n\tb: 1", /tabs cannot indent/, 2, 1],
  "an alias without an anchor": ["a: *.txt", /quote text that starts with "\*"/, 1, 4],
  "a custom tag": ["a: !secret name", /tag that is not supported/, 1, 4],
  "a template where a value belongs": ["a: {{ name }}", /a key must be a scalar/, 1, 5],
  "a merge of a scalar": ["<<: 1", /takes a mapping/, 1, 5],
  "a no-break space as indentation": ["a:\n\u00a0 b: 1", /no-break space/, 2, 1],
  "a no-break space after a dash": ["a:\n  -\u00a0b", /no-break space/, 2, 3],
  "a no-break space after a lone key": ["a:\n  b:\u00a01", /no-break space/, 2, 3],
  "a no-break space after one of several keys": ["a:\u00a01\nb: 2", /no-break space/, 1, 1],
  "a Markdown fence": ["```yaml\na: 1\n```", /Markdown fence/, 1, 1],
  "an unclosed bracket": ["a: [1\nb: 2", /bracket or quote above is not closed/, 2, 1],
  "a stray bracket": ["a: [\n]\nb: c\n]", /not valid YAML/, 4, 1],
  "an unclosed quote": ['a: "b', /not valid YAML/, 1, 6],
};

for (const [name, [text, reason, ...place]] of Object.entries(REFUSED)) {
  test(`fromYaml() refuses ${name}, at its line and column`, () => {
    const [{ message, line, column }] = errorOf(() => fromYaml(yamlValue(), text)).issues;
    assert.match(message, reason);
    assert.deepEqual([line, column], place);
  });
}

test("a bracket may close under its key, and a tab may separate", () => {
  const text = lines(
    "a: [",
    "  {",
    "    b: 1 # why",
    "  }",
    "]",
    "c: |",
    "  ]\t.",
    "  }",
    "d:\t[1,\t2]",
  );
  assert.deepEqual(fromYaml(yamlValue(), text), { a: [{ b: 1 }], c: "]\t.\n}\n", d: [1, 2] });
});

test("a no-break space inside text is text", () => {
  assert.equal(read(string(), "10\u00a0km"), "10\u00a0km");
  assert.equal(read(string(), '"\u00a0a:\u00a0b"'), "\u00a0a:\u00a0b");
});

test("an empty file is an error where a key is required", () => {
  const type = defineStruct({ id: field(string(), { required: true }) });
  assert.match(problemsOf(() => fromYaml(type, ""))[0], /\$\.id: missing required key/);
});
