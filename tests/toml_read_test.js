import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  bigint,
  date,
  defineStruct,
  field,
  integer,
  jsonObject,
  jsonValue,
  number,
  record,
  string,
} from "@defaulted/defaulted";
import { fromToml } from "@defaulted/defaulted/serde-toml";
import { yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { errorOf, lines, problemsOf } from "./support/mod.js";

const read = (text) => fromToml(yamlMapping(), text);
const valueOf = (text, type) => fromToml(type ? record(type) : yamlMapping(), "a = " + text).a;

test("fromToml() reads every way to write a table", () => {
  const text = lines(
    "dotted.a = 1",
    "inline = { a.b = 1, 'c d' = {} }",
    "dotted . b = 2",
    "[implied.inner]",
    "[[items]]",
    "[split.a]",
    "[[items]]",
    "[items.own]",
    "[dotted.headed]",
    "[split]",
    "b = 1",
  );
  assert.deepEqual(read(text), {
    dotted: { a: 1, b: 2, headed: {} },
    inline: { a: { b: 1 }, "c d": {} },
    implied: { inner: {} },
    items: [{}, { own: {} }],
    split: { a: {}, b: 1 },
  });
});

test("fromToml() reads numbers in every spelling", () => {
  assert.deepEqual(
    valueOf("[+1, -0, 1_000, 0xdead_BEEF, 0o755, 0b11, 1e3, -1_0.5E-1, inf, -inf, +nan]"),
    [1, 0, 1000, 0xdeadbeef, 0o755, 3, 1000, -1.05, Infinity, -Infinity, NaN],
  );
  assert.match(problemsOf(() => valueOf("1e999"))[0], /too large/);
});

test("an integer past 2⁵³ is exact for bigint(), and is not rounded where it has no type", () => {
  assert.equal(valueOf("9_223_372_036_854_775_807", bigint()), 2n ** 63n - 1n);
  assert.equal(valueOf("0xffff_ffff_ffff_ffff", bigint()), 2n ** 64n - 1n);
  assert.match(problemsOf(() => valueOf("9223372036854775807"))[0], /too large to be exact/);
});

test("fromToml() reads strings in all four kinds of quotes", () => {
  assert.equal(valueOf(String.raw`"\t\"\\\u00e9\U0001F600"`), '\t"\\é😀');
  assert.equal(valueOf(String.raw`'C:\new'`), "C:\\new");
  assert.equal(valueOf('"""\na \\\n\n  b\n"c"""""'), 'a b\n"c""');
  assert.equal(valueOf("'''\r\n# a\\\r\n'b''''"), "# a\\\n'b'");
});

test("fromToml() reads what TOML 1.1 adds", () => {
  const text = lines("a = {", '  b = "\\e\\x41", # why', "  c = 07:32,", "}");
  assert.deepEqual(read(text), { a: { b: "\x1bA", c: "07:32" } });
});

test("a date or a time is its text, except for date()", () => {
  for (
    const text of ["1979-05-27 07:32:00.5-07:00", "1979-05-27T07:32:00", "2024-02-29", "07:32:00"]
  ) {
    assert.equal(valueOf(text), text);
    assert.equal(valueOf(text, string()), text);
  }
  assert.deepEqual(valueOf("1979-05-27 07:32:00-07:00", date()), new Date("1979-05-27T14:32:00Z"));
  assert.deepEqual(valueOf("1979-05-27", date()), new Date("1979-05-27T00:00:00Z"));
  assert.match(problemsOf(() => valueOf("1979-05-27T07:32:00", date()))[0], /needs a zone/);
});

test("a value is not bent to fit its type", () => {
  assert.match(problemsOf(() => valueOf("1.10", string()))[0], /expected a string, found a number/);
  assert.match(problemsOf(() => valueOf("'1'", number()))[0], /expected a number, found a string/);
});

test("a text without a key is the defaults, or an empty table if those are no table", () => {
  for (const text of ["", "\n", "# nothing"]) {
    assert.deepEqual(fromToml(field(record(number()), { default: { a: 1 } }), text), { a: 1 });
    assert.deepEqual(fromToml(jsonValue(), text), {});
    const Named = defineStruct({ name: field(string(), { required: true }) });
    assert.match(problemsOf(() => fromToml(Named, text))[0], /missing required key/);
  }
});

test("every issue has its path, line and column", () => {
  const Config = defineStruct({
    jobs: array(defineStruct({ limits: defineStruct({ cpu: integer() }) })),
  });
  const text = lines("[[jobs]]", "[[jobs]]", "limits.cpu = 'x'", "limits.cpus = 1", "  [job]");
  assert.deepEqual(problemsOf(() => fromToml(Config, text)), [
    "$.jobs[1].limits.cpu: expected an integer, found a string (line 3, column 14)",
    '$.jobs[1].limits.cpus: unknown key, did you mean "cpu"? (line 4, column 1)',
    '$.job: unknown key, did you mean "jobs"? (line 5, column 4)',
  ]);
});

test("a syntax error names its cause and its place, and quotes nothing", () => {
  const cases = [
    ["a = hunter2", /text needs quotes/, 1, 5],
    ["hunter2", /expected "=" after the key/, 1, 8],
    ["a: 'hunter2'", /expected "=" after the key/, 1, 2],
    ["\na = 'hunter2\n", /ends before its string is closed/, 2, 13],
    ['a = """hunter2\n\n', /never closed/, 1, 5],
    ['a = "C:\\hunter2"', /double the backslash/, 1, 8],
    ['a = "\\ud800"', /no Unicode character/, 1, 6],
    ["a = “hunter2”", /typographic quote/, 1, 5],
    ["a =\u00a01", /no-break/, 1, 4],
    ["a = 1\rb = 2", /carriage return/, 1, 6],
    ["a = 1 # \x07", /control character/, 1, 9],
    ["a = True", /lower case/, 1, 5],
    ["a = null", /no null/, 1, 5],
    ["a = 0755", /leading zero/, 1, 5],
    ["a = 1.2.3", /malformed number/, 1, 5],
    ["a = 1__0", /malformed number/, 1, 5],
    ["a = 2023-02-29", /does not exist/, 1, 5],
    ["a =\n", /expected a value/, 1, 4],
    ["a = 1,5", /end of the line/, 1, 6],
    ["a = [1 2]", /expected "," or "]"/, 1, 8],
    ["a = [\n1,\n", /without its "]"/, 1, 5],
    ["; hunter2", /starts with "#"/, 1, 1],
    ["```toml\na = 1\n```", /Markdown code fence/, 1, 1],
    ["größe = 1", /needs quotes/, 1, 3],
    ["[[a]\n", /expected "]]"/, 1, 4],
  ];
  for (const [text, cause, line, column] of cases) {
    const error = errorOf(() => read(text));
    assert.match(error.issues[0].message, cause, text);
    assert.deepEqual([error.issues[0].line, error.issues[0].column], [line, column], text);
    assert.doesNotMatch(error.message, /hunter2/);
  }
});

test("whatever defines a key or a table again is a duplicate", () => {
  const cases = [
    ["a = 1", "'a' = 2"],
    ["a = 1", "a.b = 2"],
    ["a = {}", "[a.b]"],
    ["a = []", "[[a]]"],
    ["a.b = 1", "[a]"],
    ["[a]", "[a]"],
    ["[a]", "[[a]]"],
    ["[[a]]", "[a]"],
  ];
  for (const pair of cases) {
    const { issues } = errorOf(() => read(lines(...pair)));
    assert.deepEqual(issues.map(({ path, message, line }) => [path, message, line]), [
      [["a"], "duplicate key", 2],
    ]);
  }
});

test("__proto__ is a key like any other", () => {
  const value = fromToml(jsonObject(), lines("__proto__.a = 1", "[constructor.prototype]"));
  assert.equal(JSON.stringify(value), '{"__proto__":{"a":1},"constructor":{"prototype":{}}}');
  assert.equal({}.a, undefined);
});

test("256 levels are read, however they are written, and one more is refused", () => {
  const keys = (count) => Array(count).fill("a").join(".");
  const forms = [
    (levels) => `a = ${"[".repeat(levels - 1)}${"]".repeat(levels - 1)}`,
    (levels) => `${"a = { ".repeat(levels - 1)}${"}".repeat(levels - 1)}`,
    (levels) => `${keys(levels)} = 1`,
    (levels) => `[${keys(levels - 1)}]`,
    (levels) => `[[${keys(levels - 2)}]]`,
  ];
  for (const nest of forms) {
    assert(read(nest(256)).a);
    for (const levels of [257, 100_000]) {
      assert.match(errorOf(() => read(nest(levels))).issues[0].message, /deeper than 256 levels/);
    }
  }
  assert.match(errorOf(() => fromToml(jsonObject(), "a = 1", { maxLength: 4 })).message, /longer/);
});

test("a string or a comment of megabytes does not overflow the stack", () => {
  const long = "x\\n".repeat(1_000_000);
  assert.equal(read(`# ${long}\na = "${long}"`).a.length, 2_000_000);
});

test("with onIssue, the last of a duplicate key or table counts, and a bad entry is left out", () => {
  const Config = defineStruct({ a: 0, b: 0, t: defineStruct({ x: 0, y: 0 }) });
  const text = lines("a = 1", "a = 2", "b = 'x'", "[t]", "x = 1", "[t]", "y = 1");
  const issues = [];
  const value = fromToml(Config, text, { onIssue: (issue) => issues.push(issue) });
  assert.deepEqual(value, { a: 2, b: 0, t: { x: 0, y: 1 } });
  assert.deepEqual(issues.map(({ path, line }) => [path, line]), [[["a"], 2], [["b"], 3], [
    ["t"],
    6,
  ]]);
});
