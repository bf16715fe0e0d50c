// The option `secret`, and `redact`.
import assert from "node:assert/strict";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as v from "valibot";
import * as z from "zod";
import * as d from "@defaulted/defaulted";
import { fromStandardSchema, toJsonSchema } from "@defaulted/defaulted/schema";
import { fromYaml, yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { envLayer } from "@defaulted/defaulted/settings";
import { FORMATS } from "./support/formats.js";
import { lines, problemsOf } from "./support/mod.js";
import { opened, stored } from "./support/storage.js";
import { test } from "./support/stores.js";

const { array, defineStruct, field, optional, record, redact, string, union } = d;
const secret = (type, more) => field(type, { secret: true, ...more });
const MASK = "[secret]";

test("redact() gives the written form with every default, and masks each secret that is there", () => {
  const type = defineStruct({
    startedAt: d.date(),
    apiToken: secret(""),
    pin: secret(1234),
    absent: secret(optional(string())),
    none: d.nullable(secret(string())),
    hidden: secret("", { ignore: true }),
    db: secret(defineStruct({ url: "" })),
    keys: array(secret(string())),
  }, { renameAll: "snake_case" });
  const value = { ...type.default(), keys: ["a", "b"] };
  const { absent, ...rest } = redact(type, value);
  assert.equal(absent, d.omitDefaults(type, value, { keepDefaults: true }).absent);
  assert.deepEqual(rest, {
    started_at: "1970-01-01T00:00:00.000Z",
    api_token: MASK,
    pin: MASK,
    none: null,
    db: MASK,
    keys: [MASK, MASK],
  });
  assert.deepEqual(value.keys, ["a", "b"]);
});

test("a key that is secret in one member of a union is masked in all", () => {
  const type = union([defineStruct({ token: "" }), defineStruct({ token: secret(""), n: 0 })]);
  assert.deepEqual(redact(type, { token: "a" }), { token: MASK });
  // YAML reads the password `1234` as the number.
  const Password = union([d.number(), secret(string())]);
  assert.equal(redact(Password, fromYaml(Password, "1234")), MASK);
});

test("a key that is secret in one variant is shown in another", () => {
  const Auth = d.defineEnum({ Token: { id: secret("") }, User: { id: "" } }, { default: "User" });
  assert.deepEqual(redact(array(Auth), [{ type: "Token", id: "a" }, { type: "User", id: "b" }]), [
    { type: "Token", id: MASK },
    { type: "User", id: "b" },
  ]);
});

test("a map with secret keys is masked whole, and a recursive type at every depth", () => {
  assert.equal(redact(d.map(secret(string()), d.number()), new Map([["a", 1]])), MASK);
  const tree = () => defineStruct({ key: secret(""), children: array(d.lazy(tree)) });
  assert.deepEqual(redact(tree(), { key: "a", children: [{ key: "b", children: [] }] }), {
    key: MASK,
    children: [{ key: MASK, children: [] }],
  });
});

test("redact() refuses a value that does not fit, and an argument that is no type", () => {
  const type = defineStruct({ token: secret("") });
  assert.deepEqual(problemsOf(() => redact(type, { token: 1 })), [
    "$.token: expected a string, found a number",
  ]);
  assert.throws(() => redact({ token: "" }, type), /Cannot redact: expected a type/);
});

test("secret and meta are checked as other options are", () => {
  assert.throws(() => defineStruct({ a: field("", { secret: "yes" }) }), /"secret" must be a bool/);
  assert.throws(() => defineStruct({ a: field("", { meta: "x" }) }), /"meta" must be an object/);
});

const hostOf = (url) => url.split("@").at(-1);
const URL_TEXT = '{"url":"me:hunter2@host"}';
const TRANSFORMS = {
  zod: z.object({ url: z.string().transform(hostOf), port: z.number().default(1) }),
  Valibot: toStandardJsonSchema(
    v.object({ url: v.pipe(v.string(), v.transform(hostOf)), port: v.optional(v.number(), 1) }),
  ),
  ArkType: ark({ url: ark("string").pipe(hostOf), port: "number = 1" }),
};

for (const [library, schema] of Object.entries(TRANSFORMS)) {
  test(`redact() masks the input of a one-way transform of ${library}`, async () => {
    const type = fromStandardSchema(schema);
    const { settings } = await opened(type, URL_TEXT);
    for (const value of [d.fromJson(type, URL_TEXT), { url: "host", port: 1 }, settings.value]) {
      assert.deepEqual(redact(type, value), { url: MASK, port: 1 });
    }
  });
}

test("redact() needs no input of a zod transform, and shows what can be turned back", () => {
  const Day = z.codec(z.string(), z.number(), { decode: Number, encode: String });
  const Part = z.object({ user: z.string() }).transform(({ user }) => ({ name: hostOf(user) }));
  const type = defineStruct({
    length: fromStandardSchema(z.string().transform((text) => text.length)),
    day: fromStandardSchema(Day),
    trimmed: fromStandardSchema(z.string().trim()),
    part: field(fromStandardSchema(Part), { flatten: true }),
  });
  const value = d.fromJson(type, '{"day":"3","trimmed":" a ","user":"hunter2@me"}');
  value.length = 99;
  assert.deepEqual(redact(type, value), { length: MASK, day: "3", trimmed: "a", user: MASK });
});

test("a copy of a value is not written with the last input that a secret was read from", () => {
  const Url = () => fromStandardSchema(z.string().transform((url) => new URL(url).host));
  const Db = () => defineStruct({ inner: { url: Url() } });
  const types = [
    defineStruct({ db: { inner: { url: secret(Url()) } } }),
    defineStruct({ db: secret(Db()) }),
    defineStruct({ db: { part: secret(Db(), { flatten: true }) } }),
  ];
  const text = '{"db":{"inner":{"url":"pg://me:hunter2@host"}}}';
  for (const type of types.flatMap((type) => [type, d.compile(type)])) {
    const value = d.fromJson(type, text);
    for (const { write } of Object.values(FORMATS)) {
      assert.match(JSON.stringify(write(type, value)), /hunter2/);
      assert.match(problemsOf(() => write(type, structuredClone(value)))[0], /url.*one way/);
    }
  }
});

test("a template leaves out a secret's default, and still reads as the defaults", () => {
  const Server = defineStruct({ token: secret("") });
  const type = defineStruct({
    token: secret("dev"),
    db: secret(defineStruct({ url: "pg://dev" })),
    servers: field(array(Server), { default: [{ token: "dev" }] }),
    none: array(Server),
  });
  const text = yamlTemplate(type);
  assert.equal(
    text,
    lines(
      ...["# Secret.", "# token:", "", "db:", "  # Secret.", "  # url:", ""],
      ...["# Its default has a secret.", "# servers:", "", "# none: []"],
    ),
  );
  assert.deepEqual(fromYaml(type, text), type.default());
});

test("a required secret has a blank placeholder in a template", () => {
  const required = { required: true };
  const type = defineStruct({ token: secret("dev", required), pin: secret(1234, required) });
  assert.deepEqual(fromYaml(type, yamlTemplate(type)), { token: "", pin: 0 });
});

test("a JSON Schema leaves out a secret's default, and every default that holds it", () => {
  const Db = d.lazy(() => defineStruct({ url: "pg://dev" }));
  const type = defineStruct({ a: { token: secret("dev"), name: "me" }, b: secret(Db), c: Db });
  const { properties: { a, b, c } } = toJsonSchema(type);
  assert.deepEqual(a.properties, {
    token: { type: "string" },
    name: { type: "string", default: "me" },
  });
  assert.deepEqual([a.default, b.default, c.default], [undefined, undefined, { url: "pg://dev" }]);
  assert.notEqual(b.$ref, c.$ref);
});

test("the writers, changes() and inspect() do not mask", async () => {
  const type = defineStruct({ token: secret("") });
  assert.equal(d.toJson(type, { token: "a" }), '{"token":"a"}');
  assert.equal(d.changes(type, { token: "a" })[0].value, "a");
  assert.equal((await opened(type, '{"token":"a"}')).settings.inspect("token").value, "a");
});

const Cli = defineStruct({
  servers: array(defineStruct({ host: "", token: secret("") })),
  pins: record(secret(0)),
  auth: d.defineEnum({ None: {}, Basic: { user: "", password: secret("") } }, { default: "None" }),
  tls: field(defineStruct({ key: secret(""), port: 80 }), {
    default: { key: "", port: 443 },
    cascade: false,
  }),
  db: secret(defineStruct({ host: "", ssl: false, verbose: false })),
  token: secret(""),
});

function over(low, own, above) {
  const below = { home: stored(JSON.stringify(low)).layer };
  return opened(Cli, own && JSON.stringify(own), { below, above });
}

test("an update that would copy a lower layer's secret is refused, and names it", async () => {
  const low = {
    servers: [{ host: "a", token: "hunter2" }],
    pins: { a: 1234 },
    auth: { type: "Basic", password: "hunter3" },
  };
  const cases = [
    [(value) => void value.servers.push({ host: "b", token: "" }), ["servers", 0, "token"]],
    [(value) => void (value.pins = { b: value.pins.a }), ["pins", "b"]],
    [(value) => void (value.auth.user = "me"), ["auth", "password"]],
    [(value) => void (value.token = value.auth.password), ["token"]],
  ];
  for (const [edit, path] of cases) {
    const { user, settings } = await over(low);
    await assert.rejects(settings.update(edit, "user"), ({ issues, message }) => {
      assert.deepEqual(issues.map((issue) => issue.path), [path]);
      assert.match(message, /is a secret of the layer "home".*set\(\)/);
      assert.doesNotMatch(message, /hunter|1234/);
      return true;
    });
    assert.equal(user.writes, 0);
  }
});

test("a path into a plain record does not copy the secrets of its other entries", async () => {
  const { user, settings } = await over({ pins: { a: 1234 } });
  await assert.rejects(settings.set("pins.b", 1, "user"), /pins\.a: is a secret/);
  assert.equal(user.writes, 0);
});

test("an update that is handed a higher layer's secret is refused", async () => {
  const { settings } = await over({}, undefined, { env: envLayer({ TOKEN: "hunter2" }) });
  const saveAll = (value) => void Object.assign(value, settings.value);
  await assert.rejects(settings.update(saveAll, "user"), /token: is a secret of the layer "env"/);
});

test("set() stores the secret that it is given", async () => {
  const servers = [{ host: "a", token: "hunter2" }];
  const { user, settings } = await over({ servers, token: "hunter3" });
  await settings.set({ servers }, "user");
  await settings.set("token", "hunter3", "user");
  assert.deepEqual(JSON.parse(user.text), { servers, token: "hunter3" });
});

test("an update may keep, move, replace and add secrets that come from no other layer", async () => {
  const low = {
    servers: [{ host: "a", token: "same" }],
    auth: { type: "Basic", password: "old" },
    tls: { key: "low" },
    db: { host: "localhost", ssl: true },
  };
  const { user, settings } = await over(low, {
    servers: [{ host: "b", token: "same" }],
    db: { host: "prod" },
  });
  await settings.update((value) => {
    value.servers.unshift({ host: "c", token: "new" });
    value.auth.password = "newer";
    value.tls.port = 1;
    Object.assign(value.db, { host: "localhost", verbose: true });
  }, "user");
  assert.deepEqual(JSON.parse(user.text), {
    servers: [{ host: "c", token: "new" }, { host: "b", token: "same" }],
    db: { host: "localhost", verbose: true },
    auth: { type: "Basic", password: "newer" },
    tls: { port: 1 },
  });
});

test("a list whose secrets are all unset is copied as any other", async () => {
  const { user, settings } = await over({ servers: [{ host: "a" }] });
  await settings.update((value) => void value.servers.push({ host: "b", token: "" }), "user");
  assert.deepEqual(JSON.parse(user.text), { servers: [{ host: "a" }, { host: "b" }] });
});

test("redact() masks a transform in a map inside a zod union", () => {
  const login = z.pipe(z.object({ url: z.any() }), z.object({ url: z.string() }));
  const logins = z.union([z.number(), z.map(z.string(), login)]);
  const type = fromStandardSchema(z.object({ logins }));
  const value = d.fromJson(type, '{"logins":{"db":{"url":"pg://me:pw@host"}}}');
  assert.deepEqual(redact(type, value), { logins: { db: MASK } });
});
