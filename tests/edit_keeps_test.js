// What an update must not lose: comments of items in doubt, bad entries, and pinned sections.
import assert from "node:assert/strict";
import {
  array,
  compile,
  defineEnum,
  defineStruct,
  field,
  nullable,
  optional,
  record,
  set,
  string,
  union,
  withMigrations,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromYaml, updateYaml, yamlValue } from "@defaulted/defaulted/serde-yaml";
import { assertJsoncEdit, assertTomlEdit, assertYamlEdit } from "./support/edits.js";
import { EDITABLE } from "./support/formats.js";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const Packages = defineStruct({ list: array(string()) });
const bumpAndInsert = ({ list }) => list.splice(0, 1, "a@2", "c");

test("the comment of an item that may have been changed or removed gets a line of its own", () => {
  assertYamlEdit(
    Packages,
    "list:\n  - a@1 # pinned\n  - b # kept\n",
    bumpAndInsert,
    "list:\n  # pinned\n  - a@2\n  - c\n  - b # kept\n",
  );
  assertJsoncEdit(
    Packages,
    '{"list": [\n  "a@1", // pinned\n  "b"\n]}',
    bumpAndInsert,
    '{"list": [\n  // pinned\n  "a@2",\n  "c",\n  "b"\n]}',
  );
  assertTomlEdit(
    Packages,
    'list = [\n  "a@1", # pinned\n  "b",\n]\n',
    bumpAndInsert,
    'list = [\n  # pinned\n  "a@2",\n  "c",\n  "b",\n]\n',
  );
});

test("a comment is in doubt after a move, in a set, among equal items, and inside a copy", () => {
  assertYamlEdit(
    array(string()),
    "- a@1 # pinned\n- b\n",
    (list) => list.shift() && list.push("a@2"),
    "# pinned\n- b\n- a@2\n",
  );
  assertYamlEdit(
    set(string()),
    "- a@1 # pinned\n- b\n",
    (items) => items.add("a@2").delete("a@1"),
    "# pinned\n- b\n- a@2\n",
  );
  assertYamlEdit(
    array(string()),
    "- a # one\n- a # two\n",
    (list) => list.pop(),
    "- a # one\n# two\n",
  );
  assertTomlEdit(
    defineStruct({ list: array(defineStruct({ name: "" })) }),
    '[[list]] # first\nname = "a@1" # pinned\n',
    ({ list }) => list.splice(0, 1, { name: "a@2" }, { name: "c" }),
    '# first\n# pinned\n\n[[list]]\nname = "a@2"\n\n[[list]]\nname = "c"\n',
  );
});

test("an item that is plainly removed takes its comment along, beside a list in doubt too", () => {
  assertYamlEdit(
    record(array(string())),
    "x:\n- a # gone\n- b\nz:\n- a@1 # pinned\n",
    ({ x, z }) => x.shift() && z.splice(0, 1, "a@2", "c"),
    "x:\n- b\nz:\n# pinned\n- a@2\n- c\n",
  );
});

test("an entry that moves keeps its comment while another's is in doubt", () => {
  assertYamlEdit(
    record(array(defineStruct({ k: 0 }))),
    "x:\n- k: 1 # moves\n- k: 2 # in doubt\nz:\n- k: 3\n",
    ({ x, z }) => z.push(x.splice(0, 2, { k: 4 }, { k: 5 }, { k: 6 })[0]),
    "x:\n# in doubt\n- k: 4\n- k: 5\n- k: 6\nz:\n- k: 3\n- k: 1 # moves\n",
  );
});

test("a comment is kept where a copy of its item has gone to another list", () => {
  assertYamlEdit(
    record(array(defineStruct({ k: 0 }))),
    "todo:\n- k: 1\n- k: 2 # why\ndone:\n- k: 3\n",
    ({ todo, done }) => done.push({ ...todo.pop() }),
    "todo:\n- k: 1\n# why\ndone:\n- k: 3\n- k: 2\n",
  );
});

test("a comment is kept where its string has gone to another list or key", () => {
  assertYamlEdit(
    record(array(string())),
    "todo:\n- a\n- b # why\ndone:\n- c\n",
    ({ todo, done }) => done.push(todo.pop()),
    "todo:\n- a\n# why\ndone:\n- c\n- b\n",
  );
  assertTomlEdit(
    record(string()),
    'b = "z"\na = "x" # why\n',
    (value) => (value.c = value.a) && delete value.a,
    'b = "z"\n# why\nc = "x"\n',
  );
});

test("a block comment before an item in doubt is kept", () => {
  assertJsoncEdit(
    Packages,
    '{\n  "list": [/* pinned */ "a@1", "b"]\n}',
    bumpAndInsert,
    '{\n  /* pinned */\n  "list": ["a@2", "c", "b"]\n}',
  );
});

let ids = 0;
const Item = defineStruct({ id: field(string(), { generate: () => `id-${ids++}` }), k: 0 });
const Items = defineStruct({ items: array(Item), port: 0 });
const ignoring = { onIssue() {} };

test("a bad entry of a generated field stays until its setting is changed", () => {
  const texts = {
    JSONC: ['{"items":[{"id":123},{"id":456}],"port":1}', /123.*456/s],
    YAML: ["items:\n- id: [123]\n- id: [456]\nport: 1\n", /123.*456/s],
    TOML: ["port = 1\n[[items]]\nid = 123\n[[items]]\nid = 456\n", /123.*456/s],
  };
  for (const [name, [text, both]] of Object.entries(texts)) {
    const { read, update } = EDITABLE[name];
    for (const type of [Items, compile(Items)]) {
      for (const copy of [(value) => value, structuredClone]) {
        const value = copy(read(type, text, ignoring));
        assert.equal(update(type, text, value, ignoring), text);
        value.port = 2;
        value.items[1].k = 3;
        assert.match(update(type, text, value, ignoring), both);
        value.items[0].id = "mine";
        const updated = update(type, text, value, ignoring);
        assert.doesNotMatch(updated, /123/);
        assert.match(updated, /mine.*456/s);
      }
    }
  }
});

test("a bad section with a generated field stays until something in it is changed", () => {
  const Config = defineStruct({ item: Item, port: 0 });
  const text = '{"item": 5}';
  const value = { ...fromJsonc(Config, text, ignoring), port: 1 };
  assert.equal(updateJsonc(Config, text, value, ignoring), '{"item": 5, "port": 1}');
  value.item.k = 1;
  assert.deepEqual(fromJsonc(Config, updateJsonc(Config, text, value, ignoring)), value);
});

test("a bad old key of a generated field stays until that setting is changed", () => {
  const Config = defineStruct({ item: Item, port: 0 });
  for (const more of [{}, { type: string(), convert: String }]) {
    const type = withMigrations(Config, [{ from: "old", to: "item.id", ...more }]);
    for (const text of ['{"old":1,"port":1}', '{"old":1,"item":{"k":5},"port":1}']) {
      const value = { ...fromJsonc(type, text, ignoring), port: 2 };
      assert.equal(updateJsonc(type, text, value, ignoring), text.replace("1}", "2}"));
      value.item.id = "mine";
      assert.deepEqual(fromJsonc(type, updateJsonc(type, text, value, ignoring)), value);
    }
  }
});

test("a newly generated value replaces a bad entry", () => {
  fromJsonc(Item, '{"id":1}', ignoring);
  const item = Item.default();
  assert.equal(updateJsonc(Item, '{"id":1}', item, ignoring), `{"id":"${item.id}"}`);
});

test("the store leaves a bad entry of a generated field in a list alone", async () => {
  const { settings, user } = await opened(Items, '{"items":[{"id":123}]}', ignoring);
  await settings.set({ port: 1 });
  assert.equal(user.text, '{"items":[{"id":123}],"port":1}');
  await settings.update((value) => void (value.items[0].k = 2));
  assert.equal(user.text, '{"items":[{"id":123,"k":2}],"port":1}');
});

const Whole = withMigrations(
  defineStruct({
    s: field(defineStruct({ a: 1, b: 1 }), { default: { a: 0, b: 0 }, cascade: false }),
    port: 0,
  }),
  [{ from: "old", to: "s.b" }],
);

test("a pinned section that an old key completes to its default stays", () => {
  const edits = [
    [assertYamlEdit, "port: 1\ns:\n  a: 0 # pin\nold: 0\n"],
    [assertJsoncEdit, '{"port": 1, "s": {\n  "a": 0 // pin\n}, "old": 0}'],
    [assertTomlEdit, "port = 1\nold = 0\n[s]\na = 0 # pin\n"],
  ];
  for (const [assertEdit, text] of edits) {
    assertEdit(Whole, text, () => {}, text);
    assertEdit(Whole, text, (value) => value.port = 2, text.replace("1", "2"));
  }
  assertYamlEdit(Whole, "s:\n  a: 0 # pin\nold: 0\n", () => {}, "s:\n  a: 0 # pin\n  b: 0\n", {
    migrate: true,
  });
});

test("an old key goes with its section, although TOML could not hold that section's default", () => {
  const inner = field(defineStruct({ b: 1, c: field(nullable(string()), { default: "c" }) }), {
    default: { b: 2, c: null },
    cascade: false,
  });
  const Config = withMigrations(defineStruct({ outer: optional(defineStruct({ inner })) }), [
    { from: "old", to: "outer.inner.b" },
  ]);
  assertTomlEdit(Config, "old = 0 # why\n", (value) => delete value.outer, "# why\n");
});

test("an old key alone does not have an update write a missing `always` key", () => {
  const Config = withMigrations(
    defineStruct({ version: field(1, { always: true }), port: 0 }),
    [{ from: "old", to: "port" }],
  );
  assertYamlEdit(Config, "old: 1\n", () => {}, "old: 1\n");
});

test("a key that is written under `<<` is edited there, so its comment is not doubled", () => {
  const text = "<<:\n  r:\n    <<:\n      # note\n      a: [1]\n";
  assert.equal(
    updateYaml(record(record(array(yamlValue()))), text, { r: { b: [1] } }),
    "<<:\n  r:\n    # note\n    b: [1]\n",
  );
  assertYamlEdit(
    yamlValue(),
    "<<:\n  a:\n  - 1 # one\nc: 3\n",
    (value) => value.a.push(2),
    "<<:\n  a:\n  - 1 # one\n  - 2\nc: 3\n",
  );
});

test("an old key that is written under `<<` leaves when it is migrated", () => {
  const Config = withMigrations(defineStruct({ port: 0, host: "" }), [{ from: "old", to: "port" }]);
  const migrated = (text) => updateYaml(Config, text, fromYaml(Config, text), { migrate: true });
  assert.equal(
    migrated("<<:\n  # note\n  old: 1\n  host: h\n"),
    "<<:\n  host: h\n# note\nport: 1\n",
  );
  assert.equal(migrated("<<:\n  <<: {old: 1}\n"), "port: 1\n");
});

test("an entry that moves out of an alias or a merge leaves its comments under the anchor", () => {
  const anchor = "p: &m\n  # On a.\n  a:\n    # On x.\n    x: [1]\n";
  const rename = ({ q }) => (q.b = q.a) && delete q.a;
  for (const rest of ["q: *m\n", "q:\n  <<: *m\n"]) {
    assertYamlEdit(yamlValue(), anchor + rest, rename, anchor + "q:\n  b:\n    x: [1]\n");
  }
});

test("an anchor is written once where an edit that moves it is kept from the merges", () => {
  const text = "p: &m\n  a: &l [1]\nq:\n  <<: *m\nr:\n  <<: *m\n";
  const value = fromYaml(yamlValue(), text);
  value.p.a = { inner: value.p.a };
  const updated = updateYaml(yamlValue(), text, value);
  assert.deepEqual(fromYaml(yamlValue(), updated), value);
  assert.equal(updated.match(/&l/g).length, 1);
});

test("an entry that moves in under a tag brings the comment above it", () => {
  assertYamlEdit(
    yamlValue(),
    "a: !If [1]\n# On b.\nb: [2]\n",
    (value) => (value.a["!If"] = value.b) && delete value.b,
    "# On b.\na: !If [2]\n",
    { tags: true },
  );
});

test("a union goes back to a default that TOML could not spell out", () => {
  const mode = defineEnum({ Unit: {}, Any: yamlValue() }, { default: "Any", content: "data" });
  const Config = defineStruct({ key: union([defineStruct({ mode, pin: 1 }), string()]) });
  const text = '[key]\npin = 1\n[key.mode]\ntype = "Unit"\n';
  assertTomlEdit(Config, text, (value) => value.key = Config.default().key, "");
});
