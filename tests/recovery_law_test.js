import assert from "node:assert/strict";
import * as fc from "fast-check";
import { omitDefaults, restoreDefaults } from "@defaulted/defaulted";
import { FORMATS } from "./support/formats.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { styles } from "./support/random_texts.js";
import { keyedModels, samplesOf } from "./support/random_types.js";
import { changeAt, isPlain, pathsIn } from "./support/random_values.js";
import { assertEqual } from "./support/same.js";
import { dataFor, heldBy, SUBJECTS } from "./support/subjects.js";

/** No random value has either. */
const JUNK = ["spoilt", -77.25];
const slips = fc.record({ place: fc.nat(), junk: fc.constantFrom(...JUNK), adds: fc.nat(3) });

function samplesFor(format, allows) {
  return fc.oneof(
    { weight: 3, arbitrary: heldBy(format, samplesOf(keyedModels(allows))) },
    SUBJECTS.overrides(format, allows),
  );
}

function recovering(read, type, input) {
  const issues = [];
  const value = read(type, input, { onIssue: (issue) => issues.push(issue) });
  return { value, issues };
}

function without(data, path) {
  const key = path.at(-1);
  return typeof key === "string"
    ? changeAt(data, path, () => undefined)
    : changeAt(data, path.slice(0, -1), (list) => list.toSpliced(key, 1));
}

const at = (data, path) => path.reduce((x, key) => x[key], data);

/** Samples whose data has junk at `path`, under a key of its own or a new one, and is refused. */
function spoiltData(format, allows) {
  return fc.tuple(samplesFor(format, allows), styles, slips).map(([sample, given, slip]) => {
    const { model, value } = sample;
    // An anchor would repeat the entry.
    const style = { ...given, linked: false };
    const sound = dataFor(format, model.type, value, style);
    const paths = pathsIn(sound);
    const place = paths[slip.place % paths.length];
    const adds = isPlain(at(sound, place)) && (!slip.adds || !place.length);
    if (!adds && !place.length) return;
    const data = changeAt(sound, place, (old) => adds ? { ...old, typo: slip.junk } : slip.junk);
    const print = (data) => format.print(data, style);
    const shown = `${fc.stringify(print(data))} as ${model.source}`;
    const path = adds ? [...place, "typo"] : place;
    return { model, data, path, print, [fc.toStringMethod]: () => shown };
  }).filter((input) =>
    input && !!refusal(() => format.read(input.model.type, input.print(input.data)))
  );
}

/** The path of the innermost entry along `path` that the data can be read without, if any. */
function entryToLose({ read }, { model, data, path, print }) {
  return path.map((_, up) => path.slice(0, path.length - up))
    .find((entry) => !refusal(() => read(model.type, print(without(data, entry)))));
}

function lawsOfData(name, format) {
  const { read } = format;
  property(
    `law 9: ${name} with one bad entry reads as without it, and reports it once`,
    spoiltData(format, { union: false }),
    (input) => {
      const { model: { type }, data, path, print } = input;
      const entry = entryToLose(format, input);
      if (!entry) return assert(refusal(() => recovering(read, type, print(data))));
      const { value, issues } = recovering(read, type, print(data));
      const rest = without(data, entry);
      // In TOML, that is a blank text, which is more than an empty root where no default cascades.
      const [reader, sound] = Object.keys(rest).length
        ? [read, print(rest)]
        : [restoreDefaults, {}];
      assertEqual(value, reader(type, sound));
      assert.deepEqual(issues.map((issue) => issue.path), [path]);
      const [thrown] = refusal(() => read(type, print(data))).issues;
      if (!thrown.message.startsWith("expected one key")) assert.deepEqual(issues, [thrown]);
    },
  );

  // Which entry is bad depends on which member was meant, and nothing tells that.
  property(
    `law 9: ${name} with a bad entry, in a union too, reads as a value of its type`,
    spoiltData(format),
    (input) => {
      const { model: { type }, data, print } = input;
      if (!entryToLose(format, input)) return;
      const { value, issues } = recovering(read, type, print(data));
      assert(issues.length > 0);
      const error = refusal(() => omitDefaults(type, value));
      if (error) assert.match(error.message, /would read back as/);
    },
    { runs: 100 },
  );
}

function lawsOfUpdates(name, format) {
  const { read, update } = format;
  const options = { onIssue() {} };
  const inputs = spoiltData(format).filter((input) => !!entryToLose(format, input));

  property(
    `law 9: ${name} with a bad entry, updated with what it holds, stays`,
    inputs,
    (input) => {
      const { model: { type, traits }, data, print } = input;
      const text = print(data);
      if (traits.includes("generate")) return;
      const error = refusal(() =>
        assert.equal(update(type, text, read(type, text, options), options), text)
      );
      // A union's map that has lost its only entry is written as `[]`, as an earlier list is.
      if (error) assert.match(error.message, /would read back as another value, of an earlier/);
    },
    { runs: 150 },
  );

  property(
    `law 9: an update of another setting in ${name} leaves a bad entry alone`,
    fc.tuple(
      spoiltData(format, { union: false }).filter((input) => !!entryToLose(format, input)),
      fc.nat(),
      fc.boolean(),
    ),
    ([input, place, prune]) => {
      const { model, model: { type }, data, print } = input;
      const entry = entryToLose(format, input);
      // The keys of the sections around the entry, as far as the first list.
      const others = pathsIn(data).filter((path) =>
        path.length && path.every((key) => typeof key === "string") &&
        path.slice(0, -1).every((key, depth) => key === entry[depth]) &&
        path.length <= entry.length && path.at(-1) !== entry[path.length - 1]
      );
      if (!others.length) return;
      const changed = without(data, others[place % others.length]);
      if (refusal(() => read(type, print(without(changed, entry))))) return;
      const value = read(type, print(changed), options);
      if (format.holds?.(type, value) === false) return;
      const updated = update(type, print(data), value, { ...options, prune });
      assertEqual(model.essence(read(type, updated, options)), model.essence(value));
      assert.match(updated, /spoilt|-77\.25|-7\.725e/);
    },
  );
}

function lawsOfPairs(name, format) {
  const { write, read, toPairs, fromPairs } = format;
  const inputs = fc.tuple(samplesFor(format, { union: false }), slips, fc.boolean())
    .map(([{ model, value }, { place, junk }, keepDefaults]) => {
      const pairs = toPairs(write(model.type, value, { keepDefaults }));
      const index = place % pairs.length;
      return pairs.length &&
        { model, pairs: pairs.with(index, [pairs[index][0], String(junk)]), index };
    })
    .filter((input) => input && !!refusal(() => read(input.model.type, fromPairs(input.pairs))));

  property(
    `law 9: ${name} with one bad text reads as without it, and reports it once`,
    inputs,
    ({ model: { type }, pairs, index }) => {
      const shorter = fromPairs(pairs.toSpliced(index, 1));
      // Without a key that is required, more than this one goes.
      if (refusal(() => read(type, shorter))) return;
      const { value, issues } = recovering(read, type, fromPairs(pairs));
      assertEqual(value, read(type, shorter));
      assert.deepEqual(issues, refusal(() => read(type, fromPairs(pairs))).issues);
      assert.equal(issues.length, 1);
    },
  );
}

for (const [name, format] of Object.entries(FORMATS)) {
  (format.toPairs ? lawsOfPairs : lawsOfData)(name, format);
  if (format.update) lawsOfUpdates(name, format);
}
