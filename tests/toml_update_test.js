import assert from "node:assert/strict";
import { test } from "node:test";
import { bigint, date, defineStruct, jsonObject, record } from "@defaulted/defaulted";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { lines } from "./support/mod.js";

/**
 * Asserts that `change` has the effect that `diff` shows: a line that starts with "-" goes, and one
 * with "+" comes. It has to with either line end, and without one after the last line.
 */
function assertEdit(change, diff, type = jsonObject()) {
  const without = (sign) =>
    lines(...diff.filter((line) => line[0] !== sign).map((line) => line.replace(/^[+-]/, "")));
  const saves = [(text) => text, (text) => text.replaceAll("\n", "\r\n"), (text) => text.trimEnd()];
  for (const save of saves) {
    const text = save(without("+"));
    const value = fromToml(type, text);
    change(value);
    assert.equal(updateToml(type, text, value), save(without("-")));
  }
}

/** What stands in place of the value `old` once that is changed to `value`. */
function respelt(old, value, type = jsonObject()) {
  return updateToml(type, `a = ${old} # why\n`, { a: value }).slice(4, -7);
}

test("a changed number keeps its kind, its base and its grouping", () => {
  assert.equal(respelt("1.5", 2), "2.0");
  assert.equal(respelt("1e3", 2), "2.0");
  assert.equal(respelt("1", 2.5), "2.5");
  assert.equal(respelt("0o755", 0o644), "0o644");
  assert.equal(respelt("0x00FF_00FF", 0xabc), "0x0000_0ABC");
  assert.equal(respelt("0xff", -1), "-1");
  assert.equal(respelt("1_000", -2500000), "-2_500_000");
  assert.equal(respelt("1_000", 2n ** 62n, record(bigint())), "4_611_686_018_427_387_904");
  assert.equal(respelt("'1'", 2n, record(bigint())), "'2'");
});

test("a changed string keeps its quotes, where they can hold it", () => {
  assert.equal(respelt("'a'", "C:\\b"), "'C:\\b'");
  assert.equal(respelt("'a'", "it's"), '"it\'s"');
  assert.equal(respelt("'''\na\n'''", "it's\n"), "'''\nit's\n'''");
  assert.equal(respelt('"""a"""', "b"), '"""b"""');
  assert.equal(respelt('"a\\nb"', "b\nc"), '"b\\nc"');
});

test("a new string of several lines does not take in the carriage returns of its file", () => {
  assert.equal(updateToml(jsonObject(), "a = 1\r\n", { a: "b\nc" }), 'a = "b\\nc"\r\n');
});

test("a changed date keeps its form and its offset, also as text", () => {
  const Dates = record(date());
  const noon = new Date("2025-01-02T12:00:00Z");
  assert.equal(respelt("2024-01-01 00:00:00-03:30", noon, Dates), "2025-01-02 08:30:00-03:30");
  assert.equal(respelt("2024-01-01", new Date("2025-01-02"), Dates), "2025-01-02");
  assert.equal(respelt("2024-01-01", noon, Dates), "2025-01-02T12:00:00Z");
  assert.equal(respelt("2024-01-01", "2025-01-02"), "2025-01-02");
  assert.equal(respelt("2024-01-01", "never"), '"never"');
  assert.equal(respelt('"2024-01-01"', "2025-01-02"), '"2025-01-02"');
});

test("a new key follows the last of its table, with that one's indentation and alignment", () => {
  assertEdit((value) => value.a.port = "x", [
    "[a]",
    "  id       = 'a'",
    "  hostname = 'b' # why",
    "+  port     = 'x'",
    "",
    "# About b.",
    "[b]",
  ]);
  assertEdit((value) => value.b = 2, ["a=1", "+b=2", "[t]"]);
});

test("a new key of a dotted table stays with the others, wherever those are", () => {
  assertEdit((value) => Object.assign(value.a, { z: 3, t: { u: 4 } }), [
    "a.x = 1",
    "b = 1",
    "a.y = 2",
    "+a.z = 3",
    "+a.t.u = 4",
    "c = 1",
  ]);
});

test("a table that was only implied gets a header for its first key", () => {
  assertEdit((value) => value.a.x = 1, ["[z]", "", "+[a]", "+x = 1", "+", "# On b.", "[a.b]"]);
});

test("the first key of the root goes below the file's heading, and above the first table's", () => {
  const change = (value) => value.x = 1;
  assertEdit(change, ["# Mine.", "", "+x = 1", "+", "# On a.", "[a]"]);
  assertEdit(change, ["#:schema ./a.json", "+", "+x = 1", "+", "[a]"]);
  assertEdit(change, ["+x = 1", "+", "# On a.", "[a]"]);
});

test("a key that is commented out gets its value right below", () => {
  assertEdit((value) => Object.assign(value.a, { size: 2, other: 3 }), [
    "[a]",
    "# In points.",
    "# size = 14",
    "+size = 2",
    "",
    "wrap = true",
    "+other = 3",
    "",
    "# [b]",
    "# other = 1",
  ]);
});

test("a new table goes after its relatives, at the file's distance", () => {
  assertEdit((value) => value.a.c = { x: 1 }, [
    "[a]",
    "",
    "  [a.b]",
    "  x = 0",
    "",
    "+  [a.c]",
    "+  x = 1",
    "+",
    "# --- The rest ---",
    "",
    "[z]",
  ]);
  assertEdit((value) => value.a.c = {}, ["[a.b]", "[y]", "[a.d]", "+[a.c]", "[z]"]);
});

test("a new table does not come between a section and the keys that it has commented out", () => {
  assertEdit((value) => value.a.b = {}, ["[a]", "", "# x = 1", "", "+[a.b]", "+", "[z]"]);
});

test("a new table is inline where its siblings are", () => {
  assertEdit((value) => value.deps.b = { version: "2" }, [
    "[deps]",
    'a = {version = "1"}',
    '+b = {version = "2"}',
  ]);
});

test("a removed table takes its headers along, and leaves its comment lines", () => {
  assertEdit((value) => delete value.b, [
    "[a]",
    "",
    "# On b.",
    "-[b] # why",
    "-x = [",
    "-  # On 1.",
    "-  1,",
    "-]",
    "+# On 1.",
    "",
    "[c]",
    "-",
    "-[[b.items]]",
    "-y = 1",
  ]);
});

test("a removed key leaves no two blank lines", () => {
  assertEdit((value) => delete value.b, ["a = 1", "", "-b = 1", "-", "c = 1"]);
  assertEdit((value) => delete value.a, ["-a = 1", "-", "b = 1"]);
});

test("a table or an array that loses its last entry is still there", () => {
  assertEdit((value) => value.a = {}, ["-a.x = 1", "+a = {}", "b = 1"]);
  assertEdit((value) => value.a = {}, ["-[a.b]", "+[a]", "[z]"]);
  assertEdit((value) => value.a = [], ["z = 1", "+a = []", "-", "-[[a]]"]);
});

test("a section that is back at its defaults goes, but not with a pinned or an unknown key", () => {
  const Config = defineStruct({ a: defineStruct({ x: 1, y: 1 }, { unknownKeys: "ignore" }) });
  const reset = (value) => value.a.x = 1;
  assertEdit(reset, ["# Mine.", "-[a]", "-x = 2"], Config);
  assertEdit(reset, ["[a]", "-x = 2", "y = 1"], Config);
  assertEdit(reset, ["[a]", "-x = 2", "[a.plugin]"], Config);
});

test("a value that changes its kind stays in its table", () => {
  assertEdit((value) => value.t.a = { b: 1 }, ["[t]", "-a = 1 # why", "+a = { b = 1 } # why"]);
  assertEdit((value) => value.t.a = 1, ["[t]", "x = 1", "+a = 1", "-[t.a]", "-b = 1"]);
});

test("a new item of an array of tables is written like the one before it", () => {
  assertEdit((value) => value.a.splice(1, 0, { ratio: 2, on: { x: 2 } }), [
    "[[a]]",
    "ratio = 1.5",
    "on = { x = 1 }",
    "[a.own]",
    "+[[a]]",
    "+ratio = 2.0",
    "+on = { x = 2 }",
    "# On the last.",
    "[[a]]",
  ]);
});

test("the items of an array of tables move with their comments and their own tables", () => {
  const first = ["# On 1.", "[[a]] # why", "id = 0x1", "", "[a.own]", "x = 1", "# y = 2"];
  const second = ["[[a]]", "id = 2"];
  assertEdit((value) => value.a.reverse(), [
    ...first.map((line) => "-" + line),
    ...second.map((line) => "+" + line),
    "",
    "[between]",
    "",
    ...second.map((line) => "-" + line),
    ...first.map((line) => "+" + line),
  ]);
});

test("an array over several lines keeps its comments and its commas", () => {
  assertEdit((value) => value.a = ["x", "z", "new"], [
    "a = [ # all",
    "\t'x', # why",
    "\t# On y.",
    "-\t'y', # goes",
    "\t'z',",
    "+\t'new',",
    "]",
  ]);
  assertEdit((value) => value.a.push(3), [
    "a = [",
    "  1.0,",
    "-  2.0 # why",
    "+  2.0, # why",
    "+  3.0",
    "]",
  ]);
  assertEdit((value) => value.a.sort(), [
    "a = [",
    "+  # On 1.",
    "+  1, # one",
    "  2,",
    "-  # On 1.",
    "-  1, # one",
    "]",
  ]);
});

test("an inline table stays on its line, with its dotted keys", () => {
  const change = (value) => Object.assign(value.t.a, { c: 3 });
  assertEdit(change, ["# t", "-t = { a.b = 1, z = 2 }", "+t = { a.b = 1, a.c = 3, z = 2 }"]);
  assertEdit(change, ["# t", "-t = { a = {} }", "+t = { a = { c = 3 } }"]);
  assertEdit((value) => value.t.a = {}, ["# t", "-t = { a.b = 1 }", "+t = { a = {} }"]);
});

test("a comment that an inline table could hold in TOML 1.1 alone goes above it", () => {
  assertEdit((value) => delete value.t.a, [
    "-t = { a = [",
    "-  # On 1.",
    "-  1,",
    "-], b = 2 }",
    "+# On 1.",
    "+t = { b = 2 }",
  ]);
});

test("with onIssue, a duplicate table stays until the one that hides it changes its form", () => {
  const text = lines("z = 1", "[a]", "x = 1", "[[a]]");
  const update = (value) => updateToml(jsonObject(), text, value, { onIssue() {} });
  assert.equal(update({ z: 2, a: [{}] }), text.replace("z = 1", "z = 2"));
  assert.equal(update({ z: 1, a: [] }), lines("z = 1", "a = []"));
});
