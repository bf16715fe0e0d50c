// What is special to the synchronous store. Every other test of the store runs against it too.
import assert from "node:assert/strict";
import { test } from "node:test";
import { defineStruct } from "@defaulted/defaulted";
import { openSettings, openSettingsSync, storageLayer } from "@defaulted/defaulted/settings";
import { stored } from "./support/storage.js";

const Config = defineStruct({ count: 0, theme: "dark" });
const open = (user) => openSettingsSync(Config, { layers: { user } });

test("a write returns when it is stored and value shows it", () => {
  const user = stored();
  const settings = open(user.layer);
  assert.equal(settings.set("count", 1), undefined);
  assert.deepEqual([settings.value.count, user.text], [1, '{"count":1}']);
  assert.throws(() => settings.set("count", "x"), /expected a number/);
  assert.equal(settings.close(), undefined);
});

test("listeners are called before a write returns, and may write again", () => {
  const user = stored();
  const settings = open(user.layer);
  const seen = [];
  settings.subscribe(() => {
    seen.push({ ...settings.value });
    if (settings.value.count === 1) settings.set("theme", "light");
  });
  settings.set("count", 1);
  assert.deepEqual(seen, [{ count: 1, theme: "dark" }, { count: 1, theme: "light" }]);
  assert.equal(user.text, '{"count":1,"theme":"light"}');
});

test("a write from inside edit is a TypeError, and changes nothing", async () => {
  const user = stored("{}");
  const [settings, other] = [open(user.layer), open(user.layer)];
  const refusal = { name: "TypeError", message: /from inside update\(\)/ };
  for (const store of [settings, other]) {
    assert.throws(() => settings.update(() => store.set("count", 1)), refusal);
  }
  const later = await openSettings(Config, { layers: { user: user.layer } });
  await assert.rejects(later.update(() => settings.set("count", 1)), refusal);
  assert.equal(user.text, "{}");
  settings.set("count", 2);
  assert.equal(user.text, '{"count":2}');
});

test("a layer that answers with a promise is a TypeError that names it and openSettings", () => {
  const refusal = { name: "TypeError", message: /layer "user".*promise.*openSettings\(\)/ };
  const failing = () => Promise.reject(new Error("nobody looks at this"));
  const slow = storageLayer({ getItem: failing, setItem() {} }, "app");
  assert.throws(() => open(slow), refusal);
  assert.throws(() => openSettingsSync(Config, { layers: { user: slow }, onIssue() {} }), refusal);
  const settings = open(storageLayer({ getItem: () => null, setItem: failing }, "app"));
  assert.throws(() => settings.set("count", 1), refusal);
});

test("a storage is read again just before it is written", () => {
  const user = stored("{}");
  let edits = 0;
  open(user.layer).update((value) => {
    if (!edits++) user.text = '{"theme":"light"}';
    value.count++;
  });
  assert.deepEqual([edits, user.text], [2, '{"theme":"light","count":1}']);
});

test("both kinds of store on one storage lose no update", async () => {
  const user = stored();
  const now = open(user.layer);
  const later = await openSettings(Config, { layers: { user: user.layer } });
  const increment = (value) => void value.count++;
  let isDone = false;
  const writing = Promise.all(Array.from({ length: 10 }, () => later.update(increment)))
    .finally(() => isDone = true);
  let count = 10;
  // Each turn lands at another point of an asynchronous write.
  for (; !isDone && count < 500; count++) {
    now.update(increment);
    await null;
  }
  await writing;
  assert.equal(JSON.parse(user.text).count, count);
});
