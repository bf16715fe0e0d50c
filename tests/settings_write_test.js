// What set, unset, update and migrate do to a layer.
import assert from "node:assert/strict";
import {
  array,
  defineEnum,
  defineStruct,
  field,
  fromDefaults,
  number,
  optional,
  record,
  string,
  withMigrations,
} from "@defaulted/defaulted";
import { envLayer, storageLayer } from "@defaulted/defaulted/settings";
import { opened, stored } from "./support/storage.js";
import { asyncOnly, isSync, openSettings, test } from "./support/stores.js";

const Config = defineStruct({
  theme: field("dark", { alias: ["skin"] }),
  editor: defineStruct({ fontSize: 14, wrap: true }),
  proxy: optional(defineStruct({ host: "localhost", port: 80 })),
  tags: array(string()),
  token: "",
});
const ignoring = { onIssue() {} };

/** The text of the layer after `write`. */
async function after(type, text, write, options) {
  const { settings, user } = await opened(type, text, options);
  await write(settings);
  return user.text;
}

test("set() pins a default, and unset() takes the key and its emptied section away", async () => {
  const { settings, user } = await opened(Config);
  await settings.set({ editor: { fontSize: 14 } });
  assert.equal(user.text, '{"editor":{"fontSize":14}}');
  assert.equal(settings.inspect("editor.fontSize").origin, "user");
  await settings.unset("editor.fontSize");
  assert.equal(user.text, "{}");
  assert.equal(settings.inspect("editor.fontSize").origin, "default");
});

test("unset() keeps a section that holds something hidden, or whose being there counts", async () => {
  const unset = (path) => (settings) => settings.unset(path);
  assert.equal(
    await after(Config, '{"editor":{"wrap":false,"typo":1e999}}', unset("editor.wrap"), ignoring),
    '{"editor":{"typo":1e999}}',
  );
  assert.equal(await after(Config, '{"proxy":{"port":1}}', unset("proxy.port")), '{"proxy":{}}');
  assert.equal(await after(Config, '{"proxy":{"port":1}}', unset("proxy")), "{}");
});

test("unset() removes what cannot be read, an unknown key too", async () => {
  const { settings, user } = await opened(Config, '{"editor":5,"them":1,"tags":[1]}', ignoring);
  for (const path of ["editor", "them", "tags"]) await settings.unset(path);
  assert.deepEqual([user.text, settings.issues], ["{}", []]);
});

test("unset() of a flattened field removes each of its keys", async () => {
  const type = defineStruct({ part: field(defineStruct({ a: 0, b: 0 }), { flatten: true }), c: 0 });
  assert.equal(await after(type, '{"a":1,"b":1,"c":1}', (s) => s.unset("part")), '{"c":1}');
});

test("a write that changes nothing touches nothing", async () => {
  for (const text of [undefined, '{ "theme": "light" }']) {
    const { settings, user } = await opened(Config, text);
    await settings.set(text ? { theme: "light" } : {});
    await settings.unset("editor.wrap");
    await settings.update(() => {});
    await settings.migrate();
    assert.equal(user.writes, 0);
  }
});

test("a write keeps what another writer has stored meanwhile, and what it cannot read", async () => {
  const { settings, user } = await opened(Config, "{}", { unknownKeys: "ignore" });
  user.text = '{"id": 12345678901234567890123, "theme": "light"}';
  await settings.set({ tags: ["a"] });
  assert.equal(user.text, '{"id":12345678901234567890123,"theme":"light","tags":["a"]}');
  assert.equal(settings.value.theme, "light");
});

test("set() and unset() remove a setting's aliases and old keys", async () => {
  const type = withMigrations(Config, [
    { from: "colour", to: "theme" },
    { from: "font.px", to: "editor.fontSize", type: number(), convert: (px) => px * 0.75 },
  ]);
  const set = (settings) => settings.set({ theme: "x" });
  for (const text of ['{"skin":"x"}', '{"colour":"x"}', '{"colour":1,"skin":"a","theme":"b"}']) {
    assert.equal(await after(type, text, set, ignoring), '{"theme":"x"}', text);
    assert.equal(await after(type, text, (settings) => settings.unset("theme"), ignoring), "{}");
  }
  for (const text of ['{"font":{"px":16}}', '{"font":{"px":"big"}}']) {
    assert.equal(await after(type, text, (s) => s.unset("editor"), ignoring), "{}");
    assert.equal(await after(type, text, set, ignoring), text.slice(0, -1) + ',"theme":"x"}');
  }
  assert.equal(
    await after(type, '{"colour":"x","font":{"px":16}}', (settings) => settings.migrate()),
    '{"theme":"x","editor":{"fontSize":12}}',
  );
});

test("under cascade: false, a write sets the siblings too, so that they do not change", async () => {
  const Size = defineStruct({ w: 1, h: 2, unit: "px" });
  const whole = field(Size, { default: { w: 10, h: 20, unit: "px" }, cascade: false });
  const type = defineStruct({ size: whole });
  for (const write of [(s) => s.set({ size: { w: 5 } }), (s) => s.update((v) => v.size.w = 5)]) {
    assert.equal(await after(type, undefined, write), '{"size":{"w":5,"h":20}}');
  }
  const { settings } = await opened(whole);
  assert.equal(settings.value.h, 20);
  await settings.set({ w: 5 });
  assert.deepEqual(settings.value, { w: 5, h: 20, unit: "px" });
});

test("update() sees the layers up to its own, and saves nothing from above", async () => {
  const site = stored('{"tags":["a"]}');
  const { settings, user } = await opened(Config, undefined, {
    below: { site: site.layer },
    above: { env: envLayer({ TOKEN: "secret", EDITOR_FONT_SIZE: "30" }) },
  });
  site.text = '{"tags":["a","b"],"theme":"light"}';
  await settings.update((value) => {
    assert.equal(value.token, "");
    value.tags.push("c");
    value.editor.fontSize++;
  }, "user");
  assert.equal(user.text, '{"editor":{"fontSize":15},"tags":["a","b","c"]}');
  assert.deepEqual([settings.value.editor.fontSize, settings.value.token], [30, "secret"]);
});

test("update() makes a section with what differs, and unsets one before it sets null", async () => {
  const make = (s) => s.update((v) => v.proxy = { host: "localhost", port: 1 });
  const remove = (s) => s.update((v) => delete v.proxy);
  const below = { site: { proxy: { port: 2 } } };
  assert.equal(await after(Config, "{}", make), '{"proxy":{"port":1}}');
  assert.equal(await after(Config, '{"proxy":{"port":1}}', remove), "{}");
  assert.equal(await after(Config, '{"proxy":{"port":1}}', remove, { below }), '{"proxy":null}');
});

test("update() changes a merging record entry by entry", async () => {
  const Host = defineStruct({ port: 80 }, { unknownKeys: "ignore" });
  const type = defineStruct({
    hosts: field(record(Host, { merge: true }), { default: { main: { port: 1 } } }),
  });
  const text = await after(
    type,
    '{"hosts":{"old":{"port":2,"note":"n"},"gone":{}}}',
    (settings) =>
      settings.update(({ hosts }) => {
        hosts.renamed = hosts.old;
        for (const key of ["old", "gone", "main"]) delete hosts[key];
      }),
  );
  assert.equal(text, '{"hosts":{"renamed":{"port":2,"note":"n"},"main":null}}');
});

test("update() refuses to remove a kept key that a lower layer has", async () => {
  const { settings, user } = await opened(fromDefaults({ a: 1 }), '{"own":1}', {
    below: { site: { theirs: 1 } },
  });
  await assert.rejects(settings.update((v) => delete v.theirs), /theirs: cannot be removed here/);
  await settings.update((v) => delete v.own);
  assert.equal(user.text, "{}");
});

test("an item keeps its undeclared keys through update(), and through set() of the value's own", async () => {
  const type = defineStruct({
    steps: array(defineStruct({ name: "" }, { unknownKeys: "ignore" })),
  });
  const text = '{"steps":[{"run":1},{"run":2},{"run":3}]}';
  assert.equal(
    await after(type, text, (settings) =>
      settings.update(({ steps }) => {
        steps.shift();
        steps.reverse()[0].name = "last";
      })),
    '{"steps":[{"run":3,"name":"last"},{"run":2}]}',
  );
  assert.equal(
    await after(type, text, async (settings) => {
      await settings.set({ steps: settings.value.steps.toReversed() });
      await settings.set({ steps: settings.value.steps.slice(1) });
    }),
    '{"steps":[{"run":2},{"run":1}]}',
  );
});

test("a write that fails changes nothing, and the next one goes on", async () => {
  const type = defineStruct({
    port: field(80, { check: (port) => port < 1 ? "must be positive" : undefined }),
    mode: defineEnum(["a", "b"], { default: "a" }),
    cache: field("", { ignore: true }),
  });
  const { settings, user } = await opened(type);
  const { value } = settings;
  await assert.rejects(settings.set({ port: 0, mode: "b" }), /port: must be positive/);
  await assert.rejects(settings.update((v) => v.port = 0), /port: must be positive/);
  await assert.rejects(settings.update((v) => v.mode = "c"), /\$\.mode/);
  await assert.rejects(settings.update((v) => v.prot = 1), /did you mean "port"/);
  await assert.rejects(settings.set({ cache: "x" }), /cache: is never written/);
  await assert.rejects(settings.update((v) => v.cache = "x"), /cache: is never written/);
  await assert.rejects(settings.update(() => assert.fail("its own")), /its own/);
  assert.deepEqual([user.writes, settings.value === value], [0, true]);
  await settings.set({ port: 1 });
  assert.equal(user.text, '{"port":1}');
});

test("a storage over its quota is an error that names the key and the cause", async () => {
  const { settings, user } = await opened(Config, '{"theme":"light"}');
  const cause = new DOMException("full", "QuotaExceededError");
  user.storage.setItem = () => {
    if (isSync()) throw cause;
    return Promise.reject(cause);
  };
  await assert.rejects(settings.set({ theme: "x" }), {
    name: "DefaultedError",
    message: `Cannot write ${user.key}: 1 problem\n  $: the storage is over its quota`,
    cause,
  });
  assert.equal(settings.value.theme, "light");
});

test(
  "writes run in order, and two stores on one slow storage lose no update",
  asyncOnly,
  async () => {
    const type = defineStruct({ count: 0, log: array(number()) });
    let text;
    const slowly = (work) => new Promise((resolve) => setTimeout(() => resolve(work())));
    const storage = {
      getItem: () => slowly(() => text),
      setItem: (_, x) => slowly(() => text = x),
    };
    const open = () => openSettings(type, { layers: { user: storageLayer(storage, "slow") } });
    const [a, b] = [await open(), await open()];
    for (let index = 0; index < 5; index++) {
      a.update((value) => value.log.push(index) && value.count++);
      b.update((value) => value.count++);
    }
    await Promise.all([a.close(), b.close()]);
    assert.deepEqual(JSON.parse(text), { count: 10, log: [0, 1, 2, 3, 4] });
  },
);

test("set() takes its overrides as they are at the call", async () => {
  const { settings } = await opened(Config);
  const tags = ["a"];
  const done = settings.set({ tags });
  tags.push("b");
  await done;
  assert.deepEqual(settings.value.tags, ["a"]);
});

test("a generated value is made once, until a write to the lowest writable layer saves it", async () => {
  let made = 0;
  const type = defineStruct({ id: field("", { generate: () => `id${++made}` }), n: 0 });
  const project = stored();
  const { settings, user } = await opened(type, undefined, { above: { project: project.layer } });
  const { id } = settings.value;
  await settings.reload();
  await settings.set({ n: 1 }, "project");
  assert.deepEqual([settings.value.id, user.text, project.text], [id, undefined, '{"n":1}']);
  await settings.update((value) => value.n = 2, "user");
  assert.deepEqual([settings.value.id, JSON.parse(user.text)], [id, { n: 2, id }]);

  const above = { env: envLayer({ ID: "given" }) };
  assert.equal(await after(type, undefined, (s) => s.set({ n: 1 }), { above }), '{"n":1}');
});

test("what was generated for a list's item is what a write saves", async () => {
  let made = 0;
  const Item = defineStruct({ id: field(0, { generate: () => ++made }) });
  const { settings, user } = await opened(
    defineStruct({ list: array(Item), n: 0 }),
    '{"list":[{}]}',
  );
  const { list } = settings.value;
  await settings.reload();
  await settings.set({ n: 1 });
  assert.equal(settings.value.list, list);
  assert.deepEqual(JSON.parse(user.text), { list, n: 1 });
});

test("a key that its struct would ignore is refused, since it would not be saved", async () => {
  const { settings, user } = await opened(defineStruct({ port: 80 }, { unknownKeys: "ignore" }));
  await assert.rejects(settings.set({ prot: 1 }), /did you mean "port"/);
  await assert.rejects(settings.update((value) => value.prot = 1), /did you mean "port"/);
  assert.equal(user.writes, 0);
});

test("a generated section is kept as it was made", async () => {
  let made = 0;
  const Key = defineStruct({ id: 0 });
  const type = defineStruct({ key: field(Key, { generate: () => ({ id: ++made }) }) });
  const { settings, user } = await opened(type);
  const { key } = settings.value;
  await settings.reload();
  await settings.set({});
  assert.equal(settings.value.key, key);
  assert.deepEqual(JSON.parse(user.text), { key });
});

test("unset() of a section spares the old key of another setting that is in it", async () => {
  const type = withMigrations(Config, [{ from: "editor.skin", to: "theme" }]);
  const text = '{"editor":{"skin":"x","wrap":false}}';
  assert.equal(await after(type, text, (settings) => settings.unset("editor")), '{"theme":"x"}');
});

test("no generated value is saved over one that could not be read, here or below", async () => {
  const type = defineStruct({ id: field("", { generate: () => "made" }), n: 0 });
  const set = (settings) => settings.set({ n: 1 }, "user");
  assert.equal(await after(type, '{"id":5}', set, ignoring), '{"id":5,"n":1}');
  assert.equal(await after(type, '{"typo":5}', set, ignoring), '{"typo":5,"n":1,"id":"made"}');
  const below = { env: envLayer({ ID: 5 }) };
  assert.equal(await after(type, undefined, set, { below, ...ignoring }), '{"n":1}');
});

test("a problem that moves with its section is no new one", async () => {
  const type = withMigrations(Config, [{ from: "view", to: "editor" }]);
  assert.equal(
    await after(type, '{"view":{"typo":1}}', (settings) => settings.migrate(), ignoring),
    '{"editor":{"typo":1}}',
  );
});

test("unset() keeps an emptied section that hides a duplicate", async () => {
  const text = '{"editor":{"wrap":false},"editor":{"fontSize":1}}';
  assert.equal(
    await after(Config, text, (settings) => settings.unset("editor.fontSize"), ignoring),
    '{"editor":{"wrap":false},"editor":{}}',
  );
});

test("update() builds on a section that passes its check only with a higher layer", async () => {
  const check = ({ hosts, password }) => hosts.length && !password ? "needs a password" : undefined;
  const Db = defineStruct({ password: "", hosts: array(string()) });
  const text = await after(
    defineStruct({ db: field(Db, { check }) }),
    '{"db":{"hosts":["a"]}}',
    (settings) => settings.update(({ db }) => db.hosts.push("b")),
    { above: { env: envLayer({ DB_PASSWORD: "secret" }) } },
  );
  assert.equal(text, '{"db":{"hosts":["a","b"]}}');
});

test("update() unsets a key of a defaults document that is deleted", async () => {
  const remove = (settings) => settings.update(({ a }) => delete a.b);
  const type = fromDefaults({ a: { b: 1 } });
  assert.equal(await after(type, '{"a":{"b":5}}', remove), "{}");
  const below = { site: { a: { b: 2 } } };
  assert.equal(await after(type, '{"a":{"b":5}}', remove, { below }), '{"a":{"b":1}}');
});

test("a required key that is bad is reported once, and can be unset", async () => {
  const type = defineStruct({ token: field("", { required: true }) });
  const { settings } = await opened(type, '{"token":5}', ignoring);
  const messages = () => settings.issues.map(({ message }) => message);
  assert.deepEqual(messages(), ["expected a string, found a number"]);
  await settings.unset("token");
  assert.deepEqual(messages(), ["missing required key"]);
});

test("a write shows in value where one text is two layers", async () => {
  const { storage, key } = stored('{"theme":"light"}');
  const layers = { user: storageLayer(storage, key), project: storageLayer(storage, key) };
  const settings = await openSettings(Config, { layers });
  await settings.set({ theme: "blue" }, "user");
  assert.equal(settings.value.theme, "blue");
  await settings.unset("theme", "project");
  assert.equal(settings.value.theme, "dark");
});

test("a write keeps the siblings in an optional section, and in a merging record's entry", async () => {
  const fallback = { host: "a", port: 1 };
  const Kept = defineStruct({ host: "" }, { unknownKeys: "keep" });
  const Whole = field(defineStruct({ host: "", port: 0 }), { default: fallback, cascade: false });
  const sections = [Kept, Whole].flatMap((server) => [
    defineStruct({ main: optional(server) }),
    record(server, { merge: true }),
  ]);
  for (const section of sections) {
    const type = defineStruct({ servers: field(section, { default: { main: fallback } }) });
    for (
      const write of [
        (settings) => settings.set("servers.main.host", "b"),
        (settings) => settings.update((value) => void (value.servers.main.host = "b")),
      ]
    ) {
      const { settings } = await opened(type);
      await write(settings);
      assert.deepEqual(settings.value.servers.main, { host: "b", port: 1 });
    }
  }
});

test("update() refuses to empty a section whose default has a kept key", async () => {
  const type = field(defineStruct({}, { unknownKeys: "keep" }), { default: { theirs: 1 } });
  const { settings, user } = await opened(type, '{"mine":2}');
  await assert.rejects(
    settings.update((value) => void delete value.mine),
    /theirs: cannot be removed here/,
  );
  assert.equal(user.text, '{"mine":2}');
});
