// The texts that shells, `.env` files and people really give.
import assert from "node:assert/strict";
import * as v from "valibot";
import * as z from "zod";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as d from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromAssignments } from "@defaulted/defaulted/serde-env";
import { fromSearchParams } from "@defaulted/defaulted/serde-url";
import { envLayer } from "@defaulted/defaulted/settings";
import { ENVIRONMENT, PREFIX } from "./support/env.js";
import { problemsOf } from "./support/mod.js";
import { openSettings, test } from "./support/stores.js";

const { read, write } = ENVIRONMENT;
const S = d.defineStruct;

const Strings = d.field(d.array(d.string()), { default: ["default"] });
const Numbers = d.field(d.array(d.number()), { default: [9] });
const Theme = d.defineEnum(["light", "dark", "other"], { default: "light", other: "other" });
const ofValibot = (schema) => fromStandardSchema(toStandardJsonSchema(schema));

const READ = [
  ["a list without the item after its last comma", Strings, "a,b,", ["a", "b"]],
  ["a list of numbers that ends in a comma", Numbers, "1,2, \r", [1, 2]],
  ["a set that ends in a comma", d.set(d.string()), "a,", new Set(["a"])],
  ["a tuple that ends in a comma", d.tuple([d.number(), d.string()]), "1,a,", [1, "a"]],
  ["the empty last item of a tuple", d.tuple([d.string(), d.string()]), "a,", ["a", ""]],
  ["an empty item between others", Strings, "a,,b", ["a", "", "b"]],
  ["an empty last item in quotes", Strings, 'a,""', ["a", ""]],
  ["a space as no list", Strings, " ", ["default"]],
  ["a carriage return as no optional list", d.optional(d.set(d.number())), "\r", undefined],
  ["a comma in quotes", Strings, '"a,b",c', ["a,b", "c"]],
  ["spaces in quotes", Strings, 'a , " b " ', ["a", " b "]],
  ["a doubled quote", Strings, '"a"",b",c', ['a",b', "c"]],
  ["a backslash in quotes", Strings, String.raw`"C:\new,1\",c`, ["C:\\new,1\\", "c"]],
  ["quotes around a part of an item", Strings, '"Doe, J" <j>,5"', ['"Doe, J" <j>', '5"']],
  ["numbers in quotes", Numbers, '"1","2"', [1, 2]],
  ["null in quotes as a string", d.array(d.nullable(d.string())), '"null",null', ["null", null]],
  ["an untyped item in quotes", d.array(d.jsonValue()), '"1",1,"a,b"', ["1", 1, "a,b"]],
  [
    "a union's item in quotes",
    d.array(d.union([d.number(), d.string()])),
    '"1",1,"a,b",',
    ["1", 1, "a,b"],
  ],
  ["a list in a union", d.union([d.boolean(), Strings]), '"a,b",c,', ["a,b", "c"]],
  ["a zod list", fromStandardSchema(z.array(z.string())), '"a,b",c,', ["a,b", "c"]],
  ["a Valibot list", ofValibot(v.array(v.number())), "1,2,", [1, 2]],
  ["a number before a space", 1, "80 ", 80],
  ["an integer after a tab", d.integer(), "\t80", 80],
  ["a boolean before a carriage return", false, "true\r", true],
  ["a word for a boolean in a union", d.union([d.number(), d.boolean()]), "yes\r", true],
  ["a bigint before a carriage return", d.bigint(), "5\r", 5n],
  ["a date before a carriage return", d.date(), "1970-01-01T00:00:01Z\r", new Date(1000)],
  ["an enum before a carriage return", Theme, "dark\r", "dark"],
  ["an enum's own spaces", d.defineEnum(["a", "a "], { default: "a" }), "a ", "a "],
  [
    "null before a carriage return",
    d.field(d.nullable(d.number()), { default: 1 }),
    "null\r",
    null,
  ],
  ["a zod number before a space", fromStandardSchema(z.number()), "80 ", 80],
  ["a Valibot boolean before a space", ofValibot(v.boolean()), "on ", true],
  ["a space as no number", 1, " ", 1],
  ["the spaces of a string", "", " a\r", " a\r"],
  ["a space as a string", "a", " ", " "],
  ["a space as an untyped string", d.jsonValue(), " ", " "],
  ["the spaces of a union's string", d.union([d.boolean(), d.string()]), "yes ", "yes "],
];

for (const [name, key, text, value] of READ) {
  test(`a variable, a flag and a layer read ${name}`, async () => {
    const type = S({ key });
    const variables = { APP_KEY: text };
    assert.deepEqual(read(type, variables).key, value);
    assert.deepEqual(fromAssignments(type, [`key=${text}`]).key, value);
    const settings = await openSettings(type, { layers: { env: envLayer(variables, PREFIX) } });
    assert.deepEqual(settings.value.key, value);
    assert.deepEqual(read(type, write(type, read(type, variables))).key, value);
  });
}

test("a quote that is not closed is an error, and so is one escaped by a backslash", () => {
  for (const text of ['"a,b', String.raw`"a\"b,c"`]) {
    assert.match(problemsOf(() => read(S({ key: Strings }), { APP_KEY: text }))[0], /quotes/);
  }
});

test("with onIssue, a list of one bad item keeps its default, whatever commas it has", () => {
  for (const text of ["x,", '"x,y"']) {
    assert.deepEqual(read(S({ key: Numbers }), { APP_KEY: text }, { onIssue() {} }).key, [9]);
  }
});

test("a key is trimmed by its own variant, where another has a string of that name", () => {
  const st = d.defineEnum({ A: { id: "" }, B: { id: Theme } }, { default: "A" });
  const idOf = (tag) => read(S({ st }), { APP_ST_TYPE: tag, APP_ST_ID: "dark\r" }).st.id;
  assert.deepEqual([idOf("A\r"), idOf("B\r")], ["dark\r", "dark"]);
});

test("a list in a defaults document drops its last comma, and a space does not set it", () => {
  const Values = d.fromDefaults({ args: ["x"] });
  assert.deepEqual(read(Values, { APP_ARGS: 'a,"b,c",' }), { args: ["a", "b,c"] });
  assert.deepEqual(read(Values, { APP_ARGS: " " }), { args: ["x"] });
});

test("a string that toEnv() writes as it is over another kind of default stays that string", () => {
  const Values = d.fromDefaults({ list: ["x"], on: true, n: 1 });
  const value = { list: '"a,b",c', on: "yes ", n: " " };
  const variables = { APP_LIST: '"a,b",c', APP_ON: "yes ", APP_N: " " };
  assert.deepEqual(write(Values, value), variables);
  assert.deepEqual(read(Values, variables), value);
});

test("a URL's number and boolean may have spaces around them too", () => {
  const type = S({ n: 0, on: false, s: "" });
  assert.deepEqual(fromSearchParams(type, "n=80+&on=true%0D&s=a+"), { n: 80, on: true, s: "a " });
});

test("with onIssue, one bad item keeps the default of a list inside a list too", () => {
  const key = d.field(d.tuple([d.union([Numbers])]), { default: [[0]] });
  assert.deepEqual(read(S({ key }), { APP_KEY: "x" }, { onIssue() {} }).key, [[0]]);
});
