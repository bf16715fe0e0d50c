// A migration whose `convert` returns `undefined`.
import assert from "node:assert/strict";
import * as d from "@defaulted/defaulted";
import { fromEnv } from "@defaulted/defaulted/serde-env";
import { fromSearchParams, updateSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { envLayer } from "@defaulted/defaulted/settings";
import { EDITABLE, FORMATS } from "./support/formats.js";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const convert = (text) => text === "auto" ? undefined : Number(text);
const Current = d.defineStruct({ name: "", port: 80, net: d.defineStruct({ ttl: 60 }) });
const migrated = (...migrations) => d.withMigrations(Current, migrations);
const Config = migrated({ from: "listen", to: "port", type: d.string(), convert });

/** For each shape of migration: the type, and old data that leaves `port` or `net.ttl` unset. */
const SHAPES = {
  "a renamed key": [Config, { listen: "auto" }],
  "the same key": [migrated({ from: "port", to: "port", type: d.string(), convert }), {
    port: "auto",
  }],
  "a key that moves into a section": [
    migrated({ from: "ttl", to: "net.ttl", type: d.string(), convert }),
    { ttl: "auto" },
  ],
  "a key of a section that is gone": [
    migrated({ from: "old.port", to: "port", type: d.string(), convert }),
    { old: { port: "auto" } },
  ],
  "a section that became its key": [
    migrated({ from: "port.number", to: "port", type: d.string(), convert }),
    { port: { number: "auto" } },
  ],
  "a key that became a section": [
    migrated({ from: "net", to: "net.ttl", type: d.string(), convert }),
    { net: "auto" },
  ],
  "a chain": [
    migrated({ from: "a", to: "b", type: d.string(), convert }, { from: "b", to: "port" }),
    { a: "auto" },
  ],
};

const textOf = (format, data) => format.write(d.fromDefaults({}), { name: "n", ...data });
const UNSET = { ...Current.default(), name: "n" };

for (const [shape, [type, data]] of Object.entries(SHAPES)) {
  test(`convert may leave a setting unset, for ${shape}`, () => {
    for (const format of Object.values(FORMATS).filter(({ parse }) => parse)) {
      const text = textOf(format, data);
      assert.deepEqual(format.read(type, text), UNSET);
      assert.deepEqual(format.read(d.compile(type), text), UNSET);
      assert.deepEqual(format.read(d.overridesOf(type), text), { name: "n" });
    }
  });

  test(`an update keeps an old key that is unset until it is due, for ${shape}`, () => {
    for (const format of Object.values(EDITABLE)) {
      const text = textOf(format, data);
      const after = (value, options) =>
        JSON.parse(JSON.stringify(format.parse(format.update(type, text, value, options))));
      assert.equal(format.update(type, text, UNSET), text);
      assert.deepEqual(after({ ...UNSET, name: "m" }), { ...data, name: "m" });
      assert.deepEqual(after(UNSET, { migrate: true }), { name: "n" });
      const changed = { name: "n", port: 1, net: { ttl: 2 } };
      assert.deepEqual(after(changed), changed);
    }
  });

  test(`a store takes an unset setting from below, for ${shape}`, async () => {
    const low = { port: 1, net: { ttl: 2 } };
    for (
      const [write, text] of [
        [(settings) => settings.migrate(), "{}"],
        [(settings) => settings.reset(), "{}"],
        [(settings) => settings.unset("port").then(() => settings.unset("net.ttl")), "{}"],
        [(settings) => settings.set(low), JSON.stringify(low)],
      ]
    ) {
      const { settings, user } = await opened(type, JSON.stringify(data), { below: { low } });
      assert.equal(settings.inspect("port").origin, "low");
      await write(settings);
      assert.deepEqual(JSON.parse(user.text), JSON.parse(text));
      assert.deepEqual(settings.value, { name: "", ...low });
    }
  });
}

test("convert may leave a setting unset in the environment and in a URL", async () => {
  const variables = { APP_LISTEN: "auto" };
  assert.equal(fromEnv(Config, variables, { prefix: "APP_" }).port, 80);
  const above = { env: envLayer(variables, { prefix: "APP_" }) };
  assert.equal((await opened(Config, '{"port":1}', { above })).settings.value.port, 1);

  const value = fromSearchParams(Config, "listen=auto");
  assert.equal(value.port, 80);
  const after = (changes) =>
    String(updateSearchParams(Config, "listen=auto", { ...value, ...changes }));
  assert.equal(after({ name: "n" }), "listen=auto&name=n");
  assert.equal(after({ port: 1 }), "port=1");
});

test("a required setting that convert leaves unset is missing", () => {
  const Needy = d.withMigrations(d.defineStruct({ port: d.field(0, { required: true }) }), [
    { from: "listen", to: "port", type: d.string(), convert },
  ]);
  assert.throws(() => fromYaml(Needy, "listen: auto"), /\$\.port: missing required key/);
});

test("convert's undefined still sets an optional setting to absent", () => {
  const port = d.field(d.optional(d.number()), { default: 80 });
  const type = d.withMigrations(d.defineStruct({ port }), [
    { from: "listen", to: "port", type: d.string(), convert },
  ]);
  assert.equal(fromYaml(type, "listen: auto").port, undefined);
  assert.deepEqual(fromYaml(d.overridesOf(type), "listen: auto"), { port: null });
});

test("only undefined from a convert unsets: other misfits are still errors", () => {
  const types = [
    migrated({ from: "listen", to: "port", type: d.optional(d.number()) }),
    migrated({ from: "listen", to: "port", type: d.jsonValue(), convert: () => null }),
  ];
  for (const type of types) {
    assert.throws(() => fromYaml(type, "listen: null"), /after its migration: expected a number/);
  }
});

test("an unset old entry keeps its undeclared keys, and its setting can still be set", () => {
  const old = { type: d.defineStruct({ on: false }, { unknownKeys: "ignore" }), convert() {} };
  for (const from of ["listen", "port"]) {
    const type = migrated({ ...old, from, to: "port" });
    const text = `${from}: { on: true, note: x }\n`;
    const value = fromYaml(type, text);
    assert.equal(updateYaml(type, text, value, { migrate: true }), text);
    assert.equal(fromYaml(type, updateYaml(type, text, { ...value, port: 1 })).port, 1);
  }
});
