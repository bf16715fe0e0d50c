// The option `expand` of `fileLayer`.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import * as z from "zod";
import * as d from "@defaulted/defaulted";
import { fromJsonSchema, fromStandardSchema } from "@defaulted/defaulted/schema";
import { envLayer } from "@defaulted/defaulted/settings";
import { EDITABLE } from "../support/formats.js";
import { nextChange, stored } from "../support/storage.js";
import { openSettings } from "../support/stores.js";
import { fileLayer, testInFolder, textOf } from "./store/support.js";

const VARIABLES = {
  A: "marker-a",
  B: "marker-b",
  PORT: "8080",
  ON: "yes",
  DAY: "2020-01-02T00:00:00.000Z",
  LIST: "marker-x, marker-y",
  KIND: "S3",
  DB: '{"user":"marker-u","pool":3}',
  EMPTY: "",
  NULL: "null",
};

const expandWith = (variables) => (text) =>
  text.replace(/\$\{(\w+)\}/g, (_, name) => {
    if (name in variables) return variables[name];
    throw new Error(`${name} is not set`);
  });

const Server = d.defineStruct({ url: "", port: 80, tls: false });
const Config = d.defineStruct({
  name: "",
  token: d.field("", { alias: ["key"] }),
  note: d.optional(d.string()),
  port: 80,
  count: 0,
  debug: false,
  since: d.optional(d.date()),
  hosts: d.array(d.string()),
  mirrors: d.array(d.string()),
  tags: d.set(d.string()),
  pair: d.tuple([d.string(), d.number()]),
  servers: d.array(Server),
  headers: d.record(d.string()),
  limits: d.map(d.string(), d.number()),
  either: d.union([d.number(), d.string()]),
  extra: d.jsonValue(),
  db: d.defineStruct({ user: "", pool: 1 }),
  storage: d.defineEnum({ Disk: { dir: "" }, S3: { secret: "", region: "" } }, { default: "Disk" }),
});

const FORMATS = { yaml: EDITABLE.YAML, jsonc: EDITABLE.JSONC, toml: EDITABLE.TOML };
const ANY = d.fromDefaults({});

/**
 * A test for each format. `open(data, options)` opens a store on a file that has `data`, and also
 * gives `saved()`, the data that the file has now. `lower` is the data of a file below it.
 */
function testInFormats(name, body, formats = Object.keys(FORMATS)) {
  for (const extension of formats) {
    const format = FORMATS[extension];
    testInFolder(`${name}, in ${extension}`, (at) => {
      async function open(data, options = {}) {
        const { type = Config, lower, between, above, expand = expandWith(VARIABLES), ...rest } =
          options;
        const [path, lowerPath] = [at(`user.${extension}`), at(`lower.${extension}`)];
        const put = (path, data) =>
          writeFileSync(path, typeof data === "string" ? data : format.write(ANY, data));
        put(path, data);
        put(lowerPath, lower ?? {});
        const layers = {
          lower: fileLayer(lowerPath, { expand, readOnly: true }),
          ...between,
          user: fileLayer(path, lower && !Object.keys(data).length ? {} : { expand }),
          ...above,
        };
        const settings = await openSettings(type, { layers, ...rest });
        return {
          settings,
          text: () => textOf(path),
          saved: () => format.read(ANY, textOf(path)),
          put: (data) => put(path, data),
          putLower: (data) => put(lowerPath, data),
          /** Asserts that `write` fails with `message`, shows no expansion, and changes nothing. */
          async refuses(write, message) {
            const before = textOf(path);
            const error = await write().then(() => assert.fail(textOf(path)), (error) => error);
            assert(error instanceof d.DefaultedError, error.stack);
            assert.match(error.message, message);
            assert.doesNotMatch(error.message, /marker/i);
            assert.equal(textOf(path), before);
          },
        };
      }
      return body(open);
    });
  }
}

const FULL = {
  name: "to ${A}!",
  port: "${PORT}",
  debug: "${ON}",
  since: "${DAY}",
  hosts: ["${A}", "plain"],
  mirrors: "${LIST}",
  tags: ["${B}"],
  pair: ["${A}", "${PORT}"],
  servers: [{ url: "${A}", port: "${PORT}" }],
  headers: { "${A}": "${B}" },
  limits: { a: "${PORT}" },
  either: "${PORT}",
  extra: { list: ["${A}", "${PORT}", "${EMPTY}"], empty: "${EMPTY}" },
  db: "${DB}",
  storage: { type: "${KIND}", secret: "${B}" },
};

testInFormats("each string is expanded, and read by its declared type", async (open) => {
  for (const type of [Config, d.compile(Config)]) {
    const { settings, saved } = await open(FULL, { type });
    const value = {
      ...Config.default(),
      name: "to marker-a!",
      port: 8080,
      debug: true,
      since: new Date(VARIABLES.DAY),
      hosts: ["marker-a", "plain"],
      mirrors: ["marker-x", "marker-y"],
      tags: new Set(["marker-b"]),
      pair: ["marker-a", 8080],
      servers: [{ url: "marker-a", port: 8080, tls: false }],
      headers: { "${A}": "marker-b" },
      limits: new Map([["a", 8080]]),
      either: 8080,
      extra: { list: ["marker-a", 8080, ""], empty: "" },
      db: { user: "marker-u", pool: 3 },
      storage: { type: "S3", secret: "marker-b", region: "" },
    };
    assert.deepEqual(settings.value, value);

    await settings.update((value) => void value.count++);
    await settings.set({ ...settings.value, count: 2 });
    await settings.migrate();
    assert.deepEqual(settings.value, { ...value, count: 2 });
    assert.deepEqual(saved(), { ...FULL, count: 2, token: "" });
    await settings.reset();
    assert.deepEqual(saved(), {});
  }
});

testInFormats("a string that expand leaves alone is read as without it", async (open) => {
  const { settings } = await open({ either: "8080", extra: "true", note: "null" });
  const { either, extra, note } = settings.value;
  assert.deepEqual([either, extra, note], ["8080", "true", "null"]);
  await assert.rejects(open({ mirrors: "a,b" }), /expected an array/);
});

testInFormats("an empty expansion is unset, unless its type takes a string", async (open) => {
  const data = {
    port: "${EMPTY}",
    name: "${EMPTY}",
    note: "${NULL}",
    servers: [{ port: "${EMPTY}" }],
  };
  const { settings, saved } = await open(data, { lower: { port: 1, name: "n", note: "n" } });
  const { port, name, note, servers } = settings.value;
  assert.deepEqual([port, name, note, servers], [1, "", undefined, [Server.default()]]);
  await settings.update((value) => void (value.servers[0].tls = true));
  assert.deepEqual(saved(), { ...data, servers: [{ port: "${EMPTY}", tls: true }] });
  await settings.update((value) => void value.port++);
  assert.equal(saved().port, 2);
});

testInFormats("fromDefaults reads an expansion as the kind of its default", async (open) => {
  const type = d.fromDefaults({ tag: "v1", replicas: 1, app: { debug: false, args: ["a"] } });
  const data = {
    tag: "${PORT}",
    replicas: "${PORT}",
    app: { debug: "${ON}", args: ["${A}"], new: "${B}" },
  };
  const { settings, saved, refuses } = await open(data, { type });
  assert.deepEqual(settings.value, {
    tag: "8080",
    replicas: 8080,
    app: { debug: true, args: ["marker-a"], new: "marker-b" },
  });
  await settings.update((value) => void value.app.args.unshift("b"));
  assert.deepEqual(saved(), { ...data, app: { ...data.app, args: ["b", "${A}"] } });
  await refuses(() => settings.update((value) => void (value.app.new = "x")), /cannot alter/);
});

testInFormats("expand gets each string once, with its path, and no key", async (open) => {
  const calls = [];
  const type = d.withMigrations(Config, [{ from: "login", to: "db.user" }]);
  const data = {
    key: "k",
    login: "l",
    port: 1,
    servers: [{ url: "u" }],
    headers: { a: "h" },
    either: "e",
  };
  await open(data, { type, expand: (text, path) => (calls.push([text, path]), text) });
  assert.deepEqual(calls.sort(), [
    ["e", ["either"]],
    ["h", ["headers", "a"]],
    ["k", ["token"]],
    ["l", ["db", "user"]],
    ["u", ["servers", 0, "url"]],
  ]);
});

testInFormats("one text may expand in one place and not in another", async (open) => {
  const expand = (text, path) => ["url", "note"].includes(path.at(-1)) ? `/base/${text}` : text;
  const data = { name: "x", servers: [{ url: "x" }, { url: "y" }], hosts: ["x"] };
  const { settings, saved, refuses } = await open(data, { expand });
  await settings.update((value) => {
    value.servers.reverse();
    value.hosts.unshift("y");
    value.note = value.servers[0].url;
  });
  assert.deepEqual(saved(), {
    name: "x",
    servers: [{ url: "y" }, { url: "x" }],
    hosts: ["y", "x"],
    note: "y",
  });
  assert.equal(settings.value.note, "/base/y");
  await refuses(() => settings.update((value) => void (value.token = value.note)), /would store/);
});

testInFormats("what expand throws is a bad entry that keeps its text", async (open) => {
  const data = { name: "${NONE}", either: "${NONE}", hosts: ["a", "${NONE}"], port: "${A}" };
  await assert.rejects(open(data), /\$\.name: cannot be expanded: NONE is not set \(.*user.*line/);
  const { settings, saved } = await open(data, { onIssue() {} });
  assert.deepEqual(settings.issues.map(({ path, message }) => [path.join("."), message]).sort(), [
    ["either", "cannot be expanded: NONE is not set"],
    ["hosts.1", "cannot be expanded: NONE is not set"],
    ["name", "cannot be expanded: NONE is not set"],
    ["port", "expected a number, found a string"],
  ]);
  await settings.update((value) => void value.hosts.unshift("b"));
  assert.deepEqual(saved(), { ...data, hosts: ["b", "a", "${NONE}"] });
  await settings.update((value) => void Object.assign(value, { name: "n", port: 1 }));
  assert.deepEqual([saved().name, saved().port], ["n", 1]);
});

testInFormats("expand must be a function that returns a string", async (open) => {
  await assert.rejects(open({}, { expand: true }), {
    name: "TypeError",
    message: /"expand" must be/,
  });
  for (const expand of [() => 1, () => {}, () => Promise.reject(new Error())]) {
    await assert.rejects(
      open({ name: "n" }, { expand }),
      /\$\.name: "expand" must return a string/,
    );
  }
}, ["yaml"]);

testInFormats("reload() asks expand again, and a write does not", async (open) => {
  let calls = 0;
  const expand = (text) => text.replace("${A}", () => `marker-${++calls}`);
  const { settings, saved, put } = await open({ hosts: ["${A}"], name: "${A}" }, { expand });
  const { hosts, name } = settings.value;
  put({ hosts: ["${A}"], name: "${A}", port: 1 });
  await settings.set({ name, hosts: [...hosts, "x"] });
  assert.deepEqual([settings.value.name, settings.value.hosts[0]], [name, hosts[0]]);
  await settings.update((value) => void value.hosts.reverse());
  assert.deepEqual(saved(), { hosts: ["x", "${A}"], name: "${A}", port: 1 });
  await settings.reload();
  assert.notEqual(settings.value.name, name);
});

testInFormats("set stores a string as given, and it then reads expanded", async (open) => {
  const { settings, saved, refuses } = await open({
    name: "${A}",
    hosts: ["${A}"],
    headers: { a: "${A}" },
  });
  await settings.set("note", "${B}");
  await settings.set("token", "${A}");
  await settings.set("name", "${A}");
  await settings.set("hosts", ["${A}", "marker-a", "${B}"]);
  await settings.set("headers.a", "${B}/x");
  await settings.set("db.user", "marker-a");
  assert.deepEqual(saved(), {
    name: "${A}",
    hosts: ["${A}", "${A}", "${B}"],
    headers: { a: "${B}/x" },
    note: "${B}",
    token: "${A}",
    db: { user: "marker-a" },
  });
  const { note, token, headers } = settings.value;
  assert.deepEqual([note, token, headers.a], ["marker-b", "marker-a", "marker-b/x"]);
  await refuses(() => settings.set("name", "${NONE}"), /NONE is not set/);
  await settings.update((value) => void value.mirrors.push("${A}"));
  assert.deepEqual([saved().mirrors, settings.value.mirrors], [["${A}"], ["marker-a"]]);
});

testInFormats("an entry that is given its own expansion keeps its text", async (open) => {
  const { settings, text, saved } = await open({ ...FULL, key: "${A}" });
  const before = text();
  for (const key of Object.keys(FULL)) {
    await settings.set(key, structuredClone(settings.value[key]));
  }
  await settings.set("db.pool", 3);
  assert.equal(text(), before);
  await settings.set("token", "marker-a");
  assert.equal(saved().token, "${A}");
});

const MOVES = [
  [{ hosts: ["${A}", "x", "${B}"] }, (v) => v.hosts.reverse(), { hosts: ["${B}", "x", "${A}"] }],
  [{ hosts: ["${A}", "${B}"] }, (v) => v.hosts.shift(), { hosts: ["${B}"] }],
  [{ hosts: ["${A}", "${B}"] }, (v) => v.hosts.splice(1, 0, "x"), { hosts: ["${A}", "x", "${B}"] }],
  [{ hosts: ["${A}", "x"] }, (v) => v.hosts = ["x", "y"], { hosts: ["x", "y"] }],
  [{ hosts: ["${A}"] }, (v) => v.hosts.push(v.hosts[0]), { hosts: ["${A}", "${A}"] }],
  [{ hosts: ["${A}"] }, (v) => v.mirrors.push(v.hosts.pop()), { hosts: [], mirrors: ["${A}"] }],
  [{ tags: ["${A}"] }, (v) => v.tags.add("x"), { tags: ["${A}", "x"] }],
  [{ pair: ["${A}", 1] }, (v) => v.pair[1]++, { pair: ["${A}", 2] }],
  [{ name: "${A}" }, (v) => v.token = v.name, { name: "${A}", token: "${A}" }],
  [{ name: "${A}", token: "${B}" }, (v) => [v.name, v.token] = [v.token, v.name], undefined],
  [{ note: "${A}" }, (v) => delete v.note, {}],
  [{ mirrors: "${LIST}" }, (v) => v.hosts = v.mirrors, { mirrors: "${LIST}", hosts: "${LIST}" }],
  [{ headers: { a: "${A}" } }, (v) => v.headers = { b: v.headers.a }, { headers: { b: "${A}" } }],
  [{ limits: { a: "${PORT}" } }, (v) => v.limits = new Map([["b", 8080]]), {
    limits: { b: "${PORT}" },
  }],
  [{ extra: { a: "${A}" } }, (v) => v.extra = [{ b: v.extra.a }], { extra: [{ b: "${A}" }] }],
  [
    { servers: [{ url: "${A}", port: "${PORT}" }] },
    (v) => v.servers.push({ ...v.servers[0], tls: true }),
    { servers: [{ url: "${A}", port: "${PORT}" }, { url: "${A}", port: "${PORT}", tls: true }] },
  ],
  [
    { storage: { type: "${KIND}", secret: "${A}" } },
    (v) => v.storage.region = "eu",
    { storage: { type: "${KIND}", secret: "${A}", region: "eu" } },
  ],
  [
    { storage: { type: "S3", secret: "${A}" } },
    (v) => v.storage = { type: "Disk", dir: v.storage.secret },
    { storage: { type: "Disk", dir: "${A}" } },
  ],
  // A number or a boolean that equals an expansion elsewhere is no copy of it.
  [{ port: "${PORT}" }, (v) => v.count = 8080, { port: "${PORT}", count: 8080 }],
  [
    { servers: [{ tls: "${ON}" }] },
    (v) => v.servers.push({ url: "u", port: 80, tls: true }),
    { servers: [{ tls: "${ON}" }, { url: "u", tls: true }] },
  ],
].map(([data, edit, after]) => [data, edit, after ?? { name: "${B}", token: "${A}" }]);

testInFormats("an expanded entry keeps its text where update moves it", async (open) => {
  for (const [data, edit, after] of MOVES) {
    const { settings, saved } = await open(data);
    await settings.update((value) => void edit(value));
    assert.deepEqual(saved(), after, String(edit));
  }
});

testInFormats("items that set is given back keep their text", async (open) => {
  const { settings, saved } = await open({
    hosts: ["${A}", "${B}"],
    servers: [{ url: "${A}" }, { url: "${B}" }],
  });
  await settings.set("hosts", ["x", settings.value.hosts[1]]);
  await settings.set({ servers: settings.value.servers.map((x) => ({ ...x, port: 1 })).reverse() });
  assert.deepEqual(saved(), {
    hosts: ["x", "${B}"],
    servers: [{ url: "${B}", port: 1 }, { url: "${A}", port: 1 }],
  });
});

const ALTERATIONS = [
  (v) => v.name += "x",
  (v) => v.name = "other",
  (v) => v.port++,
  (v) => v.debug = !v.debug,
  (v) => v.since.setFullYear(2000),
  (v) => v.hosts[0] = v.hosts[0].slice(1),
  (v) => v.hosts = ["x", v.hosts[0].slice(1), "plain"],
  (v) => v.mirrors.pop(),
  (v) => v.pair[1]++,
  (v) => v.servers = v.servers.map((x) => ({ ...x, url: x.url.slice(1) })),
  (v) => v.headers["${A}"] = "x",
  (v) => v.db.pool++,
  (v) => v.storage.secret = "x",
  (v) => v.token = `Bearer ${v.hosts[0].toUpperCase()}`,
  (v) => v.token = v.db.user,
  (v) => v.token = v.mirrors[1],
  (v) => v.headers[v.hosts[0]] = "x",
];

testInFormats("update refuses to alter an expansion, or to store a part of one", async (open) => {
  const { settings, refuses } = await open(FULL);
  for (const edit of ALTERATIONS) {
    await refuses(() => settings.update((value) => void edit(value)), /what "expand" gave/);
  }
});

testInFormats("a section that is one expanded string is set or unset whole", async (open) => {
  const { settings, saved, refuses } = await open({ db: "${DB}" });
  await refuses(() => settings.set("db.pool", 5), /\$\.db\.user: .*set all of it/);
  await refuses(() => settings.unset("db.pool"), /set all of it/);
  await settings.set("db", { user: "me", pool: 5 });
  assert.deepEqual(saved(), { db: { user: "me", pool: 5 } });
});

testInFormats("update refuses to copy an expansion to another layer", async (open) => {
  const { settings, saved, refuses } = await open({}, { lower: FULL });
  for (
    const edit of [
      ...ALTERATIONS.filter((edit) => !/db\.pool/.test(edit)),
      (v) => v.token = v.name,
      (v) => v.hosts.push("x"),
      (v) => v.tags.add("x"),
      (v) => v.limits.set("b", 1),
      (v) => v.servers[0].url = "",
      (v) => v.extra.more = 1,
      (v) => v.storage.region = "eu",
    ]
  ) await refuses(() => settings.update((value) => void edit(value)), /what "expand" gave/);
  await refuses(() => settings.set("headers.b", "x"), /would store what "expand" gave/);

  await settings.update((value) => {
    value.hosts.shift();
    value.count = 8080;
  });
  await settings.set("name", "mine");
  assert.deepEqual(saved(), { hosts: ["plain"], count: 8080, name: "mine" });
});

testInFormats(
  "no expansion reaches a storage, through a variable or a broken file",
  async (open) => {
    const top = stored("{}");
    const { settings, putLower, refuses } = await open({}, {
      lower: { storage: { type: "S3", secret: "${PORT}" }, servers: [{ port: "${PORT}" }] },
      between: { env: envLayer({ STORAGE_REGION: "eu" }) },
      above: { top: top.layer },
      onIssue() {},
    });
    for (const edit of [(v) => v.storage.region = "us", (v) => v.servers[0].tls = true]) {
      await refuses(
        () => settings.update((value) => void edit(value), "top"),
        /what "expand" gave/,
      );
      putLower("{ = ]");
      await settings.reload();
    }
    assert.equal(top.text, "{}");
  },
);

testInFormats("update cannot save a higher layer's expansion", async (open) => {
  const low = stored("{}");
  const { settings, refuses } = await open({ name: "${A}" }, { between: { low: low.layer } });
  const edit = (value) => void (value.token = settings.value.name);
  await refuses(() => settings.update(edit, "low"), /would store/);
  assert.equal(low.text, "{}");
});

testInFormats("siblings and generated values are saved beside an expansion", async (open) => {
  const Tls = d.defineStruct({ host: "", port: 80, ca: "" });
  const type = d.defineStruct({
    name: "",
    id: d.field(d.string(), { generate: () => "marker-a" }),
    tls: d.field(Tls, { default: { host: "marker-a", port: 443, ca: "" }, cascade: false }),
  });
  const { settings, saved } = await open({ name: "${A}" }, { type });
  await settings.set("tls.ca", "c");
  assert.deepEqual(saved(), {
    name: "${A}",
    id: "marker-a",
    tls: { host: "marker-a", port: 443, ca: "c" },
  });

  const other = await open({ id: "${B}", tls: { host: "${A}" } }, { type });
  await other.settings.set("tls.ca", "c");
  assert.deepEqual(other.saved(), { id: "${B}", tls: { host: "${A}", ca: "c" } });
  await other.settings.reset();
  assert.deepEqual(other.saved(), { id: "${B}" });
});

const Migrated = d.withMigrations(Config, [
  { from: "login", to: "name" },
  { from: "thousands", to: "count", convert: (n) => n * 1000 },
  { from: "auto", to: "port", type: d.string(), convert() {} },
  {
    from: "account",
    to: "db",
    type: d.string(),
    convert: (user) => ({ user: user.slice(1), pool: 2 }),
  },
  { from: "peer", to: "hosts", type: d.string(), convert: (host) => [host] },
]);

testInFormats("migrate() moves an expanded entry, unless it would convert it", async (open) => {
  const converted = { thousands: "${PORT}", auto: "${A}", account: "${A}", peer: "${B}" };
  const { settings, saved, refuses } = await open({ login: "${A}", ...converted }, {
    type: Migrated,
  });
  await settings.migrate();
  await settings.set({ count: 8080000 });
  assert.deepEqual(saved(), { name: "${A}", ...converted });

  await refuses(() => settings.set("db.pool", 5), /set all of it/);
  await refuses(() => settings.unset("db.pool"), /set all of it/);
  await refuses(() => settings.update((value) => void value.count++), /what "expand" gave/);
  await settings.set({ count: 1, db: { user: "me", pool: 5 }, hosts: ["x", "marker-b"] });
  await settings.unset("port");
  assert.deepEqual(saved(), {
    name: "${A}",
    count: 1,
    db: { user: "me", pool: 5 },
    hosts: ["x", "${B}"],
  });

  const above = await open({}, { type: Migrated, lower: converted });
  for (const edit of [(v) => v.count++, (v) => v.hosts.push("x"), (v) => v.db.user += "x"]) {
    await above.refuses(() => above.settings.update((value) => void edit(value)), /"expand" gave/);
  }
});

testInFormats("YAML's aliases and merge keys keep an expansion's text", async (open) => {
  const text = [
    "name: &a ${A} # shared",
    "token: *a",
    "servers:",
    "  - &base",
    "    url: ${B}",
    "    port: ${PORT}",
    "  - <<: *base",
    "    tls: true",
    "  - *base",
    "",
  ].join("\n");
  const server = { url: "${B}", port: "${PORT}" };
  const servers = [server, { ...server, tls: true }, server];
  for (
    const [write, changes] of [
      [(s) => s.set("name", "x"), { name: "x" }],
      [(s) => s.set("token", "x"), { token: "x" }],
      [(s) => s.set("name", "${B}"), { name: "${B}" }],
      [(s) => s.update((v) => void v.servers.shift()), { servers: servers.slice(1) }],
      [(s) => s.update((v) => void (v.servers[2].tls = true)), {
        servers: servers.with(2, servers[1]),
      }],
      [
        (s) => s.set("servers", s.value.servers.with(0, { url: "x", port: 1, tls: false })),
        { servers: servers.with(0, { url: "x", port: 1 }) },
      ],
    ]
  ) {
    const { settings, saved } = await open(text);
    await write(settings);
    assert.deepEqual(saved(), { name: "${A}", token: "${A}", servers, ...changes }, String(write));
  }
  const { settings, refuses } = await open(text);
  await refuses(() => settings.update((v) => void v.servers[1].port++), /cannot alter/);
}, ["yaml"]);

testInFormats("a TOML date is no string", async (open) => {
  const { settings } = await open("since = 2020-01-02T00:00:00Z", { expand: () => assert.fail() });
  assert.deepEqual(settings.value.since, new Date(VARIABLES.DAY));
}, ["toml"]);

const SCHEMAS = {
  zod: fromStandardSchema(
    z.object({
      port: z.number().int().min(1).default(80),
      name: z.string().trim().toUpperCase().default(""),
      hosts: z.array(z.string()).default([]),
      db: z.object({ user: z.string().default(""), tls: z.boolean().default(false) }).prefault({}),
      either: z.union([z.number(), z.literal("auto")]).default("auto"),
    }),
    { validate: true },
  ),
  Valibot: fromStandardSchema(
    toStandardJsonSchema(v.object({
      port: v.optional(v.pipe(v.number(), v.minValue(1)), 80),
      name: v.optional(v.string(), ""),
      hosts: v.optional(v.array(v.string()), []),
      db: v.optional(
        v.object({ user: v.optional(v.string(), ""), tls: v.optional(v.boolean(), false) }),
        {},
      ),
      either: v.optional(v.union([v.number(), v.literal("auto")]), "auto"),
    })),
    { validate: true },
  ),
  "JSON Schema": fromJsonSchema({
    type: "object",
    properties: {
      port: { type: "integer", minimum: 1, default: 80 },
      name: { type: "string", default: "" },
      hosts: { type: "array", items: { type: "string" }, default: [] },
      db: { type: "object", properties: { user: { type: "string" }, tls: { type: "boolean" } } },
      either: { type: ["number", "string"], default: "auto" },
    },
  }),
};

for (const [library, type] of Object.entries(SCHEMAS)) {
  testInFormats(`expand works with a type from ${library}`, async (open) => {
    const data = {
      port: "${PORT}",
      name: "${A}",
      hosts: ["${B}"],
      db: { tls: "${ON}" },
      either: "${PORT}",
    };
    const { settings, saved, refuses } = await open(data, { type });
    const { port, name, hosts, db, either } = settings.value;
    assert.deepEqual([port, name.toLowerCase(), hosts, db.tls, either], [
      8080,
      "marker-a",
      ["marker-b"],
      true,
      8080,
    ]);
    await settings.update((value) => void value.hosts.unshift("x"));
    await settings.set({ name, port, db: { user: "${A}" } });
    assert.deepEqual(saved(), {
      ...data,
      hosts: ["x", "${B}"],
      db: { tls: "${ON}", user: "${A}" },
    });
    await refuses(() => settings.update((value) => void value.port++), /cannot alter/);
    // The bounds of a JSON Schema are not checked, so it gets a fraction for its integer.
    const bad = library === "JSON Schema" ? "0.5" : "0";
    await assert.rejects(open({ port: "${BAD}" }, { type, expand: () => bad }), /\$\.port/);

    const above = await open({}, { type, lower: data });
    await above.refuses(
      () => above.settings.update((value) => void value.hosts.push("x")),
      /would store/,
    );
  });
}

testInFormats("a watched file is expanded when it changes", async (open) => {
  const { settings, put } = await open({}, { watch: true });
  put({ port: "${PORT}" });
  await nextChange(settings);
  await settings.close();
  assert.equal(settings.value.port, 8080);
}, ["yaml"]);
