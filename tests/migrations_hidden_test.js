// What a migration must not cost a file.
import assert from "node:assert/strict";
import { test } from "node:test";
import { array, defineStruct as S, optional, string, withMigrations } from "@defaulted/defaulted";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { lines } from "./support/mod.js";

const ignoring = { onIssue() {} };

function migrated(type, text, options) {
  return updateYaml(type, text, fromYaml(type, text, options), { ...options, migrate: true });
}

test("a bare header under the new key does not hide the old section", () => {
  const type = withMigrations(S({ srv: S({ host: "" }) }), [{ from: "server", to: "srv" }]);
  const text = lines("server:", "  host: a", "srv:", "  # host: b");
  assert.deepEqual(fromYaml(type, text), { srv: { host: "a" } });
  assert.match(migrated(type, text), /^srv:\n {2}host: a\n.*# host: b\n$/s);
});

test("an empty section that switches an optional one on does win", () => {
  const type = withMigrations(S({ srv: optional(S({ host: "" })) }), [{ from: "old", to: "srv" }]);
  assert.deepEqual(fromYaml(type, lines("old: 5", "srv: {}")), { srv: { host: "" } });
});

test("an old key stays while something else is in the way of its new one", () => {
  const type = withMigrations(S({ net: optional(S({ ms: 0 })) }), [{ from: "ms", to: "net.ms" }]);
  const [absent, bad] = [lines("ms: 5", "net: null"), lines("ms: 5", "net: typo")];
  assert.deepEqual(fromYaml(type, absent), {});
  assert.equal(migrated(type, absent), absent);
  assert.deepEqual(fromYaml(type, bad, ignoring), { net: { ms: 5 } });
  assert.equal(migrated(type, bad, ignoring), bad);
});

const Converted = withMigrations(S({ srv: S({ host: "", ms: 0 }) }), [{
  from: "server",
  to: "srv",
  type: S({ host: "", secs: 0 }, { unknownKeys: "ignore" }),
  convert: ({ host, secs }) => ({ host, ms: secs * 1000 }),
}]);

test("an old entry that holds more than is converted stays, beside the new key once that changes", () => {
  let text = lines("server:", "  secs: 1", "  owner: me");
  assert.equal(migrated(Converted, text), text);
  for (const ms of [2, 3]) {
    text = updateYaml(Converted, text, { srv: { host: "", ms } });
    assert.equal(text, lines("server:", "  secs: 1", "  owner: me", "srv:", `  ms: ${ms}`));
  }
  assert.equal(migrated(Converted, text), text);

  const type = withMigrations(S({ names: array(string()) }), [
    { from: "users", to: "names", convert: (users) => users.map((name) => name.toUpperCase()) },
  ]);
  assert.equal(migrated(type, "users: [a, { b: 1 }]\n", ignoring), "users: [a, { b: 1 }]\n");
});

test("the keys that a conversion keeps keep their comments", () => {
  assert.equal(
    migrated(Converted, lines("server:", "  host: a # near", "  secs: 1")),
    lines("srv:", "  host: a # near", "  ms: 1000"),
  );
});

test("the comment after a retired key, or after an emptied header, stays", () => {
  const type = withMigrations(S({ a: 0 }), [{ from: "gone" }, { from: "old.a", to: "a" }]);
  const text = lines("gone: 1 # why", "old: # header", "  a: 1 # why");
  assert.equal(migrated(type, text), lines("# why", "# header", "a: 1 # why"));
});

test("a section that has moved is not taken for another that looks like it", () => {
  const type = withMigrations(S({ a: S({ n: 0 }), b: S({ n: 0 }) }), [{ from: "old", to: "b" }]);
  const text = lines("a: { n: 1 } # on a", "old: { n: 1 } # on b");
  assert.equal(migrated(type, text), text.replace("old", "b"));
});
