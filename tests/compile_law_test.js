import * as fc from "fast-check";
import { changes, compile, omitDefaults, restoreDefaults, toJson } from "@defaulted/defaulted";
import { EDITABLE, FORMATS } from "./support/formats.js";
import { property } from "./support/property.js";
import { changeAt, isPlain, json, key, pathsIn } from "./support/random_values.js";
import { assertEqual } from "./support/same.js";
import { SUBJECTS } from "./support/subjects.js";

const junk = fc.oneof(
  json,
  fc.constantFrom(
    undefined,
    NaN,
    -0,
    1n,
    new Date(NaN),
    new Map(),
    [undefined],
    Object.create(null),
  ),
);
const damages = fc.tuple(
  fc.nat(),
  fc.option(fc.oneof(key, fc.constantFrom("old0", "old1", "pin0"))),
  junk,
);

/** Puts junk in one place, or adds a key to it. */
function damaged(data, [place, extraKey, junk]) {
  const paths = pathsIn(data);
  return changeAt(
    data,
    paths[place % paths.length],
    (old) => extraKey !== null && isPlain(old) ? { ...old, [extraKey]: junk } : junk,
  );
}

function outcomeOf(call, type) {
  try {
    const result = call(type);
    // The printed form shows the order of keys too.
    return { result, printed: fc.stringify(result) };
  } catch ({ name, message, issues }) {
    return { name, message, issues };
  }
}

function assertAlike(type, calls) {
  const compiled = compile(type);
  for (const call of calls) {
    assertEqual(outcomeOf(call, compiled), outcomeOf(call, type), String(call));
  }
}

function usesOfValue(value) {
  return [
    (type) => type.isDefaulted(value),
    (type) => changes(type, value),
    (type) => toJson(type, value, { keepDefaults: true }),
    ...Object.values(FORMATS).map(({ write }) => (type) => write(type, value)),
    ...Object.values(EDITABLE).map(({ update }) => (type) => update(type, "", value)),
  ];
}

function usesOfData(data) {
  const recovering = (type) => {
    const issues = [];
    return [restoreDefaults(type, data, { onIssue: (issue) => issues.push(issue) }), issues];
  };
  const strict = [undefined, "ignore", "reject"].map((unknownKeys) => (type) =>
    restoreDefaults(type, data, { unknownKeys })
  );
  return [...strict, recovering];
}

for (const [subject, samplesFor] of Object.entries(SUBJECTS)) {
  property(
    `law 7: a compiled type gives the same results for ${subject}`,
    samplesFor(),
    ({ model: { type }, value }) => {
      assertAlike(type, [
        (type) => type.default(),
        ...Object.values(FORMATS).map(({ read, write }) => (type) =>
          read(type, write(type, value))
        ),
        ...usesOfValue(value),
        ...usesOfData(omitDefaults(type, value)),
      ]);
    },
  );

  property(
    `law 7: a compiled type treats damaged ${subject} alike`,
    fc.tuple(samplesFor(), damages),
    ([{ model, value }, damage]) => {
      assertAlike(model.type, usesOfValue(damaged(value, damage)));
    },
  );

  property(
    `law 7: a compiled type treats the damaged data of ${subject} alike`,
    fc.tuple(samplesFor(), damages, fc.boolean()),
    ([{ model, value }, damage, keepDefaults]) => {
      assertAlike(
        model.type,
        usesOfData(damaged(omitDefaults(model.type, value, { keepDefaults }), damage)),
      );
    },
  );
}
