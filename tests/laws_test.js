import assert from "node:assert/strict";
import * as YAML from "./support/yaml.js";
import {
  changes,
  DefaultedError,
  field,
  fromJson,
  omitDefaults,
  restoreDefaults,
  toJson,
} from "@defaulted/defaulted";
import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml } from "@defaulted/defaulted/serde-yaml";
import { property } from "./support/property.js";
import { samples } from "./support/random_types.js";
import { changeAt, copy, objectsIn, pathsIn, scribble } from "./support/random_values.js";
import { assertEqual, assertSame, comparable } from "./support/same.js";

const FORMATS = {
  "plain data": [omitDefaults, restoreDefaults],
  JSON: [toJson, fromJson],
  JSONC: [toJson, fromJsonc],
  YAML: [toYaml, fromYaml],
  "a URL": [(...args) => String(toSearchParams(...args)), fromSearchParams],
};

/** Asserts that, with a part of its input gone, `read` fails or gives another value. */
function assertLoses(model, value, read, part) {
  try {
    const [shorter, whole] = [read(), value].map((x) => comparable(model.essence(x)));
    assert.notDeepEqual(shorter, whole, `${part} could be left out`);
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
  }
}

property("law 1: a type's default is defaulted", samples(), ({ model: { type, traits } }) => {
  assert(type.isDefaulted(type.default()) || traits.includes("generate"));
});

for (const [name, [write, read]] of Object.entries(FORMATS)) {
  property(`law 2: what is written as ${name} reads back equal`, samples(), ({ model, value }) => {
    assertSame(model, read(model.type, write(model.type, value)), value);
    assertSame(model, read(model.type, write(model.type, value, { keepDefaults: true })), value);
  });
}

property(
  "law 2: other parsers, of YAML 1.1 and 1.2, read what toYaml() means",
  samples(),
  ({ model: { type }, value }) => {
    const finite = (_, x) => typeof x === "number" && !isFinite(x) ? String(x) : x;
    for (const version of ["1.1", "1.2"]) {
      const text = toYaml(type, value);
      // That parser takes even a quoted "<<" for a merge.
      if (version === "1.1" && text.includes('"<<":')) continue;
      assert.equal(JSON.stringify(YAML.parse(text, { version }), finite), toJson(type, value));
    }
  },
);

for (
  const [name, parse] of [["plain data", (data) => data], ["JSON", JSON.parse], [
    "YAML",
    YAML.parse,
  ]]
) {
  property(
    `law 3: no key of ${name} could be left out`,
    samples({ union: false }),
    ({ model, value }) => {
      const data = parse(FORMATS[name][0](model.type, value));
      for (const path of pathsIn(data)) {
        if (typeof path.at(-1) !== "string" || path.at(-1).startsWith("pin")) continue;
        // A key that leads to a generated field is written for its sake.
        if (/"id"/.test(JSON.stringify(path.reduce((x, key) => x[key], data)))) continue;
        const shorter = changeAt(data, path, () => undefined);
        assertLoses(model, value, () => restoreDefaults(model.type, shorter), path.join("."));
      }
    },
  );
}

property(
  "law 3: no parameter of a URL could be left out",
  samples({ union: false }),
  ({ model, value }) => {
    const params = [...toSearchParams(model.type, value)];
    params.forEach(([name], index) => {
      // An enum's tag is a value under `type` or `kind`, or else the name of a variant.
      if (/(^|\.)(pin|(type|kind|with.?fields|newtype|)$)/i.test(name)) return;
      const shorter = new URLSearchParams(params.toSpliced(index, 1));
      assertLoses(model, value, () => fromSearchParams(model.type, shorter), name);
    });
  },
);

property(
  "law 4: changes() is empty exactly when the value is defaulted",
  samples(),
  ({ model: { type }, value }) => {
    assert.equal(changes(type, value).length === 0, type.isDefaulted(value));
  },
);

property(
  "law 5: defaults, changes and reads share no object",
  samples(),
  ({ model: { type }, value }) => {
    const data = omitDefaults(type, value);
    const results = [0, 1].flatMap(() => [
      type.default(),
      changes(type, value).map((change) => change.default),
      restoreDefaults(type, data),
      fromJson(type, toJson(type, value)),
      fromYaml(type, toYaml(type, value)),
    ]);
    const objects = [...new Set(objectsIn(value)), ...objectsIn([data, results])];
    assert.equal(new Set(objects).size, objects.length);
  },
);

property("law 5: no argument is mutated", samples(), ({ model: { type }, value }) => {
  const data = omitDefaults(type, value);
  const before = copy([value, data]);
  for (const [write] of Object.values(FORMATS)) write(type, value);
  changes(type, value);
  restoreDefaults(type, data);
  assertEqual(copy([value, data]), before);
});

property(
  "law 5: changing an object after passing it as a default changes nothing",
  samples(),
  ({ model, value }) => {
    if (value === undefined || /generate|document/.test(model.traits)) return;
    // An ignored field may hold what its union refuses, which is then no possible default.
    if (model.traits.includes("union") && model.traits.includes("lossy")) return;
    const passed = copy(value);
    const type = field(model.type, { default: passed });
    scribble(passed);
    scribble(type.default());
    assertSame(model, type.default(), value);
    assert(type.isDefaulted(value));
  },
);
