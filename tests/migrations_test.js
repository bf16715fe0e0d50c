import assert from "node:assert/strict";
import { test } from "node:test";
import {
  applyOverrides,
  array,
  defineEnum,
  defineStruct as S,
  field,
  fromJson,
  number,
  optional,
  overridesOf,
  string,
  toJson,
  withMigrations,
} from "@defaulted/defaulted";
import { updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { FORMATS } from "./support/formats.js";
import { errorOf, lines, problemsOf } from "./support/mod.js";

const Current = S({
  theme: defineEnum(["light", "dark", "auto"], { default: "auto" }),
  net: S({ timeoutMs: 1000, retries: 0 }),
});
const Config = withMigrations(Current, [
  { from: "colour", to: "theme" },
  { from: "timeout", to: "net.timeoutMs", type: number(), convert: (s) => Math.round(s * 1000) },
  {
    from: "theme",
    to: "theme",
    type: defineEnum(["black"], { default: "black" }),
    convert: () => "dark",
  },
  { from: "telemetry" },
]);

/** What `text` sets, in the new form. */
function renewed(type, text, options) {
  return toJson(overridesOf(type), fromYaml(overridesOf(type), text, options));
}

function migrated(type, text, options) {
  return updateYaml(type, text, fromYaml(type, text, options), { ...options, migrate: true });
}

function assertRefused(type, migration, message) {
  assert.throws(() => withMigrations(type, [migration]), { name: "TypeError", message });
}

for (const [name, { write, read }] of Object.entries(FORMATS)) {
  test(`${name} with old keys is read, and the new form is written`, () => {
    const Old = S({ colour: "", timeout: 0, telemetry: false });
    const value = read(Config, write(Old, { colour: "black", timeout: 1.5, telemetry: true }));
    assert.deepEqual(value, { theme: "dark", net: { timeoutMs: 1500, retries: 0 } });
    assert.deepEqual(write(Config, value), write(Current, value));
  });
}

test("a migration's paths are spelt as in the file, dotted or as arrays", () => {
  const type = withMigrations(
    S({ maxAge: 0, a: field(0, { rename: "a.b" }) }, { renameAll: "kebab-case" }),
    [
      { from: "cache.ttl", to: "max-age" },
      { from: ["x.y"], to: ["a.b"] },
    ],
  );
  assert.deepEqual(fromYaml(type, lines("cache: { ttl: 1 }", "x.y: 2")), { maxAge: 1, a: 2 });
});

test("migrations apply in order, so they chain", () => {
  const type = withMigrations(S({ ms: 0 }), [
    { from: "minutes", to: "seconds", convert: (x) => x * 60 },
    { from: "seconds", to: "ms", convert: (x) => x * 1000 },
  ]);
  assert.equal(renewed(type, "minutes: 1"), '{"ms":60000}');
  assert.equal(renewed(type, "{ minutes: 1, seconds: 2 }"), '{"ms":2000}');
  assert.equal(migrated(type, "minutes: 1 # long\n"), "ms: 60000 # long\n");
});

test("an old key is read as the new key's type unless it has its own, and errors name it", () => {
  const type = withMigrations(S({ version: "", tags: array(string()) }), [
    { from: "v", to: "version" },
    { from: "tag", to: "tags", type: string(), convert: (tag) => [tag] },
  ]);
  assert.equal(renewed(type, "{ v: 1.10, tag: a }"), '{"version":"1.10","tags":["a"]}');
  assert.deepEqual(problemsOf(() => fromYaml(type, lines("v: []", "tag: []"))), [
    "$.v: expected a string, found an array (line 1, column 4)",
    "$.tag: expected a string, found an array (line 2, column 6)",
  ]);
});

test("where both keys are there, the new one wins without an error", () => {
  assert.equal(renewed(Config, "{ theme: auto, colour: [] }"), '{"theme":"auto"}');
  assert.equal(migrated(Config, lines("colour: light", "theme: auto")), "theme: auto\n");
});

test("a migration that keeps its key applies only to what the current type refuses", () => {
  assert.equal(renewed(Config, "theme: black"), '{"theme":"dark"}');
  assert.equal(renewed(Config, "theme: light"), '{"theme":"light"}');
  assert.match(errorOf(() => fromYaml(Config, "theme: pink")).message, /one of "light", "dark"/);
});

test("a value may become a section, and a section a value", () => {
  const Grown = withMigrations(S({ proxy: S({ url: "", port: 80 }) }), [
    { from: "proxy", to: "proxy.url" },
  ]);
  assert.equal(renewed(Grown, "proxy: a"), '{"proxy":{"url":"a"}}');
  assert.equal(renewed(Grown, "proxy: { port: 1 }"), '{"proxy":{"port":1}}');
  assert.equal(migrated(Grown, "proxy: a\n"), lines("proxy:", "  url: a"));
  const Shrunk = withMigrations(S({ proxy: "" }), [{ from: "proxy.url", to: "proxy" }]);
  assert.equal(renewed(Shrunk, "proxy: { url: a }"), '{"proxy":"a"}');
  assert.equal(renewed(Shrunk, "proxy: b"), '{"proxy":"b"}');
  assert.equal(migrated(Shrunk, lines("proxy:", "  url: a")), "proxy: a\n");
});

test("a retired key is accepted whatever it holds, and dropped", () => {
  assert.equal(renewed(Config, "telemetry: [{ a: 1 }]"), "{}");
  assert.equal(migrated(Config, lines("telemetry: true", "theme: dark")), "theme: dark\n");
});

test("a section that only old keys were in is no unknown key, but its other keys are", () => {
  const type = withMigrations(S({ a: 0 }), [{ from: "old.a", to: "a" }]);
  assert.equal(renewed(type, "old: { a: 1 }"), '{"a":1}');
  assert.equal(migrated(type, lines("old:", "  a: 1")), "a: 1\n");
  assert.match(problemsOf(() => fromYaml(type, "old: { a: 1, b: 2 }"))[0], /^\$\.old.*unknown key/);
});

test("a key that moves into a section changes no other setting there", () => {
  const Point = S({ x: 0, y: 0 });
  const type = withMigrations(
    S({ far: field(Point, { default: { x: 5, y: 5 }, cascade: false }), near: optional(Point) }),
    [{ from: "farX", to: "far.x" }, { from: "nearX", to: "near.x" }],
  );
  const text = lines("farX: 1", "nearX: 2");
  const value = { far: { x: 1, y: 5 }, near: { x: 2, y: 0 } };
  assert.deepEqual(fromYaml(type, text), value);
  assert.deepEqual(applyOverrides(type, fromYaml(overridesOf(type), text)), value);
  assert.deepEqual(fromYaml(type, migrated(type, text)), value);
});

test("the items of a list have migrations of their own", () => {
  const type = array(withMigrations(S({ name: "" }), [{ from: "id", to: "name" }]));
  assert.equal(migrated(type, lines("- id: a", "- name: b")), lines("- name: a", "- name: b"));
});

test("a conversion that throws, or gives what does not fit, is a problem with the old key", () => {
  const reading = (convert) => () =>
    fromJson(withMigrations(S({ a: 0 }), [{ from: "old", to: "a", convert }]), '{"old":1}');
  assert.deepEqual(problemsOf(reading(String)), [
    "$.old: after its migration: expected a number, found a string",
  ]);
  assert.deepEqual(problemsOf(reading((x) => x.a.b)), ["$.old: its migration threw TypeError"]);
});

test("with onIssue, a bad old key counts as missing, and a bad new one lets the old one count", () => {
  const paths = [];
  const options = { onIssue: ({ path }) => paths.push(path.join(".")) };
  assert.equal(renewed(Config, "{ timeout: long, colour: pink }", options), "{}");
  assert.equal(renewed(Config, "{ colour: light, theme: pink }", options), '{"theme":"light"}');
  assert.deepEqual(paths, ["timeout", "colour", "theme"]);
});

test("migrate leaves an old key that cannot be read", () => {
  assert.equal(
    migrated(Config, lines("timeout: long", "colour: light"), { onIssue() {} }),
    lines("timeout: long", "theme: light"),
  );
});

test("an old key that cannot be read goes once its setting changes, at the end of a chain too", () => {
  const type = withMigrations(S({ net: S({ ms: 0 }) }), [
    { from: "timeout", to: "network.ms", convert: (x) => x * 1000 },
    { from: "network", to: "net" },
  ]);
  const updated = (ms) => updateYaml(type, "timeout: long\n", { net: { ms } }, { onIssue() {} });
  assert.equal(updated(0), "timeout: long\n");
  assert.equal(updated(5), lines("net:", "  ms: 5"));
});

test("a migration that leads nowhere, or takes a live key, is a TypeError", () => {
  assertRefused(Current, { from: "a", to: "net.timeout" }, /leads nowhere.*\$\.net\.timeout\b/);
  assertRefused(Current, { from: "net.retries", to: "theme" }, /a key that the type still has/);
  assertRefused(Current, { from: "theme" }, /a key that the type still has/);
  assertRefused(Current, { from: "theme", to: "theme" }, /needs the old "type"/);
});

test("a migration of the wrong form is a TypeError", () => {
  assertRefused(Current, { to: "theme" }, /"from" must be a path/);
  assertRefused(Current, { from: "a", too: "theme" }, /no option "too"/);
  assertRefused(Current, { from: "a", convert: String }, /needs a "to"/);
  assert.throws(() => withMigrations(Current, { from: "a" }), /takes a list/);
});

test("a type with migrations cannot be flattened", () => {
  assert.throws(() => S({ all: field(Config, { flatten: true }) }), {
    name: "TypeError",
    message: /give the migrations to its holder/,
  });
});

const OLD = lines("# Easy on the eyes.", "colour: light # by day", "# Slow line.", "timeout: 2");

test("an update leaves an old key alone while its setting stays", () => {
  const value = fromYaml(Config, OLD);
  value.net.retries = 3;
  assert.equal(updateYaml(Config, OLD, value), OLD + lines("net:", "  retries: 3"));
});

test("an update moves an old key, with its comments, once its setting changes", () => {
  const value = { ...fromYaml(Config, OLD), theme: "dark" };
  assert.equal(updateYaml(Config, OLD, value), OLD.replace("colour: light", "theme: dark"));
});

test("overrides that unset a setting remove its old key", () => {
  const text = updateYaml(overridesOf(Config), lines("colour: light", "timeout: 2"), {
    theme: "light",
  });
  assert.equal(text, "colour: light\n");
});

test("migrate: true moves every entry, and its comments go with it", () => {
  const value = fromYaml(Config, OLD);
  const migrate = (update, ...rows) => update(Config, lines(...rows), value, { migrate: true });
  assert.equal(
    migrate(updateYaml, "colour: light # by day", "# Slow line.", "timeout: 2 # or more"),
    lines("theme: light # by day", "net:", "  # Slow line.", "  timeoutMs: 2000 # or more"),
  );
  assert.equal(
    migrate(updateToml, 'colour = "light" # by day', "# Slow line.", "timeout = 2 # or more"),
    lines('theme = "light" # by day', "", "[net]", "# Slow line.", "timeoutMs = 2000 # or more"),
  );
  assert.equal(
    migrate(updateJsonc, "{", '  "colour": "light",', "  // Slow line.", '  "timeout": 2', "}"),
    lines(
      ...["{", '  "theme": "light",', '  "net": {'],
      ...["    // Slow line.", '    "timeoutMs": 2000', "  }", "}"],
    ),
  );
});

test("a chain of 20,000 migrations is defined and read, and names the old key in an error", () => {
  const length = 20_000;
  const Config = withMigrations(
    S({ [`k${length}`]: 0 }),
    Array.from({ length }, (_, index) => ({ from: `k${index}`, to: `k${index + 1}` })),
  );
  assert.deepEqual(fromJson(Config, '{"k0":7}'), { [`k${length}`]: 7 });
  assert.deepEqual(errorOf(() => fromJson(Config, '{"k5":"a"}')).issues[0].path, ["k5"]);
});

test("migrating TOML says so, if a default that it must write out has a null", () => {
  const net = field(S({ tls: S({}) }, { unknownKeys: "keep" }), {
    default: { tls: {}, proxy: null },
    cascade: false,
  });
  const Config = withMigrations(S({ net }), [{ from: "tls", to: "net.tls" }]);
  assert.throws(
    () => updateToml(Config, "[tls]\n", Config.default(), { migrate: true }),
    /\$\.net\.proxy: TOML has no null/,
  );
});

test("an old key that is an alias does not follow its anchor into an unknown key", () => {
  const Current = S({ labels: S({}, { unknownKeys: "keep" }), net: S({ port: 80 }) });
  const Config = withMigrations(Current, [{ from: "server", to: "net" }]);
  const value = { labels: { team: "a" }, net: { port: 80 } };
  assert.deepEqual(
    fromYaml(Config, updateYaml(Config, "labels: &x {}\nserver: *x\n", value)),
    value,
  );
});
