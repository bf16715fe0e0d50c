// Opening a store, and what it tells of its layers.
import assert from "node:assert/strict";
import {
  array,
  date,
  DefaultedError,
  defineEnum,
  defineStruct,
  field,
  fromDefaults,
  optional,
  record,
  string,
} from "@defaulted/defaulted";
import { envLayer, storageLayer } from "@defaulted/defaulted/settings";
import { loggedErrors, nextChange, opened, stored } from "./support/storage.js";
import { openSettings, test } from "./support/stores.js";

const Config = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  editor: defineStruct({ fontSize: 14, wrap: true }, { renameAll: "snake_case" }),
  tags: array(string()),
});
const ignoring = { onIssue() {} };
const brief = ({ path, message }) => `${path.join(".")}: ${message}`;

test("each setting comes from the highest layer that sets it, and opening writes nothing", async () => {
  const { settings, user } = await opened(Config, '{"theme":"light","editor":{"font_size":16}}', {
    below: { site: { editor: { fontSize: 1, wrap: false }, tags: ["a"] } },
    above: {
      env: envLayer({ APP_EDITOR_FONT_SIZE: "18", OTHER: "x" }, { prefix: "APP_" }),
      flags: { theme: undefined, tags: ["b"] },
    },
  });
  assert.deepEqual(settings.value, {
    theme: "light",
    editor: { fontSize: 18, wrap: false },
    tags: ["b"],
  });
  assert.deepEqual(settings.inspect("editor.fontSize"), {
    value: 18,
    default: 14,
    origin: "env",
    source: "APP_EDITOR_FONT_SIZE",
    layers: { site: 1, user: 16, env: 18 },
  });
  assert.equal(settings.inspect("theme").source, user.key);
  assert.deepEqual(settings.inspect(["editor", "wrap"]), {
    value: false,
    default: true,
    origin: "site",
    layers: { site: false },
  });
  assert.deepEqual([user.writes, settings.issues], [0, []]);
});

test("a section of flags that were not given is not set", async () => {
  const type = defineStruct({ proxy: optional(defineStruct({ port: 80 })) });
  const open = (flags) => openSettings(type, { layers: { flags } });
  assert.deepEqual((await open({ proxy: { port: undefined } })).value, {});
  assert.deepEqual((await open({ proxy: {} })).value, { proxy: { port: 80 } });
  const { default: fallback, value } = (await open({})).inspect("proxy.port");
  assert.deepEqual([fallback, value], [80, undefined]);
});

test("a path may be spelt as the file does, and reach flattened, dotted and record keys", async () => {
  const type = defineStruct({
    common: field(defineStruct({ logLevel: field("info", { rename: "log" }) }), { flatten: true }),
    "files.autoSave": false,
    hosts: record(defineStruct({ port: 80 })),
  });
  const { settings } = await opened(type, '{"log":"debug","hosts":{"a.b":{"port":1}}}', {
    below: { site: { hosts: { other: { port: 2 } } } },
  });
  const told = (path) => [settings.inspect(path).value, settings.inspect(path).origin];
  assert.deepEqual(told("log"), ["debug", "user"]);
  assert.deepEqual(told("common.logLevel"), ["debug", "user"]);
  assert.deepEqual(told("files.autoSave"), [false, "default"]);
  assert.deepEqual(told(["hosts", "a.b", "port"]), [1, "user"]);
  assert.deepEqual(told("hosts.a\\.b.port"), [1, "user"]);
  assert.deepEqual(told("hosts.other"), [undefined, "user"]);
});

test("an unknown path is an error that suggests the nearest", async () => {
  const { settings } = await opened(Config, "{}");
  const error = { name: "DefaultedError", message: /editor\.fontSiz: .* did you mean "fontSize"/ };
  assert.throws(() => settings.inspect("editor.fontSiz"), error);
  await assert.rejects(settings.unset("editor.fontSiz"), error);
  assert.throws(() => settings.inspect("tags.0"), /inside a setting/);
  assert.throws(() => settings.inspect(5), TypeError);
});

test("the value is frozen, and sections that do not change keep their identity", async () => {
  const type = defineStruct({
    a: defineStruct({ n: 0 }),
    b: defineStruct({ since: date(), list: array(defineStruct({ n: 0 })) }),
  });
  const { settings } = await opened(type, '{"b":{"list":[{}]}}');
  const before = settings.value;
  for (const part of [before, before.a, before.b.list, before.b.list[0], settings.issues]) {
    assert(Object.isFrozen(part));
  }
  await settings.set({ a: { n: 1 } });
  assert.notEqual(settings.value, before);
  assert.equal(settings.value.b, before.b);
  assert.equal(before.a.n, 0);
  const after = settings.value;
  await settings.reload();
  assert.equal(settings.value, after);
});

test("a change of an ignored field is a change of the value", async () => {
  const variables = { TOKEN: "a" };
  const type = defineStruct({ token: field("", { ignore: true }) });
  const settings = await openSettings(type, { layers: { env: envLayer(variables) } });
  variables.TOKEN = "b";
  await settings.reload();
  assert.equal(settings.value.token, "b");
});

test("the store shares nothing with a plain layer, and freezes none of it", async () => {
  const flags = { tags: ["a"] };
  const settings = await openSettings(Config, { layers: { flags } });
  flags.tags.push("b");
  assert.deepEqual(settings.value.tags, ["a"]);
});

test("the mappings of a defaults document merge at every depth", async () => {
  const { settings } = await opened(fromDefaults({ a: { b: 1 } }), '{"a":{"x":{"y":1}}}', {
    above: { flags: { a: { x: { z: 2 } } } },
  });
  assert.deepEqual(settings.value, { a: { b: 1, x: { y: 1, z: 2 } } });
  assert.deepEqual(["a.x.y", "a.x.z", "a.b"].map((path) => settings.inspect(path).origin), [
    "user",
    "flags",
    "default",
  ]);
});

test("without onIssue, any problem makes opening fail, and the error names each place", async () => {
  const user = stored('{\n"theme":"blue"}');
  const layers = {
    user: user.layer,
    env: envLayer({ EDITOR_WRAP: "secret" }),
    flags: { tags: 1 },
  };
  await assert.rejects(openSettings(Config, { layers }), (error) => {
    assert(error instanceof DefaultedError);
    assert.match(error.message, new RegExp(`theme: .*\\(${user.key}, line 2, column 9\\)`));
    assert.match(error.message, /editor.wrap: .*\(variable EDITOR_WRAP\)$/m);
    assert.match(error.message, /tags: expected an array, found a number \(layer flags\)/);
    assert.doesNotMatch(error.message, /secret/);
    assert.deepEqual(error.issues.map(({ source }) => source), [
      user.key,
      "EDITOR_WRAP",
      undefined,
    ]);
    return true;
  });
  await assert.rejects(opened(Config, "{"), /not valid JSON.*\(app-\d+\)/);
});

test("with onIssue, a bad entry costs itself alone, and is reported once", async () => {
  const reported = [];
  const text = '{"theme":"blue","editor":{"font_size":"x","wrap":false}}';
  const { settings, user } = await opened(Config, text, {
    below: { site: { editor: { fontSize: 9 } } },
    above: { flags: { tags: ["a"], typo: 1 } },
    onIssue: (issue) => reported.push(issue),
  });
  assert.deepEqual(settings.value, {
    theme: "dark",
    editor: { fontSize: 9, wrap: false },
    tags: ["a"],
  });
  await settings.reload();
  await settings.set({ editor: { wrap: true } });
  assert.equal(user.text, text.replace("false", "true"));
  assert.deepEqual(reported.map(({ path }) => path.join(".")), [
    "theme",
    "editor.font_size",
    "typo",
  ]);
  assert.deepEqual(settings.issues, reported);

  await settings.set({ theme: "light" });
  await settings.unset("editor.fontSize");
  assert.equal(user.text, '{"theme":"light","editor":{"wrap":true}}');
  assert.deepEqual(settings.issues.map(brief), ["typo: unknown key (layer flags)"]);
});

test('unknownKeys: "ignore" goes for texts and for flags', async () => {
  const { settings } = await opened(Config, '{"other":1}', {
    above: { flags: { _: [], theme: "light" } },
    unknownKeys: "ignore",
  });
  assert.deepEqual([settings.value.theme, settings.issues], ["light", []]);
  await assert.rejects(settings.set({ them: "dark" }), /did you mean "theme"/);
});

test("a layer that does not parse keeps its last good overrides, and refuses writes", async () => {
  const { settings, user } = await opened(Config, '{"theme":"light"}', ignoring);
  user.text = '{"theme":';
  await settings.reload();
  assert.equal(settings.value.theme, "light");
  assert.deepEqual(settings.issues.map(({ source }) => source), [user.key]);
  for (
    const write of [settings.set({ tags: ["a"] }), settings.unset("theme"), settings.migrate()]
  ) {
    await assert.rejects(write, new RegExp(`Cannot write ${user.key}.*not valid JSON`, "s"));
  }
  assert.equal(user.text, '{"theme":');

  user.text = '{"theme":"light"}';
  await settings.reload();
  assert.deepEqual(settings.issues, []);
});

test("without onIssue, a reload that meets a problem fails and changes nothing", async () => {
  const { settings, user } = await opened(Config, '{"theme":"light"}');
  const { value } = settings;
  user.text = '{"theme":"blue","tags":["a"]}';
  await assert.rejects(settings.reload(), DefaultedError);
  await assert.rejects(settings.set({ tags: ["b"] }), /\$\.theme/);
  assert.equal(settings.value, value);
  await settings.unset("theme");
  assert.deepEqual(settings.value.tags, ["a"]);
});

test("a required setting that no layer has is reported, and can be set", async () => {
  const type = defineStruct({
    token: field("", { required: true }),
    db: field(defineStruct({ url: field("", { required: true }), pool: 4 }), { required: true }),
    port: 80,
  });
  await assert.rejects(opened(type), /token: missing required key/);
  const { settings, user } = await opened(type, undefined, ignoring);
  assert.deepEqual(settings.value, { token: "", db: { url: "", pool: 4 }, port: 80 });
  await settings.update((value) => void value.port++);
  assert.equal(user.text, '{"port":81}');
  await settings.set({ token: "t", db: { url: "u" } });
  assert.deepEqual(settings.issues, []);
  await assert.rejects(settings.unset("token"), /missing required key/);
  assert.equal(settings.value.token, "t");
});

test("a section that its check refuses is left out of the highest layer that has it", async () => {
  const check = ({ min, max }) => min > max ? "min is over max" : undefined;
  const type = defineStruct({ range: field(defineStruct({ min: 0, max: 9 }), { check }), n: 0 });
  const { settings, user } = await opened(type, '{"n":1,"range":{"min":7}}', {
    below: { site: { range: { max: 5 } } },
    ...ignoring,
  });
  assert.deepEqual(settings.value, { range: { min: 0, max: 5 }, n: 1 });
  assert.deepEqual(settings.issues, [
    { path: ["range"], message: "min is over max", line: 1, column: 16, source: user.key },
  ]);
  assert.equal(settings.inspect("range.min").origin, "default");
  await settings.update((value) => void value.n++);
  assert.equal(user.text, '{"n":2,"range":{"min":7}}');
  await settings.set({ range: { max: 8 } });
  assert.deepEqual([settings.value.range, settings.issues], [{ min: 7, max: 8 }, []]);
  await assert.rejects(settings.set({ range: { max: 1 } }), /min is over max/);
});

test("listeners hear of each change once, and one that throws stops no other", async () => {
  const { settings } = await opened(Config);
  const { subscribe, set } = settings;
  const heard = [];
  subscribe(() => assert.fail("a faulty listener"));
  const stop = subscribe(() => heard.push(settings.value.theme));
  const logged = await loggedErrors(async () => {
    await set({ theme: "light" });
    await set({ theme: "light" });
    await set({ editor: { wrap: true } });
    stop();
    await set({ theme: "dark" });
  });
  assert.deepEqual(heard, ["light"]);
  assert.deepEqual(logged.map(({ message }) => message), [
    "a faulty listener",
    "a faulty listener",
  ]);
});

test("a watching store follows another, and without onIssue keeps the last good value", async () => {
  const { settings, user } = await opened(Config, undefined, { watch: true });
  const Loose = defineStruct({ theme: "" }, { unknownKeys: "ignore" });
  const other = await openSettings(Loose, { layers: { user: user.layer } });
  const afterSetting = (theme) => Promise.all([nextChange(settings), other.set({ theme })]);
  try {
    await afterSetting("light");
    assert.deepEqual([settings.value.theme, settings.issues], ["light", []]);
    await afterSetting("blue");
    assert.deepEqual([settings.value.theme, settings.issues.length], ["light", 1]);
    await afterSetting("dark");
    assert.deepEqual([settings.value.theme, settings.issues], ["dark", []]);
  } finally {
    await settings.close();
  }
});

test("a mistake in a call is a TypeError that says how to write it", async () => {
  const refuses = (call, message) => assert.rejects(call, { name: "TypeError", message });
  await refuses(openSettings(Config), /layers: \{ user: layer \}/);
  await refuses(openSettings(Config, { layers: [{}] }), /by name/);
  await refuses(openSettings(Config, { layers: { default: {} } }), /reserved/);
  await refuses(openSettings(Config, { layers: { 1: {} } }), /rename/);
  await refuses(openSettings(Config, { layers: { user: "app.json" } }), /fileLayer/);
  await refuses(openSettings(Config, { layers: {}, onissue() {} }), /no option "onissue"/);
  await refuses(openSettings(Config, { layers: {}, unknownKeys: "strip" }), /"ignore"/);
  await refuses(openSettings(array(string()), { layers: {} }), /declared keys/);
  assert.throws(() => storageLayer("app"), /storageLayer\(localStorage, "key"\)/);

  const { settings } = await opened(Config, "{}", {
    above: { project: stored().layer, flags: {} },
  });
  await refuses(settings.set({}), /several layers are writable; name "user" or "project"/);
  await refuses(settings.set({}, "flags"), /"flags" is read-only/);
  await refuses(settings.set({}, "usr"), /no layer "usr"/);
  await refuses(settings.set(5), /give overrides/);
  await refuses(settings.set("theme", undefined, "user"), /call unset\(\)/);
  await refuses(settings.unset("", "user"), /empty/);
  await refuses(settings.update(async () => {}, "user"), /asynchronous/);
  await refuses(
    settings.update((value) => ({ ...value, theme: "light" }), "user"),
    /do not return/,
  );
  await refuses((await openSettings(Config, { layers: {} })).migrate(), /no layer is writable/);
});
