// The options `secret`, `env` and `meta` of the fields of an imported schema.
import assert from "node:assert/strict";
import { addGlobalDefs, getGlobalDefs } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as S from "effect/Schema";
import * as v from "valibot";
import * as z from "zod";
import * as d from "@defaulted/defaulted";
import { fromJsonSchema, fromStandardSchema, toJsonSchema } from "@defaulted/defaulted/schema";
import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { jsoncTemplate } from "@defaulted/defaulted/serde-jsonc";
import { tomlTemplate } from "@defaulted/defaulted/serde-toml";
import { yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { envLayer } from "@defaulted/defaulted/settings";
import { dataIn, LIBRARIES, wrapped } from "./support/marked_schemas.js";
import { opened, stored } from "./support/storage.js";
import { openSettings, test } from "./support/stores.js";

const SECRET = { defaulted: { secret: true } };
const ONLY_NAMED = { deriveNames: false };
const { Valibot, ArkType, Effect } = LIBRARIES;

const logOf = (type, data) => d.redact(type, d.restoreDefaults(type, data));

for (const [name, library] of Object.entries(LIBRARIES)) {
  const { load, object, string, annotate, withDefault, wrappers } = library;
  /** Each wrapper, with the keyword inside it and outside it. */
  const placements = Object.keys(wrappers).flatMap((wrapper) => [[wrapper, 0], [wrapper, 1]]);

  test(`redact() masks a secret of ${name} on either side of each wrapper, in a key or the root`, () => {
    for (const [wrapper, depth] of placements) {
      const schema = wrapped(library, [wrapper], depth, SECRET);
      const data = dataIn([wrapper], "secret-given");
      for (const validate of [false, true]) {
        const type = load(object({ key: schema, name: string() }), { validate });
        const value = { key: data, name: "a" };
        const logs = [type, d.compile(type), d.overridesOf(type)].map((own) => logOf(own, value));
        for (const log of [...logs, logOf(load(schema, { validate }), data)]) {
          assert.match(JSON.stringify(log), /\[secret\]/, wrapper);
          assert.doesNotMatch(JSON.stringify(log), /secret-/, wrapper);
        }
        for (const log of logs) assert.equal(log.name, "a", wrapper);
        assert.deepEqual(JSON.parse(d.toJson(type, d.restoreDefaults(type, value))), value);
      }
    }
  });

  test(`no template and no JSON Schema has the default of a secret of ${name}`, () => {
    for (const [wrapper, depth] of placements) {
      const schema = wrapped(library, [wrapper], depth, SECRET);
      const key = withDefault(schema, dataIn([wrapper], "secret-default"));
      const type = load(object({ key, name: withDefault(string(), "shown") }));
      // The placeholder of a required z.any() is null, which TOML lacks.
      const toml = wrapper === "a key after a pipe" ? [] : [tomlTemplate];
      for (const describe of [yamlTemplate, jsoncTemplate, ...toml, toJsonSchema]) {
        assert.doesNotMatch(JSON.stringify(describe(type)), /secret-/, wrapper);
        assert.match(JSON.stringify(describe(type)), /shown/, wrapper);
      }
    }
  });

  test(`a secret of ${name} leaves the keys beside it, and other uses of its type, open`, () => {
    const text = string();
    const item = object({ token: annotate(text, SECRET), host: text });
    const type = load(object({ items: wrappers["a list"](item), token: text }));
    assert.deepEqual(logOf(type, { items: [{ token: "a", host: "b" }], token: "c" }), {
      items: [{ token: "[secret]", host: "b" }],
      token: "c",
    });
  });

  test(`a store refuses to copy a secret of ${name} to another layer`, async () => {
    const item = object({ token: annotate(string(), SECRET), host: string() });
    const type = load(object({ items: withDefault(wrappers["a list"](item), []) }));
    const low = stored('{"items":[{"token":"hunter2","host":"a"}]}').layer;
    const { user, settings } = await opened(type, undefined, { below: { low } });
    await assert.rejects(
      settings.update((value) => void (value.items[0].host = "b"), "user"),
      /items\[0\]\.token.* is a secret/,
    );
    assert.equal(user.text, undefined);
    await settings.set("items", [{ token: "own", host: "b" }], "user");
    assert.match(user.text, /"own"/);
  });

  test(`env of ${name} names a variable on either side of a wrapper`, async () => {
    for (const [wrapper, depth] of placements.filter(([x]) => dataIn([x], "a") === "a")) {
      const key = wrapped(library, [wrapper], depth, { defaulted: { env: ["NEW", "OLD"] } });
      const type = load(object({ key }));
      assert.deepEqual(d.fields(type)[0].env, ["NEW", "OLD"], wrapper);
      for (const own of [type, d.compile(type)]) {
        const value = fromEnv(own, { OLD: "a", KEY: "b" });
        assert.deepEqual([value, toEnv(own, value)], [{ key: "a" }, { NEW: "a" }], wrapper);
        const layers = { env: envLayer({ OLD: "a" }, ONLY_NAMED) };
        assert.deepEqual((await openSettings(own, { layers })).value, { key: "a" }, wrapper);
      }
    }
  });

  test(`env on an object of ${name} starts the names inside it`, () => {
    const db = object({ host: string(), url: annotate(string(), { defaulted: { env: "URL" } }) });
    const type = load(object({ db: annotate(db, { defaulted: { env: "PG" } }) }));
    assert.deepEqual(fromEnv(type, { PG_HOST: "a", URL: "b" }), { db: { host: "a", url: "b" } });
  });

  test(`env inside a collection or a recursion of ${name} is a TypeError that names the place`, () => {
    for (const wrapper of ["a list", "a record", "a tuple", "the rest of a tuple", "a recursion"]) {
      const key = wrapped(library, [wrapper], 0, { defaulted: { env: "A" } });
      assert.throws(() => fromEnv(load(object({ key })), {}), {
        name: "TypeError",
        message: /(\$\.|#\/properties\/)key.* no variables|\$\.key.* inside a recursion/,
      });
    }
  });

  test(`fields() has the env, secret and other keywords of ${name}`, () => {
    const keywords = { title: "Key", widget: { rows: 2 }, defaulted: { env: "A", secret: true } };
    const key = withDefault(wrappers.nullable(annotate(string(), keywords)), "a");
    const all = d.fields(load(object({ key, open: string() })));
    const optionsOf = (key) => {
      const { env, meta, secret } = all.find(({ path }) => path[0] === key);
      return [env, meta, secret];
    };
    assert.deepEqual(optionsOf("key"), ["A", { title: "Key", widget: { rows: 2 } }, true]);
    assert.deepEqual(optionsOf("open"), [undefined, undefined, undefined]);
  });

  test(`toJsonSchema() is the same with and without the env and meta of ${name}`, () => {
    const describe = (x) => toJsonSchema(load(object({ key: withDefault(x, "a") })));
    const keywords = { title: "Key", defaulted: { env: "A", secret: false } };
    assert.deepEqual(describe(annotate(string(), keywords)), describe(string()));
  });

  test(`a malformed keyword in ${name} is a TypeError that names the place`, () => {
    const malformed = [
      [true, /give an object/],
      [null, /give an object/],
      [{ secert: true }, /"secert" is an unknown key.*"secret"/],
      [{ secret: "yes" }, /"secret" must be a boolean/],
      [{ env: 1 }, /"env" must be a name/],
      [{ env: [] }, /"env" must be a name/],
    ];
    for (const [defaulted, message] of malformed) {
      const key = annotate(string(), { defaulted });
      assert.throws(() => load(object({ key })), { name: "TypeError", message });
    }
    for (const [wrapper, depth] of placements) {
      const key = wrapped(library, [wrapper], depth, { defaulted: { secert: true } });
      const message = /"defaulted" at (\$\.|#\/properties\/)key.* is malformed/;
      assert.throws(() => load(object({ key })), { name: "TypeError", message }, wrapper);
    }
  });
}

test("meta has the bounds and formats of each library", () => {
  const types = [
    fromJsonSchema({ type: "object", properties: { n: { minimum: 1 }, url: { format: "uri" } } }),
    fromStandardSchema(z.object({ n: z.number().min(0).min(1).default(2), url: z.url() })),
    Valibot.load(
      v.object({ n: v.pipe(v.number(), v.minValue(1)), url: v.pipe(v.string(), v.url()) }),
    ),
    ArkType.load(ark({ n: "number >= 1", url: "string.url" })),
    Effect.load(S.Struct({
      n: S.Finite.check(S.isGreaterThanOrEqualTo(1)),
      url: S.String.annotate({ format: "uri" }),
    })),
  ];
  for (const type of types) {
    assert.deepEqual(d.fields(type).map(({ meta }) => meta), [{ minimum: 1 }, { format: "uri" }]);
  }
});

test("a secret holds through zod's checks, a second meta() and secret: false", () => {
  const secret = z.string().meta(SECRET);
  const later = [
    secret.min(1).trim(),
    secret.describe("A token."),
    secret.meta({ defaulted: { env: "A" } }),
    secret.optional().meta({ defaulted: { secret: false } }),
  ];
  for (const key of later) {
    const type = fromStandardSchema(z.object({ key }).partial());
    assert.deepEqual(logOf(type, { key: "a" }), { key: "[secret]" });
  }
});

test("a layer masks the keys that only z.preprocess() knows, if a secret may come from them", () => {
  const renamed = (token) =>
    d.overridesOf(fromStandardSchema(
      z.preprocess(({ old, ...rest }) => ({ token: old, ...rest }), z.object({ token })),
    ));
  assert.deepEqual(logOf(renamed(z.string().meta(SECRET)), { old: "a" }), { old: "[secret]" });
  assert.deepEqual(logOf(renamed(z.string()), { old: "a" }), { old: "a" });
});

test("a secret key makes a zod record or map secret", () => {
  for (const collection of [z.record, z.map]) {
    const type = fromStandardSchema(collection(z.string().meta(SECRET), z.number()));
    assert.equal(logOf(type, { a: 1 }), "[secret]");
  }
});

test("Effect's annotateKey() marks one use of a named schema", () => {
  const Id = S.String.annotate({ identifier: "Id" });
  const type = Effect.load(S.Struct({ a: Id.annotateKey(SECRET), b: Id }));
  assert.deepEqual(logOf(type, { a: "a", b: "b" }), { a: "[secret]", b: "b" });
});

test("a secret holds in a Valibot schema that is a global definition", () => {
  const root = v.object({ a: v.pipe(v.string(), v.metadata(SECRET)), b: v.string() });
  addGlobalDefs({ root });
  try {
    assert.deepEqual(logOf(Valibot.load(root), { a: "a", b: "b" }), { a: "[secret]", b: "b" });
  } finally {
    delete getGlobalDefs().root;
  }
});

test("a secret holds beside a $ref of draft 7, and in a target that is no subschema", () => {
  const beside = fromJsonSchema({
    $schema: "http://json-schema.org/draft-07/schema#",
    properties: { a: { $ref: "#/definitions/text", ...SECRET }, b: { $ref: "#/definitions/text" } },
    definitions: { text: { type: "string" } },
  });
  const elsewhere = fromJsonSchema({
    properties: { a: { $ref: "#/components/default" } },
    components: { default: SECRET },
  });
  for (const type of [beside, elsewhere]) {
    assert.deepEqual(logOf(type, { a: "a", b: "b" }), { a: "[secret]", b: "b" });
  }
});

test("a property that is named defaulted is no keyword", () => {
  const type = fromJsonSchema({ properties: { defaulted: { default: true } } });
  assert.deepEqual(logOf(type, {}), { defaulted: true });
});

test("a template has {} for a required secret that is a union of objects", () => {
  const union = v.union([v.object({ a: v.string() }), v.object({ b: v.string() })]);
  const key = v.pipe(union, v.metadata(SECRET));
  assert.match(yamlTemplate(Valibot.load(v.object({ key }))), /key: \{\}/);
});
