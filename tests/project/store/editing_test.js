// The editing rules hold for the store's writes too.
import assert from "node:assert/strict";
import fs from "node:fs";
import { array, defineStruct, field, string, withMigrations } from "@defaulted/defaulted";
import { fileLayer, testInFolder, textOf } from "./support.js";
import { openSettings } from "../../support/stores.js";

function opened(type, path, text) {
  fs.writeFileSync(path, text);
  return openSettings(type, { layers: { user: fileLayer(path) } });
}

testInFolder("a write keeps a comment whose item is in doubt", async (at) => {
  const path = at("app.yaml");
  const Packages = defineStruct({ list: array(string()) });
  const settings = await opened(Packages, path, "list:\n- a@1 # pinned\n- b\n");
  await settings.update(({ list }) => void list.splice(0, 1, "a@2", "c"));
  assert.equal(textOf(path), "list:\n# pinned\n- a@2\n- c\n- b\n");
});

testInFolder("a write keeps a pinned section that an old key completes", async (at) => {
  const path = at("app.yaml");
  const s = field(defineStruct({ a: 1, b: 1 }), { default: { a: 0, b: 0 }, cascade: false });
  const Config = withMigrations(defineStruct({ s, port: 0 }), [{ from: "old", to: "s.b" }]);
  const settings = await opened(Config, path, "s:\n  a: 0 # pin\nold: 0\n");
  await settings.set({ port: 2 });
  assert.equal(textOf(path), "s:\n  a: 0 # pin\nold: 0\nport: 2\n");
});

testInFolder("a write keeps the layout of a TOML file", async (at) => {
  const path = at("app.toml");
  const Config = defineStruct({ a: defineStruct({ x: 0, y: 0, z: 0 }), s: "" });
  const text = 'a = { x = 1, y = 2 }\r\ns = """one \\\r\n  two"""\r\n';
  const settings = await opened(Config, path, text);
  await settings.set({ a: { z: 3 }, s: "one 2" });
  assert.equal(textOf(path), 'a = { x = 1, y = 2, z = 3 }\r\ns = """one \\\r\n  2"""\r\n');
});
