import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { z } from "zod";
import {
  array,
  defineEnum,
  defineStruct,
  field,
  fields,
  fromDefaults,
  nullable,
  number,
  omitDefaults,
  optional,
  record,
  string,
} from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { jsoncTemplate } from "@defaulted/defaulted/serde-jsonc";
import { tomlTemplate } from "@defaulted/defaulted/serde-toml";
import { yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { FORMATS } from "./support/formats.js";
import { lines, problemsOf, refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { models } from "./support/random_types.js";
import { text } from "./support/random_values.js";
import { assertSame } from "./support/same.js";

const TEMPLATES = { YAML: yamlTemplate, JSONC: jsoncTemplate, TOML: tomlTemplate };

const Config = defineStruct({
  userName: field(string(), { required: true }),
  theme: field(defineEnum(["Light", "Dark"], { default: "Dark", renameAll: "lowercase" }), {
    description: "The colours.",
  }),
  editor: field(
    defineStruct({
      size: field(14, { description: "In points.\n\nNot pixels." }),
      wrap: true,
      rulers: field(array(number()), { default: [80, 100] }),
    }),
    { description: "The editor." },
  ),
  proxy: optional(defineStruct({ url: field("", { description: "With its port." }) })),
  id: field(string(), { generate: () => "secret" }),
  cache: field(string(), { ignore: true }),
}, { renameAll: "snake_case" });

test("yamlTemplate() has every setting under its notes, as a file spells it", () => {
  assert.equal(
    yamlTemplate(Config),
    `# Required.
user_name: ""

# The colours.
# One of: "light", "dark".
# theme: dark

# The editor.
editor:
  # In points.
  #
  # Not pixels.
  # size: 14

  # wrap: true

  # rulers:
  #   - 80
  #   - 100

# Its key "url": With its port.
# proxy: null

# Generated unless it is set.
# id:
`,
  );
});

test("jsoncTemplate() ends every entry in a comma", () => {
  assert.equal(
    jsoncTemplate(Config),
    `{
  // Required.
  "user_name": "",

  // The colours.
  // One of: "light", "dark".
  // "theme": "dark",

  // The editor.
  "editor": {
    // In points.
    //
    // Not pixels.
    // "size": 14,

    // "wrap": true,
    // "rulers": [80, 100],
  },

  // Its key "url": With its port.
  // "proxy": null,

  // Generated unless it is set.
  // "id":
}
`,
  );
});

test("tomlTemplate() puts a table's own settings before its sections", () => {
  assert.equal(
    tomlTemplate(Config),
    `# Required.
user_name = ""

# The colours.
# One of: "light", "dark".
# theme = "dark"

# Its key "url": With its port.
# Not set by default.
# proxy =

# Generated unless it is set.
# id =

# The editor.
[editor]
# In points.
#
# Not pixels.
# size = 14

# wrap = true
# rulers = [80, 100]
`,
  );
});

test("a section is one setting where its header alone would not read as its default", () => {
  const Point = defineStruct({ x: 0, y: 0 });
  const Shape = defineStruct({
    fixed: field(Point, { default: { x: 1, y: 2 }, cascade: false }),
    maybe: field(nullable(Point), { default: { x: 1, y: 2 } }),
  });
  assert.equal(
    tomlTemplate(Shape),
    lines("# fixed = { x = 1, y = 2 }", "", "[maybe]", "# x = 1", "# y = 2"),
  );
  assert.equal(
    yamlTemplate(Shape),
    lines("# fixed:", "#   x: 1", '#   "y": 2', "", "# maybe:", "#   x: 1", '#   "y": 2'),
  );
});

test("a type without declared keys is one setting", () => {
  const Ports = field(record(number()), { default: { http: 80 }, description: "By scheme." });
  assert.equal(yamlTemplate(Ports), lines("# By scheme.", "# http: 80"));
  assert.equal(tomlTemplate(Ports), lines("# By scheme.", "# http = 80"));
  assert.equal(jsoncTemplate(Ports), lines("// By scheme.", "// {", '//   "http": 80', "// }"));
});

test("a defaults document and a library's schema have templates too", () => {
  assert.equal(tomlTemplate(fromDefaults({ a: { b: 1 } })), lines("[a]", "# b = 1"));
  const schema = z.object({
    name: z.string().min(1),
    port: z.number().default(80).describe("TCP."),
  });
  assert.equal(
    yamlTemplate(fromStandardSchema(schema, { validate: true })),
    lines("# Required.", 'name: ""', "", "# TCP.", "# port: 80"),
  );
});

test("tomlTemplate() refuses what TOML cannot read as the defaults", () => {
  assert.match(problemsOf(() => tomlTemplate(number()))[0], /^\$: a TOML document is a table/);
  const Needy = defineStruct({
    a: defineStruct({ b: field(nullable(number()), { required: true }) }),
  });
  assert.match(problemsOf(() => tomlTemplate(Needy))[0], /^\$\.a\.b: TOML has no null/);
});

test("an update of a template keeps every line of it", () => {
  const value = { ...Config.default(), theme: "Light", proxy: { url: "a" } };
  value.editor.size = 18;
  for (const [name, template] of Object.entries(TEMPLATES)) {
    const { read, update } = FORMATS[name];
    const updated = update(Config, template(Config), value);
    assert.deepEqual(read(Config, updated), value);
    const kept = new Set(updated.split("\n"));
    assert.deepEqual(template(Config).split("\n").filter((line) => !kept.has(line)), [], name);
  }
});

/** Each line of a random description starts with this, so that a test can tell it from a setting. */
const PROSE = "Prose";
const NOTE = /^( {2})?(Prose|One of|Its |Required\.|Generated |Not set )/;

const descriptions = fc.array(
  fc.tuple(
    fc.oneof(
      text.filter((words) => !/[\r\n\x85\u2028]/.test(words)),
      fc.constantFrom("#", "*/", "/*", "\x1b", "\ud83d"),
    ),
    fc.constantFrom("\n", "\r\n", "\r", "\u2028", "\x85"),
  ),
  { minLength: 1, maxLength: 3 },
).map((rows) => rows.map(([words, end]) => `${PROSE} ${words}${end}`).join(""));

/** A random type, by itself or with descriptions under two levels of keys. */
const described = fc.tuple(models(), descriptions, fc.nat(3)).map(([model, description, bare]) => {
  if (!bare) return model;
  const inner = defineStruct({ first: 1, key: field(model.type, { description }), last: "z" });
  return {
    ...model,
    type: defineStruct({ section: field(inner, { description }), after: true }),
    essence: (x) => ({ ...x, section: { ...x.section, key: model.essence(x.section.key) } }),
  };
});

/** The ranges of lines of the settings that are commented out with a value. */
function settingsIn(rows) {
  const ranges = [];
  let inString = false;
  rows.forEach((row, index) => {
    const content = /^ *(?:#|\/\/)(?: |$)(.*)/s.exec(row)?.[1];
    if (content === undefined || NOTE.test(content)) return;
    // One of the random texts has this for a line, which is no comment in a live string.
    if (content === "b" && !inString) return;
    const continues = inString || /^([ \]}]|$)/.test(content);
    if (continues) ranges.at(-1)[1] = index + 1;
    else ranges.push([index, index + 1]);
    if (inString ? content.endsWith('"""') : content.endsWith('= """')) inString = !inString;
  });
  return ranges.filter(([start, end]) => end > start + 1 || !/(:| =)$/.test(rows[start]));
}

for (const [name, template] of Object.entries(TEMPLATES)) {
  const { read } = FORMATS[name];
  property(
    `law 12: a ${name} template reads as the defaults, with any of its settings uncommented`,
    described,
    (model) => {
      const { type } = model;
      // A union may refuse to write its own default.
      if (refusal(() => omitDefaults(type, type.default(), { keepDefaults: true }))) return;
      const error = refusal(() => template(type));
      if (error) return assert.match(error.message, /TOML has no null|TOML document is a table/);
      const rows = template(type).split("\n");
      assertSame(model, read(type, rows.join("\n")), type.default());
      const all = settingsIn(rows);
      const hasKeys = fields(type).some(({ path }) => path[0] === "section");
      if (hasKeys) assert(all.length >= 3);
      for (const ranges of hasKeys ? [...all.map((range) => [range]), all] : [all]) {
        const live = rows.map((row, index) =>
          ranges.some(([start, end]) => index >= start && index < end)
            ? row.replace(/(#|\/\/) ?/, "")
            : row
        ).join("\n");
        assertSame(model, read(type, live), type.default());
      }
    },
  );
}
