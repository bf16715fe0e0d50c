import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as YAML from "./support/yaml.js";
import { changes, field, omitDefaults, restoreDefaults, toJson } from "@defaulted/defaulted";
import { toYaml } from "@defaulted/defaulted/serde-yaml";
import { FORMATS, holding } from "./support/formats.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { samples } from "./support/random_types.js";
import { changeAt, copy, objectsIn, pathsIn, scribble } from "./support/random_values.js";
import { assertEqual, assertSame, comparable } from "./support/same.js";
import { SUBJECTS } from "./support/subjects.js";

/** Asserts that, with a part of its input gone, `read` fails or gives another value. */
function assertLoses(model, value, read, part) {
  refusal(() => {
    const [shorter, whole] = [read(), value].map((x) => comparable(model.essence(x)));
    assert.notDeepEqual(shorter, whole, `${part} could be left out`);
  });
}

function assertNeedsEachKey({ write, parse }, { model, value }) {
  const data = parse(write(model.type, value));
  for (const path of pathsIn(data)) {
    if (typeof path.at(-1) !== "string" || path.at(-1).startsWith("pin")) continue;
    // A key that leads to a generated field is written for its sake.
    if (fc.stringify(path.reduce((x, key) => x[key], data)).includes('"id"')) continue;
    const shorter = changeAt(data, path, () => undefined);
    assertLoses(model, value, () => restoreDefaults(model.type, shorter), path.join("."));
  }
}

function assertNeedsEachPair({ write, read, toPairs, fromPairs }, { model, value }) {
  const pairs = toPairs(write(model.type, value));
  pairs.forEach(([name, text], index) => {
    // An enum's tag is a value under `type` or `kind`, or else the name of a variant.
    if (/(^|[._])(pin|(type|kind|with.?fields|newtype|)$)/i.test(name)) return;
    if (text.includes('"id"')) return;
    assertLoses(model, value, () => read(model.type, fromPairs(pairs.toSpliced(index, 1))), name);
  });
}

for (const [subject, samplesFor] of Object.entries(SUBJECTS)) {
  property(`law 1: the default of ${subject} is defaulted`, samplesFor(), ({ model }) => {
    assert(model.type.isDefaulted(model.type.default()) || model.traits.includes("generate"));
  });

  for (const [name, format] of Object.entries(FORMATS)) {
    const { write, read } = format;
    property(
      `law 2: ${subject} written as ${name} read back equal`,
      samplesFor(format),
      ({ model, value }) => {
        const roundTrip = (options) =>
          assertSame(model, read(model.type, write(model.type, value, options)), value);
        roundTrip();
        const error = refusal(() => roundTrip({ keepDefaults: true }));
        // A default may have a null inside a list.
        if (error) assert.match(error.message, /TOML has no null/);
      },
    );

    property(
      `law 3: nothing could be left out of ${subject} written as ${name}`,
      samplesFor(format, { union: false }),
      (sample) => (format.toPairs ? assertNeedsEachPair : assertNeedsEachKey)(format, sample),
    );
  }

  property(
    `law 4: changes() of ${subject} is empty exactly when they are defaulted`,
    samplesFor(),
    ({ model: { type }, value }) => {
      assert.equal(changes(type, value).length === 0, type.isDefaulted(value));
    },
  );

  property(
    `law 5: defaults, changes and reads of ${subject} share no object`,
    samplesFor(),
    ({ model: { type }, value }) => {
      const data = omitDefaults(type, value);
      const written = holding(type, value).map(({ read, write }) => [read, write(type, value)]);
      const results = [0, 1].flatMap(() => [
        type.default(),
        changes(type, value).map((change) => change.default),
        restoreDefaults(type, data),
        ...written.map(([read, text]) => read(type, text)),
      ]);
      const objects = [...new Set(objectsIn(value)), ...objectsIn([data, results])];
      assert.equal(new Set(objects).size, objects.length);
    },
  );

  property(`law 5: no use of ${subject} mutates an argument`, samplesFor(), ({ model, value }) => {
    const { type } = model;
    const data = omitDefaults(type, value);
    const before = copy([value, data]);
    for (const { write } of holding(type, value)) write(type, value);
    changes(type, value);
    restoreDefaults(type, data);
    assertEqual(copy([value, data]), before);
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
