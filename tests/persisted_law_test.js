// `persisted` over random types: against the store, and under laws 2, 3, 7, 9, 10 and 13.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  compile,
  fields,
  fromJson,
  omitDefaults,
  restoreDefaults,
  toJson,
} from "@defaulted/defaulted";
import { persisted } from "@defaulted/defaulted/persisted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { openSettingsSync, storageLayer } from "@defaulted/defaulted/settings";
import { FORMATS } from "./support/formats.js";
import { assertAlike } from "./support/library.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { hostSubjects, markersIn } from "./support/random_hosts.js";
import { oldFiles } from "./support/random_migrations.js";
import { keyedModels, models, samplesOf, unwrapped } from "./support/random_types.js";
import { changeAt, copy, isPlain, pathsIn } from "./support/random_values.js";
import { parsedBy, zodCases } from "./support/random_zod.js";
import { assertEqual, assertSame } from "./support/same.js";
import { memoryStorage } from "./support/storage.js";

function open(type, text) {
  const storage = memoryStorage(text);
  return { storage, prefs: persisted(type, "app", { storage }) };
}

function storeOver(type, storage) {
  return openSettingsSync(type, { layers: { user: storageLayer(storage, "app") }, onIssue() {} });
}

function setKey(object, key, value) {
  Object.defineProperty(object, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}

/** An `edit` that makes its argument equal to `wanted`. */
const becoming = (wanted) => (draft) => {
  if (Array.isArray(draft)) return void draft.splice(0, Infinity, ...copy(wanted));
  for (const key of Object.keys(draft)) delete draft[key];
  for (const [key, part] of Object.entries(copy(wanted))) setKey(draft, key, part);
};

/** The same value, with the defaults of its `ignore` and `skip` fields, which cannot be changed. */
const savable = (type, value) =>
  restoreDefaults(type, omitDefaults(type, value, { keepDefaults: true }));

const sameKind = (a, b) => isPlain(a) && isPlain(b) || Array.isArray(a) && Array.isArray(b);

/** A default that does not cascade may set an `ignore` field, which `update` then refuses to save. */
const maySetIgnored = ({ source }) =>
  /"(ignore|skip)":true/.test(source) && source.includes('"cascade":false');

/** Samples whose values an `edit` can turn into each other. */
function editable(models) {
  return samplesOf(models).filter(({ model, value, other }) =>
    sameKind(model.type.default(), value) && sameKind(value, other) &&
    // As in a store, `{}` stands for the default of a section, so it cannot be another value too.
    [value, other].every((x) =>
      model.type.isDefaulted(x) || textOf(model.type, x) !== "{}" ||
      !model.base && !model.source.includes("flatten")
    )
  ).map(({ model, value, other }) => ({
    model,
    value: savable(model.type, value),
    other: savable(model.type, other),
  }));
}

const keyed = (allows) => editable(keyedModels(allows));

/** A text of `value`. It avoids `{}`, which a store reads as the default, whatever `toJson` meant. */
function textOf(type, value, keepDefaults) {
  return toJson(type, value, { keepDefaults: keepDefaults || toJson(type, value) === "{}" });
}

const pathsOf = ({ issues }) => issues.map(({ path }) => JSON.stringify(path)).sort();
const at = (data, path) =>
  path.reduce((x, key) => Object.hasOwn(Object(x), key) ? x[key] : undefined, data);

property(
  "what an update makes is the value, and reads back, whatever the root",
  fc.tuple(fc.oneof(editable(models()), keyed()), fc.boolean()),
  ([{ model, value, other }, keepDefaults]) => {
    const texts = [model.type, compile(model.type)].map((type) => {
      const { storage, prefs } = open(type, textOf(type, other, keepDefaults));
      assertSame(model, prefs.value, other);
      prefs.update(becoming(value));
      for (const reader of [prefs, persisted(type, "app", { storage })]) {
        assertSame(model, reader.value, value);
        assert.deepEqual(reader.issues, []);
      }
      if (storage.text) assertSame(model, fromJson(type, storage.text), value);
      return storage.text;
    });
    assert.equal(texts[0], texts[1]);
  },
);

property(
  "an update that changes nothing touches nothing, and keeps the value's identity",
  fc.tuple(keyed({ lossy: false }), fc.boolean()),
  ([{ model: { type }, value }, keepDefaults]) => {
    const { storage, prefs } = open(type, textOf(type, value, keepDefaults));
    const before = prefs.value;
    prefs.update(() => {});
    assert.equal(storage.writes, 0);
    storage.text = textOf(type, value, !keepDefaults).replace("{", "{ ");
    prefs.update(() => {});
    assertEqual(omitDefaults(type, prefs.value), omitDefaults(type, before));
    if (textOf(type, prefs.value, true) === textOf(type, before, true)) {
      assert.equal(prefs.value, before);
    }
  },
);

property("persisted and storageLayer read each other's texts alike", keyed(), (sample) => {
  const { model, model: { type }, value, other } = sample;
  const { storage, prefs } = open(type);
  const store = storeOver(type, storage);
  function assertBothRead() {
    store.reload();
    const reader = persisted(type, "app", { storage });
    assert.equal(reader.issues.length > 0, store.issues.length > 0);
    // The store fills a missing section with its fields' defaults, and not with the section's own.
    if (!reader.issues.length) assertSame(model, reader.value, store.value);
  }
  assertBothRead();
  prefs.update(becoming(value));
  assertBothRead();
  if (!store.issues.length) assertSame(model, store.value, value);
  refusal(() => store.update(becoming(other)));
  assertBothRead();
  prefs.update(becoming(value));
  assertBothRead();
  refusal(() => store.reset());
  assertBothRead();
});

property(
  "only what differs is stored, and going back to the default leaves no entry",
  keyed(),
  (sample) => {
    const { model: { type, source }, value, other } = sample;
    // These have keys that are written at their default, and stay as pinned ones do.
    if (/required|always|generate|cascade|"with"|"keep"|flatten/.test(source)) return;
    const { storage, prefs } = open(type);
    for (const wanted of [value, other]) {
      prefs.update(becoming(wanted));
      assert.deepEqual(JSON.parse(storage.text ?? "{}"), JSON.parse(toJson(type, wanted)));
    }
    prefs.update(becoming(type.default()));
    assert.equal(storage.text, undefined);
  },
  { runs: 600 },
);

/** A sample, and its data with junk at `path`, in place of an entry or under a new key. */
function spoilt(allows) {
  const junk = fc.constantFrom("spoilt", -77.25);
  return fc.tuple(keyed(allows), fc.boolean(), fc.nat(), junk, fc.boolean())
    .map(([sample, keepDefaults, index, junk, wantsKey]) => {
      const sound = JSON.parse(textOf(sample.model.type, sample.value, keepDefaults));
      const paths = pathsIn(sound);
      const place = paths[index % paths.length];
      const adds = isPlain(at(sound, place)) && (wantsKey || !place.length);
      const data = changeAt(sound, place, (old) => adds ? { ...old, typo: junk } : junk);
      return {
        ...sample,
        junk,
        text: JSON.stringify(data),
        path: adds ? [...place, "typo"] : place,
      };
    }).filter(({ model, text }) => !!refusal(() => fromJson(model.type, text)));
}

property(
  "law 9: a bad entry is reported once, and costs what it costs in the store",
  spoilt({ union: false }),
  ({ model, model: { type }, text, path }) => {
    const seen = [];
    const storage = memoryStorage(text);
    const prefs = persisted(type, "app", { storage, onIssue: (issue) => seen.push(issue) });
    prefs.subscribe(() => {})();
    assert.deepEqual(seen.map((issue) => issue.path), [path]);
    assert.deepEqual(seen, prefs.issues);
    // Where no default cascades from the root, the store takes a text without a good key for none.
    if (Object.keys(JSON.parse(text)).every((key) => key === path[0] || key === "typo")) return;
    // It fills a required section with its fields' defaults, and not with the section's own.
    if (fields(type).some(({ required, written }) => required && `${written}` === `${path}`)) {
      return;
    }
    assertSame(model, prefs.value, storeOver(type, storage).value);
  },
);

property(
  "law 9: an update of another setting leaves a bad entry alone",
  fc.tuple(spoilt(), fc.nat()),
  ([{ model, model: { type }, text, path, junk, other }, index]) => {
    if (maySetIgnored(model)) return;
    const settings = fields(type).filter(({ written, path: keys }) =>
      written.length && written.some((key, depth) => depth < path.length && key !== path[depth]) &&
      !fields(type).some((inner) =>
        inner.path.length > keys.length && keys.every((key, i) => key === inner.path[i])
      )
    );
    const { storage, prefs } = open(type, text);
    const keys = settings[index % settings.length]?.path;
    if (!keys || ![prefs.value, other].every((x) => isPlain(at(x, keys.slice(0, -1))))) return;
    // A flattened record has the written path of its holder, and may hold the bad entry.
    let wanted;
    const error = refusal(() =>
      prefs.update((draft) => {
        setKey(at(draft, keys.slice(0, -1)), keys.at(-1), copy(at(other, keys)));
        wanted = copy(draft);
      })
    );
    if (error) return assert.match(error.message, /would read back as/);
    assertSame(model, prefs.value, wanted);
    assert.equal(at(JSON.parse(storage.text), path), junk);
  },
  { runs: 600 },
);

/** The written paths of the structs in `value` that only other structs lead to. */
function structsIn(model, value, data, path = []) {
  const { fields: children, inner } = unwrapped(model).byKey ?? {};
  if (inner && isPlain(value)) return structsIn(inner, value, data, path);
  if (!children || !isPlain(value) || !isPlain(data)) return [];
  const names = fields(unwrapped(model).type).filter(({ path }) => path.length === 1);
  return [
    path,
    ...names.flatMap(({ path: [key], written: [name] }) =>
      name === undefined
        ? []
        : structsIn(children[key], at(value, [key]), at(data, [name]), [...path, name])
    ),
  ];
}

property(
  "law 10: an unknown key stays byte for byte, in every struct that the new value still has",
  keyed({ union: false }),
  ({ model, model: { type, source }, value, other }) => {
    // Where other keys are kept, they are part of the value.
    if (/"keep"|flatten/.test(source)) return;
    const [before, after] = [value, other].map((x) => JSON.parse(textOf(type, x, true)));
    const places = structsIn(model, value, before);
    const data = places.reduce(
      (data, path, index) => changeAt(data, path, (old) => ({ ...old, later: `@${index}@` })),
      before,
    );
    const hidden = (index) => `[1${index}345678901234567890123,1.0,-0,1e999]`;
    const text = JSON.stringify(data).replace(/"@(\d+)@"/g, (_, index) => hidden(index));
    const { storage, prefs } = open(type, text);
    prefs.update(becoming(other));
    assertSame(model, prefs.value, other);
    places.forEach((path, index) => {
      assert.equal(storage.text.includes(hidden(index)), isPlain(at(after, path)), storage.text);
    });
  },
);

property(
  "changes that could not be stored are stored by the next write, beside another tab's",
  fc.tuple(keyed({ union: false }), fc.nat()),
  ([{ model, model: { type }, value, other }, split]) => {
    if (maySetIgnored(model)) return;
    const keys = Object.keys(unwrapped(model).byKey.fields ?? {});
    const take = (parity) => (draft) =>
      keys.forEach((key, index) => {
        if ((split >> index & 1) === parity) setKey(draft, key, copy(at(other, [key])));
      });
    const [ours, expected] = [0, 1].map(() => open(type, textOf(type, value)));
    ours.storage.refuses = ["setItem", "removeItem"];
    ours.prefs.update(take(0));
    ours.storage.refuses = [];
    persisted(type, "app", { storage: ours.storage }).update(take(1));
    ours.prefs.update(() => {});
    for (const parity of [0, 1]) expected.prefs.update(take(parity));
    for (const reader of [ours.prefs, open(type, ours.storage.text).prefs]) {
      assertSame(model, reader.value, expected.prefs.value);
      assert.deepEqual(reader.issues, []);
    }
  },
);

property(
  "old keys read as in the store, stay until their setting changes, and never undo a change",
  oldFiles(FORMATS.JSON).filter(({ model, value }) => isPlain(value) && !maySetIgnored(model)),
  ({ model, migrated, text, value }) => {
    const { storage, prefs } = open(migrated, text);
    assertSame(model, prefs.value, fromJson(migrated, text));
    assertSame(model, prefs.value, storeOver(migrated, storage).value);
    prefs.update(() => {});
    if (!model.traits.includes("generate")) assert.equal(storage.writes, 0);
    for (const wanted of [value, model.type.default()].map((x) => savable(model.type, x))) {
      prefs.update(becoming(wanted));
      assert.deepEqual(pathsOf(prefs), []);
      assertSame(model, open(migrated, storage.text).prefs.value, wanted);
      // The store takes a text with only retired keys for none, where that differs from `{}`.
      if (toJson(migrated, wanted) === "{}" && !migrated.isDefaulted(wanted)) continue;
      assertSame(model, storeOver(migrated, storage).value, wanted);
    }
  },
);

property("a zod schema reads as zod's result, and zod parses what is stored", zodCases, (root) => {
  const all = root.samples.filter((data) => parsedBy(root, data));
  // An intersection merges two results, and so is read as a transform. So is a coercion.
  const hasTransform = /\.(transform|overwrite|catch|pipe|and)\(|\.coerce\./.test(root.code);
  for (const validate of [false, true]) {
    const type = fromStandardSchema(root.schema, { validate });
    for (const data of [undefined, ...all, ...root.spoilt]) {
      const text = JSON.stringify(data);
      const { storage, prefs } = open(type, text);
      if (all.includes(data)) assertAlike(prefs.value, parsedBy(root, data).value);
      // A transform has no input to write while a required key inside it is missing.
      if (refusal(() => prefs.update(() => {}))) assert(prefs.issues.length && hasTransform);
      assert.equal(storage.text, text);
      for (const other of all) {
        const wanted = restoreDefaults(type, other);
        const before = storage.text;
        // The objects of a read bring the inputs of their transforms along, but not to the root.
        const error = refusal(() =>
          prefs.update((draft) => {
            for (const key of Object.keys(draft)) delete draft[key];
            Object.assign(draft, wanted);
          })
        );
        if (error) {
          assert(hasTransform, error.message);
          assert.equal(storage.text, before);
          continue;
        }
        assertAlike(prefs.value, wanted);
        assertAlike(open(type, storage.text).prefs.value, wanted);
        if (validate && all.includes(data)) {
          assertAlike(parsedBy(root, JSON.parse(storage.text ?? "{}"))?.value, wanted);
        }
      }
    }
  }
}, { runs: 150 });

/** Each is given the draft, and the value of another document. */
const EDITS = [
  (draft, other) => void (draft.a = structuredClone(other.a)),
  (draft) => void (draft.b = structuredClone(draft.a)),
  (draft) => void ([draft.a, draft.b] = [draft.b, draft.a]),
  (draft) => void delete draft.a,
];

property(
  "law 13: an update stores no input of another document, and none in a second entry",
  fc.tuple(hostSubjects, fc.constantFrom(...EDITS.keys())),
  ([{ type, document }, index]) => {
    const { storage, prefs } = open(type, JSON.stringify(document("C")));
    // Another tab stores other passwords, perhaps for the same hosts.
    const ours = document("A");
    storage.text = JSON.stringify(ours);
    const other = open(type, JSON.stringify(document("B"))).prefs.value;
    prefs.update((draft) => void (draft.port = 1));
    assert.deepEqual(JSON.parse(storage.text), { ...ours, port: 1 });

    const error = refusal(() => prefs.update((draft) => EDITS[index](draft, other)));
    if (error) assert.match(error.message, /one way/);
    const markers = markersIn(storage.text);
    assert.deepEqual(markers.filter((marker) => marker[2] !== "A"), []);
    assert.equal(new Set(markers).size, markers.length, storage.text);
  },
  { runs: 150 },
);
