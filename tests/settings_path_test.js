// set(path, value), reset() and maxLength.
import assert from "node:assert/strict";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import {
  array,
  defineStruct,
  field,
  fromDefaults,
  jsonValue,
  lazy,
  nullable,
  number,
  optional,
  record,
  string,
  withMigrations,
} from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { envLayer, storageLayer } from "@defaulted/defaulted/settings";
import { opened, stored } from "./support/storage.js";
import { openSettings, test } from "./support/stores.js";

const Server = defineStruct({ port: 80, tls: false });
const Config = defineStruct({
  theme: field("dark", { alias: ["skin"] }),
  editor: defineStruct({ fontSize: 14, font: optional(string()) }, { renameAll: "kebab-case" }),
  proxy: optional(Server),
  limit: field(nullable(number()), { default: 5 }),
  tags: array(string()),
  hosts: record(Server),
  sizes: record(number(), { merge: true }),
  any: jsonValue(),
  "files.autoSave": false,
});
const ignoring = { onIssue() {} };
const json = JSON.stringify;

/** What a layer that has `before` has after `write`. */
async function after(type, before, write, options) {
  const { settings, user } = await opened(type, json(before), options);
  await write(settings);
  return JSON.parse(user.text || "{}");
}

const SETS = {
  "a key, even to its default": [{}, "theme", "dark", { theme: "dark" }],
  "a key under its alias": [{ skin: "a" }, "theme", "b", { theme: "b" }],
  "a nested key alone": [
    { editor: { font: "a" } },
    "editor.fontSize",
    18,
    { editor: { font: "a", "font-size": 18 } },
  ],
  "a key as the file spells it": [{}, ["editor", "font-size"], 9, { editor: { "font-size": 9 } }],
  "a key with a dot": [{}, "files.autoSave", true, { "files.autoSave": true }],
  "a key of a section that is absent": [{}, "proxy.port", 1, { proxy: { port: 1 } }],
  "a section, without the optional key that it lacks": [
    { editor: { font: "a" } },
    "editor",
    { fontSize: 14 },
    { editor: { "font-size": 14 } },
  ],
  "null": [{}, "limit", null, { limit: null }],
  "a list": [{ tags: ["a"] }, "tags", ["b"], { tags: ["b"] }],
  "an entry of a plain record": [
    { hosts: { a: { tls: true } } },
    "hosts.b.port",
    1,
    { hosts: { a: { tls: true }, b: { port: 1 } } },
  ],
  "an entry of a merging record": [{ sizes: { a: 1 } }, "sizes.b", 2, { sizes: { a: 1, b: 2 } }],
  "a whole merging record": [{ sizes: { a: 1 } }, "sizes", { b: 2 }, { sizes: { b: 2 } }],
  "a key inside untyped data": [{}, "any.a.b", 1, { any: { a: { b: 1 } } }],
};

for (const [name, [before, path, value, expected]] of Object.entries(SETS)) {
  test(`set(path, value) sets ${name}`, async () => {
    const { settings, user } = await opened(Config, json(before));
    await settings.set(path, value);
    assert.deepEqual(JSON.parse(user.text), expected);
    assert.deepEqual(settings.inspect(path).value, value);
  });
}

test("set(path, value) in a plain record keeps the entries from below, and none from above", async () => {
  const below = { site: { hosts: { a: { port: 1, tls: false } } } };
  const above = { flags: { hosts: { secret: { port: 2, tls: false } } } };
  const write = (settings) => settings.set("hosts.b.tls", true);
  assert.deepEqual(await after(Config, {}, write, { below, above }), {
    hosts: { a: { port: 1 }, b: { tls: true } },
  });
});

test("set(path, value) takes the value as it is when it is called", async () => {
  const { settings } = await opened(Config, "");
  const [tags, host] = [["a"], { port: 1, tls: true }];
  const writes = [settings.set("tags", tags), settings.set("hosts.a", host)];
  tags.push("b");
  host.port = 2;
  await Promise.all(writes);
  assert.deepEqual([settings.value.tags, settings.value.hosts.a.port], [["a"], 1]);
});

test("set(path, value) names the layer last", async () => {
  const project = stored();
  const { settings, user } = await opened(Config, "", { above: { project: project.layer } });
  await settings.set("theme", "user", "project");
  assert.deepEqual([user.text, project.text], ["", '{"theme":"user"}']);
});

test("set(path, value) refuses a bad path or value, and changes nothing", async () => {
  const { settings, user } = await opened(Config, "{}");
  await assert.rejects(settings.set("editor.fontSiz", 1), /did you mean "fontSize"/);
  await assert.rejects(settings.set("tags.0", "a"), /inside a setting/);
  await assert.rejects(settings.set("editor.fontSize", "18"), /font-size"\]: expected a number/);
  await assert.rejects(settings.set("hosts.a.port", "1"), /hosts\.a\.port: expected a number/);
  await assert.rejects(settings.set("theme"), { name: "TypeError", message: /unset\(\)/ });
  await assert.rejects(settings.set("", {}), { name: "TypeError", message: /empty/ });
  assert.equal(user.text, "{}");
});

test("set(path, value) takes a value where a schema's overrides hold inputs", async () => {
  const text = v.pipe(v.string(), v.transform(Number));
  const type = fromStandardSchema(toStandardJsonSchema(v.object({ port: v.optional(text, "80") })));
  const { settings } = await opened(type, '{"port":"81"}');
  await assert.rejects(settings.set("port", 82), /one way/);
  await settings.set("port", 80);
  assert.equal(settings.value.port, 80);
});

const reset = (settings) => settings.reset();

test("reset() unsets every setting, and leaves unknown keys", async () => {
  const before = {
    skin: "light",
    editor: { "font-size": "bad", plugin: 1 },
    proxy: { port: 1 },
    limit: null,
    tags: ["a"],
    hosts: { a: {} },
    sizes: { a: 1 },
    other: true,
  };
  const { settings, user } = await opened(Config, json(before), ignoring);
  await settings.reset();
  assert.deepEqual(JSON.parse(user.text), { editor: { plugin: 1 }, other: true });
  assert.deepEqual(settings.value, Config.default());
});

test("reset() leaves required and generated settings, at any depth", async () => {
  const type = defineStruct({
    id: field("", { generate: () => "new" }),
    db: field(defineStruct({ url: field("", { required: true }), pool: 4 }), { required: true }),
    size: 1,
  });
  const before = { id: "mine", db: { url: "u", pool: 9 }, size: 2 };
  assert.deepEqual(await after(type, before, reset), { id: "mine", db: { url: "u" } });
});

test("reset() removes old keys, flattened keys, and a section that holds no object", async () => {
  const Tree = defineStruct({ label: "", next: optional(lazy(() => Tree)) });
  const type = withMigrations(
    defineStruct({
      net: defineStruct({ timeout: 1 }),
      ui: Server,
      part: field(Server, { flatten: true }),
      rest: field(record(number()), { flatten: true }),
      tree: Tree,
    }),
    [{ from: "wait", to: "net.timeout" }],
  );
  const before = { wait: 5, ui: 5, port: 1, extra: 2, tree: { next: { next: { label: "a" } } } };
  assert.deepEqual(await after(type, before, reset, ignoring), {});
});

test("reset() leaves the keys that a defaults document only keeps", async () => {
  const type = fromDefaults({ image: { tag: "" }, labels: {} });
  const before = { image: { tag: "1", extra: 1 }, labels: { a: "b" } };
  assert.deepEqual(await after(type, before, reset), { image: { extra: 1 } });
});

test("reset() changes one layer, and touches none that sets nothing", async () => {
  const project = stored('{"theme":"a"}');
  const { settings, user } = await opened(Config, '{"x":1}', {
    ...ignoring,
    above: { project: project.layer },
  });
  await settings.reset("user");
  assert.deepEqual([user.writes, settings.value.theme], [0, "a"]);
});

function mapStorage(entries) {
  const map = new Map(entries);
  return { map, storage: { getItem: map.get.bind(map), setItem: map.set.bind(map) } };
}

test("reset() saves a text that does not parse beside it, and empties the layer", async () => {
  const { map, storage } = mapStorage([["app", "{oops"]]);
  const layers = { user: storageLayer(storage, "app") };
  const settings = await openSettings(Config, { layers, ...ignoring });
  await assert.rejects(settings.set("theme", "a"), /not valid JSON/);
  await settings.reset();
  assert.deepEqual(settings.issues, []);
  map.set("app", "[]");
  await settings.reset();
  await settings.set("theme", "a");
  assert.deepEqual([...map], [["app", '{"theme":"a"}'], ["app.broken", "{oops"], [
    "app.broken.2",
    "[]",
  ]]);
});

test("reset() changes nothing if the broken text cannot be saved", async () => {
  const { map, storage } = mapStorage([["app", "{oops"]]);
  storage.setItem = (key, text) => key === "app" ? map.set(key, text) : assert.fail("full");
  const layers = { user: storageLayer(storage, "app") };
  const settings = await openSettings(Config, { layers, ...ignoring });
  await assert.rejects(settings.reset(), /the storage threw/);
  assert.deepEqual([...map], [["app", "{oops"]]);
});

test("maxLength limits every layer, and no write goes past it", async () => {
  const long = "x".repeat(30);
  const options = { maxLength: 30 };
  await assert.rejects(opened(Config, json({ theme: long }), options), /longer than maxLength/);
  const above = { env: envLayer({ THEME: long + "x" }) };
  await assert.rejects(opened(Config, "", { ...options, above }), /longer than maxLength/);
  const { settings, user } = await opened(Config, "{}", options);
  await assert.rejects(settings.set("theme", long), /longer than maxLength \(30\)/);
  assert.equal(user.text, "{}");
  await assert.rejects(opened(Config, "", { maxLength: "30" }), /"maxLength" must be a number/);
});
