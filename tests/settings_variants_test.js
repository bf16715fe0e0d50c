// In a store, a variable for a key inside an enum or a union, with none for the tag.
import assert from "node:assert/strict";
import { type as ark } from "arktype";
import { Schema } from "effect";
import * as v from "valibot";
import * as z from "zod";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as d from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { envLayer } from "@defaulted/defaulted/settings";
import { needsCodeGeneration } from "./support/mod.js";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const S = d.defineStruct;
const PREFIX = { prefix: "A_" };
const VARIANTS = { Local: { dir: "." }, S3: { bucket: "", key: "", port: 443 } };
const storage = (options) => d.defineEnum(VARIANTS, { default: "Local", ...options });
const Config = S({ n: 0, st: storage() });
const s3 = (fields) => ({ type: "S3", bucket: "", key: "", port: 443, ...fields });
const FILE = { st: { type: "S3", bucket: "b" } };

function open(type, data, variables, options) {
  const above = { env: envLayer(variables, PREFIX) };
  return opened(type, data && JSON.stringify(data), { above, ...options });
}

async function valueOf(type, data, variables) {
  return (await open(type, data, variables)).settings.value;
}

const TAGGINGS = {
  internal: [{}, FILE.st, "A_ST_KEY"],
  renamed: [{ renameAll: "lowercase" }, { type: "s3", bucket: "b" }, "A_ST_KEY"],
  adjacent: [{ content: "with" }, { type: "S3", with: { bucket: "b" } }, "A_ST_WITH_KEY"],
  external: [{ external: true }, { S3: { bucket: "b" } }, "A_ST_S3_KEY"],
};

for (const [name, [options, st, variable]] of Object.entries(TAGGINGS)) {
  const type = S({ n: 0, st: storage(options) });

  test(`a variable sets its key in a file's variant, with ${name} tagging`, async () => {
    const { settings, user } = await open(type, { st }, { [variable]: "s3cret" });
    assert.deepEqual(settings.value.st, s3({ bucket: "b", key: "s3cret" }));
    const { origin, source, layers } = settings.inspect("st");
    assert.deepEqual([origin, source, layers.user], ["env", variable, s3({ bucket: "b" })]);

    await settings.set({ n: 1 });
    await settings.update((value) => void (value.st.bucket = "c"));
    assert.deepEqual(settings.value.st, s3({ bucket: "c", key: "s3cret" }));
    assert.doesNotMatch(user.text, /s3cret/);
  });

  test(`what toEnv() writes with ${name} tagging chooses its variant in a store`, async () => {
    const value = { n: 0, st: s3({ key: "k" }) };
    const local = d.omitDefaults(type, { n: 0, st: { type: "Local", dir: "/" } });
    for (const data of [undefined, local]) {
      assert.deepEqual(await valueOf(type, data, toEnv(type, value, PREFIX)), value);
    }
  });
}

const SCHEMAS = {
  zod: () =>
    z.object({
      st: z.discriminatedUnion("type", [
        z.object({ type: z.literal("Local") }),
        z.object({ type: z.literal("S3"), bucket: z.string(), key: z.string().optional() }),
      ]),
    }),
  Valibot: () =>
    toStandardJsonSchema(v.object({
      st: v.variant("type", [
        v.object({ type: v.literal("Local") }),
        v.object({ type: v.literal("S3"), bucket: v.string(), key: v.optional(v.string()) }),
      ]),
    })),
  ArkType: () =>
    ark({ st: ark({ type: "'Local'" }).or({ type: "'S3'", bucket: "string", "key?": "string" }) }),
  Effect: () =>
    Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(Schema.Struct({
      st: Schema.Union([
        Schema.Struct({ type: Schema.Literal("Local") }),
        Schema.Struct({
          type: Schema.Literal("S3"),
          bucket: Schema.String,
          key: Schema.optionalKey(Schema.String),
        }),
      ]),
    }))),
};

for (const [name, schema] of Object.entries(SCHEMAS)) {
  test(`a variable sets its key in a variant of ${name}`, needsCodeGeneration, async () => {
    const { settings, user } = await open(fromStandardSchema(schema()), FILE, { A_ST_KEY: "k" });
    assert.deepEqual(settings.value, { st: { type: "S3", bucket: "b", key: "k" } });
    await settings.set({ st: { type: "Local" } });
    assert.deepEqual(
      [settings.value, JSON.parse(user.text)],
      Array(2).fill({ st: { type: "Local" } }),
    );
  });
}

test("a variable of another variant is ignored, until a write or a reload chooses that", async () => {
  const { settings, user } = await open(Config, undefined, { A_ST_KEY: "k" });
  const seen = () => [settings.value.st, settings.inspect("st").origin];
  assert.deepEqual(seen(), [{ type: "Local", dir: "." }, "default"]);
  await settings.set({ st: s3() });
  assert.deepEqual([seen(), user.text], [[s3({ key: "k" }), "env"], '{"st":{"type":"S3"}}']);
  user.text = '{"st":{"type":"Local","dir":"/"}}';
  await settings.reload();
  assert.deepEqual(seen(), [{ type: "Local", dir: "/" }, "user"]);
});

test("inspect() names a variable that counts, and not one of another variant", async () => {
  const variables = { A_ST_DIR: "/", A_ST_KEY: "k" };
  const { settings } = await open(Config, FILE, variables, { unknownKeys: "reject" });
  assert.equal(settings.inspect("st").source, "A_ST_KEY");
});

test("with a variable for the tag or with JSON, an enum is set whole", async () => {
  const type = S({ app: Config });
  const tags = { A_APP_ST_TYPE: "S3", A_APP_ST: '{"type":"S3"}', A_APP: '{"st":{"type":"S3"}}' };
  for (const [name, text] of Object.entries(tags)) {
    const value = await valueOf(type, { app: FILE }, { [name]: text, A_APP_ST_KEY: "k" });
    assert.deepEqual(value.app.st, s3({ key: "k" }));
  }
  const value = await valueOf(type, { app: FILE }, { A_APP: '{"n":1}', A_APP_ST_KEY: "k" });
  assert.deepEqual(value.app, { n: 1, st: s3({ bucket: "b", key: "k" }) });
});

test("the variant may come from the default, from flags, or from other variables", async () => {
  const expected = s3({ bucket: "b", key: "k" });
  const preset = S({ st: d.field(storage(), { default: s3({ bucket: "b" }) }) });
  assert.deepEqual((await valueOf(preset, undefined, { A_ST_KEY: "k" })).st, expected);
  const variables = envLayer({ A_ST_TYPE: "S3", A_ST_BUCKET: "b" }, PREFIX);
  for (const site of [{ st: s3({ bucket: "b" }) }, variables]) {
    const { settings } = await open(Config, undefined, { A_ST_KEY: "k" }, { below: { site } });
    assert.deepEqual(settings.value.st, expected);
  }
});

test("with no variant below, or no store, the error names the variable for the tag", async () => {
  const variables = { A_ST_KEY: "k" };
  await assert.rejects(open(S({ st: d.optional(storage()) }), undefined, variables), /A_ST_TYPE/);
  const Required = S({ st: d.field(storage(), { required: true }) });
  await assert.rejects(open(Required, undefined, { A_ST_DIR: "/" }), /A_ST_TYPE/);
  assert.throws(() => fromEnv(Config, variables, PREFIX), /A_ST_TYPE/);
});

test("a required key of the default variant still has to be given", async () => {
  const S3 = { bucket: d.field("", { required: true }), key: "" };
  const type = S({ st: d.defineEnum({ S3 }, { default: "S3" }) });
  await assert.rejects(open(type, undefined, { A_ST_KEY: "k" }), /required key .*A_ST_BUCKET/);
  assert.equal((await valueOf(type, undefined, { A_ST_BUCKET: "b" })).st.bucket, "b");
  assert.equal((await valueOf(type, FILE, { A_ST_KEY: "k" })).st.bucket, "b");
});

test("an ignored variable does not bring about the section around its enum", async () => {
  const app = d.field(Config, { default: { ...Config.default(), n: 5 }, cascade: false });
  assert.equal((await valueOf(S({ app }), undefined, { A_APP_ST_KEY: "k" })).app.n, 5);
});

test("every other key of the variant stays, whatever its type and attributes", async () => {
  const S3 = {
    key: "",
    at: d.date(),
    max: 0,
    id: d.bigint(),
    seen: d.set(d.string()),
    note: d.field("", { ignore: true }),
    extra: d.field(d.record(d.number()), { flatten: true }),
  };
  const type = S({ st: d.defineEnum({ S3 }, { default: "S3" }) });
  const at = "2020-01-01T00:00:00Z";
  const data = { st: { type: "S3", at, max: "Infinity", id: "7", seen: ["a"], note: "n", x: 1 } };
  assert.deepEqual(await valueOf(type, data, { A_ST_KEY: "k" }), {
    st: { ...d.restoreDefaults(type, data).st, key: "k" },
  });
});

test("sections and enums inside a variant follow the same rules", async () => {
  const auth = d.defineEnum({ Basic: { user: "", pass: "" }, Token: { token: "" } }, {
    default: "Basic",
  });
  const Http = { url: "", auth, tls: d.optional(S({ cert: "", key: "" })) };
  const type = S({ st: d.defineEnum({ None: {}, Http }, { default: "None" }) });
  const data = { st: { type: "Http", url: "u", auth: { type: "Basic", user: "me" } } };
  const stOf = async (variables) => (await valueOf(type, data, variables)).st;
  assert.deepEqual(await stOf({ A_ST_AUTH_PASS: "p", A_ST_AUTH_TOKEN: "t", A_ST_TLS_KEY: "k" }), {
    type: "Http",
    url: "u",
    auth: { type: "Basic", user: "me", pass: "p" },
    tls: { cert: "", key: "k" },
  });
  assert.deepEqual(await stOf({ A_ST_AUTH_TYPE: "Token" }), {
    type: "Http",
    url: "u",
    auth: { type: "Token", token: "" },
  });
});

test("a variable under an old key sets its key in the variant under the new one", async () => {
  const type = d.withMigrations(Config, [{ from: "store", to: "st" }]);
  assert.deepEqual(
    (await valueOf(type, FILE, { A_STORE_KEY: "k" })).st,
    s3({ bucket: "b", key: "k" }),
  );
});

test("a variable under an old key inside a variant or a member goes over the file's new key", async () => {
  const tls = d.withMigrations(S({ cert: "", key: "" }), [{ from: "pem", to: "key" }]);
  const type = S({
    st: d.defineEnum({ Http: { tls } }, { default: "Http" }),
    tls: d.union([d.boolean(), tls]),
  });
  const both = (tls) => ({ st: { type: "Http", tls }, tls });
  assert.deepEqual(
    await valueOf(type, both({ cert: "c", key: "file" }), { A_ST_TLS_PEM: "k", A_TLS_PEM: "k" }),
    both({ cert: "c", key: "k" }),
  );
});

test("a variable sets its key in a compiled type, a flattened part and a merging record", async () => {
  const expected = s3({ bucket: "b", key: "k" });
  const variables = { A_ST_KEY: "k" };
  assert.deepEqual((await valueOf(d.compile(Config), FILE, variables)).st, expected);
  const flat = S({ app: d.field(Config, { flatten: true }) });
  assert.deepEqual((await valueOf(flat, FILE, variables)).app.st, expected);
  const entries = d.field(d.record(storage(), { merge: true }), { default: { st: s3() } });
  assert.deepEqual(
    (await valueOf(S({ m: entries }), { m: FILE }, { A_M_ST_KEY: "k" })).m.st,
    expected,
  );
});

test("a schema's transforms run once on the file's keys, and once on the variable", async () => {
  const host = z.string().transform((url) => new URL(url).host);
  const member = z.object({ type: z.literal("S3"), from: host, to: host.optional() });
  const st = z.discriminatedUnion("type", [z.object({ type: z.literal("Local") }), member]);
  const data = { st: { type: "S3", from: "pg://a" } };
  assert.deepEqual(
    await valueOf(fromStandardSchema(z.object({ st })), data, { A_ST_TO: "pg://b" }),
    {
      st: { type: "S3", from: "a", to: "b" },
    },
  );
});

const Tls = S({ cert: "", key: "" });
const UNIONS = {
  "a union": S({ tls: d.union([d.boolean(), Tls]) }),
  "an optional union": S({ tls: d.optional(d.union([S({ key: "" }), Tls])) }),
  "a zod union": fromStandardSchema(z.object({
    tls: z.union([z.boolean(), z.object({ cert: z.string(), key: z.string().default("") })]),
  })),
};

for (const [name, type] of Object.entries(UNIONS)) {
  test(`a variable sets its key in the member that a file has of ${name}`, async () => {
    const { settings, user } = await open(type, { tls: { cert: "c" } }, { A_TLS_KEY: "123" });
    assert.deepEqual(settings.value, { tls: { cert: "c", key: "123" } });
    await settings.update((value) => void (value.tls.cert = "d"));
    assert.deepEqual(settings.value, { tls: { cert: "d", key: "123" } });
    assert.doesNotMatch(user.text, /123/);
  });
}

test("variables that do not fit the member below choose another, as a union has no tag", async () => {
  const kind = (name) => d.defineEnum([name], { default: name });
  const members = [S({ kind: kind("tcp"), host: "" }), S({ kind: kind("file"), path: "" })];
  const type = S({ db: d.union([d.boolean(), ...members]) });
  for (const db of [undefined, true, { host: "h" }]) {
    assert.deepEqual((await valueOf(type, { db }, { A_DB_PATH: "p" })).db, {
      kind: "file",
      path: "p",
    });
    assert.deepEqual((await valueOf(type, { db }, { A_DB_KIND: "file" })).db, {
      kind: "file",
      path: "",
    });
  }
});

test("with onIssue, a bad variable leaves the file's key, and does not stop a write", async () => {
  const variables = { A_ST_PORT: "x", A_ST_KEY: "k" };
  const { settings } = await open(Config, undefined, variables, { onIssue() {} });
  assert.deepEqual(settings.issues, []);
  await settings.set({ st: s3({ port: 1 }) });
  assert.deepEqual(settings.value.st, s3({ port: 1, key: "k" }));
  assert.deepEqual(settings.issues.map(({ source }) => source), ["A_ST_PORT"]);
});

test("an enum's check is asked of the variant with the variable in it", async () => {
  const check = (st) => st.key === st.bucket ? "the key is the bucket" : undefined;
  const type = S({ st: d.field(storage(), { check }) });
  await assert.rejects(open(type, FILE, { A_ST_KEY: "b" }), /the key is the bucket .*A_ST_KEY/);
});

test("update() of a layer above the variable refuses to save it with the enum", async () => {
  const below = { site: { st: s3({ bucket: "b" }) }, env: envLayer({ A_ST_KEY: "k" }, PREFIX) };
  const { settings, user } = await opened(Config, "{}", { below });
  await assert.rejects(settings.update((value) => void (value.st.port = 1)), /save .* A_ST_KEY/);
  await settings.update((value) => void (value.n = 1));
  assert.equal(user.text, '{"n":1}');
  await settings.update((value) => void (value.st.key = "mine"));
  assert.deepEqual(settings.value.st, s3({ bucket: "b", key: "mine" }));
});

test("the siblings that a write saves under cascade: false have no variable in them", async () => {
  const app = d.field(Config, { default: { n: 5, st: s3({ bucket: "b" }) }, cascade: false });
  const { settings, user } = await open(S({ app }), undefined, { A_APP_ST_KEY: "s3cret" });
  assert.deepEqual(settings.value.app.st, s3({ bucket: "b", key: "s3cret" }));
  await settings.set({ app: { n: 6 } });
  assert.doesNotMatch(user.text, /s3cret/);
  assert.deepEqual(settings.value.app, { n: 6, st: s3({ bucket: "b", key: "s3cret" }) });
});
