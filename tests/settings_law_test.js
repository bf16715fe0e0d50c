// The store over random types, with a random layer below the one that is written.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { applyOverrides, fromJson, toJson } from "@defaulted/defaulted";
import { refusal } from "./support/mod.js";
import { asyncProperty } from "./support/property.js";
import { overridesModels } from "./support/random_layers.js";
import { isWritable } from "./support/random_types.js";
import { copy } from "./support/random_values.js";
import { assertSame } from "./support/same.js";
import { opened } from "./support/storage.js";

const isEmpty = (overrides) => !Object.keys(overrides).length;
const applied = ({ whole }, ...layers) =>
  applyOverrides(whole.type, ...layers.filter((layer) => !isEmpty(layer)));

const stores = overridesModels({ lossy: false })
  .chain((model) =>
    fc.record({
      model: fc.constant(model),
      site: fc.oneof(fc.constant({}), model.values),
      user: model.values,
      next: model.values,
      wanted: model.whole.values,
    })
  )
  .filter(({ model, site, user, next, wanted }) =>
    [site, user, next].every((layer) => isWritable(model, layer)) &&
    isWritable(model.whole, wanted) && !refusal(() => applied(model, site, user))
  );

/** Opens the store. `assertSaved` opens it again, from the text that it has by then. */
async function storeOf({ model, site, user: overrides }) {
  const open = (text) => opened(model.whole.type, text, { below: { site } });
  const { settings, user } = await open(toJson(model.type, overrides));
  async function assertSaved(expected) {
    assertSame(model.whole, copy(settings.value), expected);
    assertSame(model.whole, copy((await open(user.text)).settings.value), expected);
  }
  return { settings, user, assertSaved };
}

asyncProperty("a store's value is its layers applied", stores, async (store) => {
  const { assertSaved } = await storeOf(store);
  await assertSaved(applied(store.model, store.site, store.user));
});

asyncProperty("after set(), the layer has those overrides over its own", stores, async (store) => {
  const { model, site, next } = store;
  const merged = model.merge(store.user, next);
  // Generated values are saved too, and siblings where a default does not cascade.
  fc.pre(!/cascade|generate|x-/.test(model.source) && !refusal(() => applied(model, site, merged)));
  const { settings, user, assertSaved } = await storeOf(store);
  await settings.set(next);
  assertSame(model, fromJson(model.type, user.text), merged);
  await assertSaved(applied(model, site, merged));
});

asyncProperty(
  "after update(), the value is the edited one, or nothing has changed",
  stores,
  async (store) => {
    const { settings, user, assertSaved } = await storeOf(store);
    const { text } = user;
    try {
      await settings.update((value) => {
        for (const key of Object.keys(value)) delete value[key];
        Object.defineProperties(value, Object.getOwnPropertyDescriptors(copy(store.wanted)));
      });
    } catch (error) {
      // No override takes away a kept key that comes from below. And a section that is new to the
      // layers needs its required key, which an edit that leaves that at its blank has not given.
      assert.match(error.message, /cannot be removed here|missing required key/);
      return assert.equal(user.text, text);
    }
    await assertSaved(store.wanted);
  },
);

asyncProperty("after unset() of each key, the layer is empty", stores, async (store) => {
  const { model, site } = store;
  const { settings, user } = await opened(model.whole.type, toJson(model.type, store.user), {
    below: { site },
  });
  fc.pre(!/required|check|generate/.test(model.source));
  for (const key of Object.keys(store.user)) await settings.unset([key]);
  assert.equal(user.text, "{}");
});
