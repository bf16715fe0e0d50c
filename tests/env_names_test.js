// The option `env` of `field`, and `deriveNames: false`.
import assert from "node:assert/strict";
import * as d from "@defaulted/defaulted";
import { defineEnum, defineStruct, field, lazy, optional, string } from "@defaulted/defaulted";
import { fromAssignments, fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { envLayer } from "@defaulted/defaulted/settings";
import { errorOf, problemsOf } from "./support/mod.js";
import { opened } from "./support/storage.js";
import { openSettings, test } from "./support/stores.js";

const APP = { prefix: "APP_" };
const ONLY_NAMED = { deriveNames: false };

const named = (env, type = "", options) => field(type, { env, ...options });
const Db = defineStruct({ host: "", port: field(5432, { alias: ["listen"] }) });
const Config = defineStruct({
  port: 80,
  db: defineStruct({ url: named("DATABASE_URL"), pool: named(["POOL", "DB_POOL"], 4) }),
});

function issuesOf(type, variables, options) {
  const issues = [];
  const value = fromEnv(type, variables, { ...options, onIssue: (issue) => issues.push(issue) });
  return { value, messages: issues.map(({ message }) => message) };
}

/** The variables and the value stand for each other: plain, compiled, as overrides and in a store. */
async function assertBothWays(type, variables, value, options = APP) {
  for (const own of [type, d.compile(type)]) {
    assert.deepEqual(fromEnv(own, variables, options), value);
    assert.deepEqual(toEnv(own, value, options), variables);
    assert.deepEqual(
      fromEnv(own, toEnv(own, value, { ...options, keepDefaults: true }), options),
      value,
    );
    const overrides = fromEnv(d.overridesOf(own), variables, options);
    assert.deepEqual(d.applyOverrides(own, overrides), value);
    const settings = await openSettings(own, { layers: { env: envLayer(variables, options) } });
    assert.deepEqual(settings.value, value);
  }
}

test("env is a variable's whole name, and other fields keep their derived ones", () =>
  assertBothWays(Config, { APP_PORT: "1", DATABASE_URL: "u" }, {
    port: 1,
    db: { url: "u", pool: 4 },
  }));

test("env replaces the derived name and those of aliases, and takes no prefix", () => {
  const type = defineStruct({ url: named("DATABASE_URL", "", { alias: ["uri"] }) });
  const variables = { APP_URL: "a", APP_URI: "b", APP_DATABASE_URL: "c" };
  assert.deepEqual(fromEnv(type, variables, APP), { url: "" });
  assert.deepEqual(fromAssignments(type, ["url=a"]), { url: "a" });
});

test("the replaced name is reported with the real one", () => {
  const message = 'unknown key, did you mean "DATABASE_URL"? (variable APP_DB_URL)';
  assert.deepEqual(issuesOf(Config, { APP_DB_URL: "a" }, APP).messages, [message]);
  assert.deepEqual(
    problemsOf(() => fromEnv(Config, { APP_DB_URL: "a" }, { ...APP, unknownKeys: "reject" })),
    ["$: " + message],
  );
});

test("a name that starts with the prefix is no unknown variable, and its typos are noticed", () => {
  const type = defineStruct({ token: named("APP_API_SECRET") });
  const options = { ...APP, unknownKeys: "reject" };
  assert.deepEqual(fromEnv(type, { APP_API_SECRET: "a", HOME: "/" }, options), { token: "a" });
  assert.deepEqual(issuesOf(type, { APP_API_SECRT: "a" }, APP).messages, [
    'unknown key, did you mean "APP_API_SECRET"? (variable APP_API_SECRT)',
  ]);
});

test("of several names the first that is set counts, and the first is written", () => {
  assert.equal(fromEnv(Config, { DB_POOL: "2", POOL: "1" }).db.pool, 1);
  assert.equal(fromEnv(Config, { POOL: "1", DB_POOL: "bad" }).db.pool, 1);
  assert.equal(fromEnv(Config, { DB_POOL: "2", POOL: undefined }).db.pool, 2);
  assert.deepEqual(toEnv(Config, fromEnv(Config, { DB_POOL: "2" })), { POOL: "2" });
});

test("an empty variable gives way to the next name, unless it sets a string", () => {
  assert.equal(fromEnv(Config, { POOL: " ", DB_POOL: "2" }).db.pool, 2);
  const type = defineStruct({ proxy: named(["A", "B"], "none") });
  assert.deepEqual(fromEnv(type, { A: "", B: "b" }), { proxy: "" });
});

test("a bad variable is an error, and with onIssue gives way to the next name", async () => {
  const variables = { POOL: "many", DB_POOL: "2" };
  const [issue] = errorOf(() => fromEnv(Config, variables, APP)).issues;
  assert.deepEqual([issue.path, issue.source], [["db", "pool"], "POOL"]);
  const { value, messages } = issuesOf(Config, variables, APP);
  assert.equal(value.db.pool, 2);
  assert.deepEqual(messages, ["expected a number, found a string (variable POOL)"]);

  const layers = { env: envLayer(variables, APP) };
  const settings = await openSettings(Config, { layers, onIssue() {} });
  assert.deepEqual(settings.issues.map(({ source }) => source), ["POOL"]);
  assert.equal(settings.inspect("db.pool").source, "DB_POOL");
});

test("a name is read in any letter case, as Windows lists it, and an exact match wins", () => {
  const type = defineStruct({ proxy: named(["http_proxy", "ALL_PROXY"]) });
  const proxyOf = (variables) => fromEnv(type, variables).proxy;
  assert.equal(proxyOf({ Http_Proxy: "a" }), "a");
  assert.equal(proxyOf({ HTTP_PROXY: "a", http_proxy: "b", Http_Proxy: "c" }), "b");
  assert.equal(proxyOf({ ALL_PROXY: "a", HTTP_PROXY: "b" }), "b");
  assert.deepEqual(problemsOf(() => proxyOf({ HTTP_PROXY: "a", Http_Proxy: "c" })), [
    "$.proxy: Http_Proxy sets it to another value (variable HTTP_PROXY)",
  ]);
  assert.deepEqual(toEnv(type, { proxy: "a" }), { http_proxy: "a" });
});

test("a store and a compiled type also prefer the first name, and then the exact case", async () => {
  const type = defineStruct({ proxy: named(["http_proxy", "ALL_PROXY"]) });
  const cases = [
    { ALL_PROXY: "a" },
    { ALL_PROXY: "b", Http_Proxy: "a" },
    { HTTP_PROXY: "b", http_proxy: "a" },
  ];
  for (const own of [type, d.compile(type)]) {
    for (const variables of cases) {
      const settings = await openSettings(own, { layers: { env: envLayer(variables) } });
      assert.deepEqual([fromEnv(own, variables).proxy, settings.value.proxy], ["a", "a"]);
    }
  }
});

test("names that differ in letter case alone belong to different fields", async () => {
  const type = defineStruct({ lower: named("path"), upper: named("PATH") });
  await assertBothWays(type, { PATH: "a" }, { lower: "", upper: "a" });
  await assertBothWays(type, { path: "a", PATH: "b" }, { lower: "a", upper: "b" });
});

test("on a struct, env starts the names inside, and a field's own env still counts", async () => {
  const Pg = defineStruct({
    host: "",
    ssl: defineStruct({ caFile: "" }),
    password: named("PGPASS"),
  });
  const type = defineStruct({ db: named(["PG", "POSTGRES"], Pg) });
  const db = { host: "h", ssl: { caFile: "c" }, password: "p" };
  await assertBothWays(type, { PG_HOST: "h", PG_SSL_CA_FILE: "c", PGPASS: "p" }, { db });
  const others = { APP_DB_HOST: "x", PG_PASSWORD: "x", POSTGRES_HOST: "x", PG_HOST: "h" };
  assert.deepEqual(fromEnv(type, { ...others, POSTGRES_SSL: '{"caFile":"c"}' }, APP).db, {
    ...db,
    password: "",
  });
  assert.equal(fromEnv(type, { PG: '{"password":"p"}' }, APP).db.password, "p");
});

test("a struct that is used twice has the names of each use", async () => {
  const type = defineStruct({ main: named("PG", Db), replica: named("RO", Db), other: Db });
  await assertBothWays(type, { PG_HOST: "a", RO_HOST: "b", APP_OTHER_HOST: "c" }, {
    main: { host: "a", port: 5432 },
    replica: { host: "b", port: 5432 },
    other: { host: "c", port: 5432 },
  });
  assert.equal(fromEnv(type, { RO_LISTEN: "1" }, APP).replica.port, 1);
});

test("env names the root, a flattened struct, a collection and a recursive struct", async () => {
  const host = { host: "a", port: 5432 };
  await assertBothWays(named("PG", Db), { PG_HOST: "a" }, host);
  const flat = defineStruct({ id: 0, db: named("PG", Db, { flatten: true }) });
  await assertBothWays(flat, { APP_ID: "1", PG_HOST: "a" }, { id: 1, db: host });
  const nested = defineStruct({ flat });
  assert.deepEqual(fromEnv(nested, { PG: '{"id":1}' }, APP), nested.default());
  await assertBothWays(defineStruct({ hosts: named("HOSTS", d.array(string())) }), {
    HOSTS: '["a"]',
  }, { hosts: ["a"] });
  const Link = defineStruct({ id: 0, next: optional(lazy(() => Link)) });
  await assertBothWays(defineStruct({ link: named("L", Link) }), { L_NEXT_NEXT_NEXT_ID: "1" }, {
    link: { id: 0, next: { id: 0, next: { id: 0, next: { id: 1 } } } },
  });
});

const URL = named("URL");
const HasUrl = defineStruct({ url: URL });
const WRAPPED = {
  "optional(field())": [optional(URL), "a"],
  "field(optional())": [named("URL", optional(string())), "a"],
  "a default around optional(field())": [field(optional(URL), { default: "x" }), "a"],
  "nullable": [d.nullable(URL), "a"],
  "lazy": [lazy(() => URL), "a"],
  "optional(lazy())": [optional(lazy(() => URL)), "a"],
  "another field()": [field(URL, { check() {}, rename: "b", default: "x" }), "a"],
  "a field() that replaces the name": [named("URL", optional(named("OTHER"))), "a"],
  "a lazy struct": [lazy(() => HasUrl), { url: "a" }],
  "an optional struct": [optional(HasUrl), { url: "a" }],
  "a cascading default": [field(HasUrl, { default: { url: "x" } }), { url: "a" }],
  "a default that does not cascade": [field(HasUrl, { default: { url: "x" }, cascade: false }), {
    url: "a",
  }],
  "flatten": [field(HasUrl, { flatten: true }), { url: "a" }],
  "withMigrations": [d.withMigrations(HasUrl, [{ from: "uri", to: "url" }]), { url: "a" }],
};

for (const [name, [inner, value]] of Object.entries(WRAPPED)) {
  test(`env holds through ${name}`, async () => {
    for (const options of [APP, ONLY_NAMED]) {
      await assertBothWays(defineStruct({ key: inner }), { URL: "a" }, { key: value }, options);
    }
  });
}

test("an old key keeps its derived name, under the env of its section, and the new name wins", () => {
  const moved = [{ from: "uri", to: "url" }];
  const type = d.withMigrations(HasUrl, moved);
  assert.deepEqual(fromEnv(type, { APP_URI: "a" }, APP), { url: "a" });
  assert.deepEqual(fromEnv(type, { APP_URI: "a", URL: "b" }, APP), { url: "b" });
  assert.deepEqual(fromEnv(type, { URI: "a" }, ONLY_NAMED), { url: "" });
  assert.deepEqual(fromEnv(defineStruct({ db: named("PG", type) }), { PG_URI: "a" }, ONLY_NAMED), {
    db: { url: "a" },
  });
});

test("two fields may share a name, be it given or derived, and each reads it by its type", async () => {
  const type = defineStruct({
    port: 80,
    label: named("APP_PORT", "80"),
    other: named("APP_PORT", 1),
  });
  assert.deepEqual(fromEnv(type, { APP_PORT: "2" }, APP), { port: 2, label: "2", other: 2 });
  await assertBothWays(type, { APP_PORT: "1" }, { port: 1, label: "1", other: 1 });
  assert.deepEqual(issuesOf(type, { APP_PORT: "x" }, APP).value, {
    port: 80,
    label: "x",
    other: 1,
  });
});

test("toEnv() throws where fields that share a name differ", () => {
  const type = defineStruct({ a: HasUrl, b: optional(HasUrl) });
  const problem = (path, other) =>
    `$.${path}.url: differs from $.${other}.url, which has the same variable (variable URL)`;
  const problemsFor = (a, b) => problemsOf(() => toEnv(type, { a: { url: a }, b }));
  assert.deepEqual(problemsFor("x", { url: "y" }), [problem("b", "a"), problem("a", "b")]);
  assert.deepEqual(problemsFor("x", undefined), [problem("b", "a")]);
  assert.deepEqual(problemsFor("", { url: "y" }), [problem("a", "b")]);

  const second = defineStruct({ a: named(["A", "B"]), b: named("B") });
  assert.deepEqual(toEnv(second, { a: "x", b: "y" }), { A: "x", B: "y" });
  assert.match(problemsOf(() => toEnv(second, { a: "", b: "y" }))[0], /^\$\.a: differs from \$\.b/);
});

test("toEnv() throws where a shared name would change the siblings of a field", () => {
  const section = defineStruct({ url: URL, port: 1 });
  const whole = field(section, { default: { url: "a", port: 2 }, cascade: false });
  const type = defineStruct({ url: URL, whole });
  assert.throws(() => toEnv(type, { ...type.default(), url: "a" }), /would read back as another/);
});

test("env settles a clash of derived names, and one under a struct's env is a TypeError", () => {
  const editor = defineStruct({ font: "" });
  const clashing = defineStruct({ editor, editorFont: "" });
  const settled = defineStruct({ editor, editorFont: named("FONT") });
  assert.deepEqual(fromEnv(settled, { EDITOR_FONT: "a", FONT: "b" }), {
    editor: { font: "a" },
    editorFont: "b",
  });
  assert.deepEqual(fromEnv(clashing, {}, ONLY_NAMED), clashing.default());
  assert.throws(
    () => fromEnv(defineStruct({ ui: named("X", clashing) }), {}),
    /would both be X_EDITOR_FONT/,
  );
});

test("a section that is written as JSON has its named variables too", () => {
  const type = defineStruct({ db: defineStruct({ url: URL }, { unknownKeys: "keep" }) });
  return assertBothWays(type, { APP_DB: '{"url":"a","x":1}', URL: "a" }, {
    db: { url: "a", x: 1 },
  });
});

test("with deriveNames: false, only the given names are read and written", async () => {
  const value = { port: 80, db: { url: "u", pool: 4 } };
  await assertBothWays(Config, { DATABASE_URL: "u" }, value, ONLY_NAMED);
  assert.deepEqual(fromEnv(Config, { PORT: "1", DB: "{", DATABASE_URL: "u" }, ONLY_NAMED), value);
  assert.deepEqual(toEnv(Config, value, { ...ONLY_NAMED, keepDefaults: true }), {
    DATABASE_URL: "u",
    POOL: "4",
  });
  assert.deepEqual(
    problemsOf(() =>
      fromEnv(Config, { APP_PORT: "1" }, { ...APP, ...ONLY_NAMED, unknownKeys: "reject" })
    ),
    ["$: unknown key (variable APP_PORT)"],
  );
});

test("toEnv() throws where a changed or a required field has no name", () => {
  const type = defineStruct({ db: Db, tls: optional(HasUrl), id: field(0, { required: true }) });
  const value = { db: { host: "a", port: 5432 }, tls: { url: "" }, id: 0 };
  assert.deepEqual(
    problemsOf(() => toEnv(type, value, ONLY_NAMED)),
    ["db.host", "tls", "id"].map((path) =>
      `$.${path}: it has no variable, since "deriveNames" is false; give it the option "env"`
    ),
  );
});

test("a store that reads the environment names the variable of a missing setting", async () => {
  const required = { required: true };
  const type = defineStruct({
    db: field(defineStruct({ url: named(["DATABASE_URL", "DB"], "", required) }), required),
  });
  await assert.rejects(async () => await openSettings(type, { layers: { env: envLayer({}) } }), {
    message: `Cannot read the settings: 2 problems
  $.db: missing required key
  $.db.url: missing required key (variable DATABASE_URL)`,
  });
  await assert.rejects(async () => await openSettings(type, { layers: { flags: {} } }), /key$/);
});

test("toEnv() refuses the same values of a compiled type", () => {
  const type = d.compile(defineStruct({ a: named("A"), b: named("A"), c: "" }));
  assert.throws(() => toEnv(type, { a: "x", b: "y", c: "" }), /has the same variable/);
  assert.throws(() => toEnv(type, { a: "", b: "", c: "x" }, ONLY_NAMED), /has no variable/);
});

test("a bad variable does not also make its required section missing", async () => {
  const type = defineStruct({
    http: field(defineStruct({ port: named("PORT", 80, { required: true }) }), { required: true }),
  });
  const layers = { env: envLayer({ PORT: "x" }) };
  await assert.rejects(async () => await openSettings(type, { layers }), {
    message: `Cannot read the settings: 1 problem
  $.http.port: expected a number, found a string (variable PORT)`,
  });
});

test("a missing required key names its real variable, if it has one", () => {
  const required = { required: true };
  const type = defineStruct({
    url: named(["A", "B"], "", required),
    db: field(HasUrl, required),
    id: field(0, required),
  });
  assert.deepEqual(
    errorOf(() => fromEnv(type, {}, ONLY_NAMED)).issues.map(({ source }) => source),
    ["A", "URL", undefined],
  );
});

test("deriveNames must be a boolean, and spelt right", () => {
  for (const call of [(x) => fromEnv(Config, {}, x), (x) => toEnv(Config, Config.default(), x)]) {
    assert.throws(() => call({ deriveNames: "no" }), /"deriveNames" must be a boolean/);
    assert.throws(() => call({ deriveName: false }), /did you mean "deriveNames"/);
  }
  assert.throws(() => envLayer({}, { derivedNames: false }), /did you mean "deriveNames"/);
});

const storageOf = (options) =>
  defineEnum({
    Local: { dir: "." },
    S3: { key: named("AWS_KEY"), bucket: "" },
    Gcs: { key: named("GCS_KEY", "", { required: true }) },
    Ftp: { key: "" },
  }, { default: "Local", ...options });
const Stored = defineStruct({ st: storageOf() });
const KEYS = { AWS_KEY: "aws", GCS_KEY: "gcs", APP_ST_KEY: "ftp" };

test("each variant reads its own name for a key that several have", async () => {
  const keyOf = (variables, options) =>
    fromEnv(Stored, { ...KEYS, ...variables }, { ...APP, ...options }).st.key;
  assert.deepEqual(["S3", "Gcs", "Ftp", "Local"].map((APP_ST_TYPE) => keyOf({ APP_ST_TYPE })), [
    "aws",
    "gcs",
    "ftp",
    undefined,
  ]);
  assert.equal(keyOf({ APP_ST: '{"type":"S3"}' }), "aws");
  assert.equal(keyOf({ APP_ST_TYPE: "Gcs", APP_ST: '{"type":"S3"}' }), "gcs");
  assert.equal(keyOf({ APP_ST_TYPE: "S3", AWS_KEY: undefined }, { unknownKeys: "reject" }), "");
  const st = { type: "Gcs", key: "k" };
  await assertBothWays(Stored, { APP_ST_TYPE: "Gcs", GCS_KEY: "k" }, { st });
  await assertBothWays(defineStruct({ st: storageOf({ content: "c" }) }), {
    APP_ST_TYPE: "Gcs",
    GCS_KEY: "k",
  }, { st });
  await assertBothWays(defineStruct({ st: storageOf({ external: true }) }), { GCS_KEY: "k" }, {
    st,
  });
  await assertBothWays(
    defineStruct({ st: named("ST", storageOf()) }),
    { ST_TYPE: "Gcs", GCS_KEY: "k" },
    { st },
    ONLY_NAMED,
  );
});

test("errors in a variant name its variable, and fromEnv() needs the tag", () => {
  const sourcesOf = (variables) =>
    errorOf(() => fromEnv(Stored, variables, APP)).issues.map(({ source }) => source);
  assert.deepEqual(sourcesOf({ APP_ST_TYPE: "Gcs", AWS_KEY: "a" }), ["GCS_KEY"]);
  assert.deepEqual(sourcesOf(KEYS), ["APP_ST_TYPE"]);
  assert.throws(
    () => toEnv(Stored, { st: { type: "Gcs", key: "k" } }, ONLY_NAMED),
    /\$\.st\.type: it has no variable/,
  );
});

test("in a store, the variant that a file chooses decides which name counts", async () => {
  const above = { env: envLayer(KEYS, APP) };
  const { settings, user } = await opened(Stored, '{"st":{"type":"S3","bucket":"b"}}', { above });
  assert.deepEqual(settings.value.st, { type: "S3", key: "aws", bucket: "b" });
  assert.equal(settings.inspect("st").source, "AWS_KEY");
  await settings.set("st", { type: "Gcs", key: "" }, "user");
  assert.deepEqual(settings.value.st, { type: "Gcs", key: "gcs" });
  assert.equal(settings.inspect("st").source, "GCS_KEY");
  assert.doesNotMatch(user.text, /aws|gcs/);
  await settings.unset("st", "user");
  assert.deepEqual(settings.value.st, { type: "Local", dir: "." });
});

test("toEnv() writes the tag of a default enum that a shared name reaches into", () => {
  const type = defineStruct({ key: named("AWS_KEY"), st: storageOf() });
  return assertBothWays(type, { AWS_KEY: "a", APP_ST_TYPE: "Local" }, {
    key: "a",
    st: { type: "Local", dir: "." },
  });
});

test("env names a variant's one value, and a field in a member of a union", async () => {
  const token = defineEnum({ None: {}, Token: named("TOKEN") }, {
    default: "None",
    external: true,
  });
  await assertBothWays(defineStruct({ token }), { TOKEN: "t" }, {
    token: { type: "Token", value: "t" },
  });
  const type = defineStruct({ db: d.union([d.boolean(), HasUrl]) });
  await assertBothWays(type, { URL: "a" }, { db: { url: "a" } }, ONLY_NAMED);
  await assertBothWays(type, { APP_DB: '{"url":"a"}', URL: "a" }, { db: { url: "a" } });
});

const Tree = defineStruct({ url: URL, next: optional(lazy(() => Tree)) });
const endless = (url) => defineStruct({ url, next: optional(lazy(() => endless(url))) });
const IN_COLLECTION = /\$\.key has "env" inside a collection/;
const MISPLACED = {
  "on an item": [d.array(URL), IN_COLLECTION],
  "deep in an item": [d.set(optional(lazy(() => HasUrl))), IN_COLLECTION],
  "in a tuple": [d.tuple([string(), URL]), IN_COLLECTION],
  "in a record": [d.record(HasUrl), IN_COLLECTION],
  "in a record that merges": [d.record(URL, { merge: true }), IN_COLLECTION],
  "in a map": [d.map(string(), URL), IN_COLLECTION],
  "on the key of a map": [d.map(URL, string()), IN_COLLECTION],
  "in a flattened record": [field(d.record(URL), { flatten: true }), /inside a collection/],
  "on a flattened record": [named("A", d.record(string()), { flatten: true }), /flattened record/],
  "in a recursion": [Tree, /\$\.key\.next has "env" inside a recursion/],
  "in a recursion that builds new types": [endless(URL), /inside a recursion/],
  "on a member of a union": [d.union([URL, d.number()]), /give it to the union/],
  "that a union's members disagree on": [
    d.union([HasUrl, defineStruct({ url: 0 })]),
    /differs between/,
  ],
  "on the type of a migration": [
    d.withMigrations(Db, [{ from: "a", to: "host", type: URL }]),
    /type of a migration/,
  ],
  "with an empty name": [named(["A", ""]), /\$\.key has "env" with a name that is empty/],
  'with "=" in a name': [named("A=B"), /no variable can have it/],
};

for (const [name, [key, message]] of Object.entries(MISPLACED)) {
  test(`env ${name} is a TypeError, even where no variable is set`, async () => {
    const type = defineStruct({ key });
    const error = { name: "TypeError", message };
    assert.throws(() => fromEnv(type, {}), error);
    assert.throws(() => fromEnv(d.compile(type), {}), error);
    assert.throws(() => toEnv(type, type.default()), error);
    await assert.rejects(openSettings(type, { layers: { env: envLayer({}) } }), error);
  });
}

test("env may stand beside a recursion, and on a skipped field it names nothing", () => {
  const type = defineStruct({
    url: URL,
    tree: endless(""),
    cache: named("URL", "", { skip: true }),
  });
  const { url, tree, cache } = fromEnv(type, { URL: "a", TREE_NEXT_URL: "b" });
  assert.deepEqual([url, tree.next.url, cache], ["a", "b", ""]);
});
