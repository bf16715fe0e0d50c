import assert from "node:assert/strict";
import * as fc from "fast-check";
import { array, defineStruct, number, record } from "@defaulted/defaulted";
import {
  fromSearchParams,
  toSearchParams,
  updateSearchParams,
} from "@defaulted/defaulted/serde-url";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { text } from "./support/random_values.js";
import { assertSame } from "./support/same.js";
import { aliased, SUBJECTS } from "./support/subjects.js";

/** A name as a form spells it: `a[b][0]` for `a.b.0`. */
function inBrackets(name) {
  return /[\\\]]/.test(name) ? name : name.replace(/\.([^.]+)/g, "[$1]");
}

const isOthers = ([name]) => name.startsWith("utm");

/** A sample with the parameters of its `other` value, in some style, among those of others. */
function queries(samples) {
  const style = fc.record({
    keepDefaults: fc.boolean(),
    respell: fc.constantFrom((name) => name, aliased, inBrackets),
    others: fc.array(fc.tuple(fc.nat(), fc.constantFrom("utm", "utm[a]", "utm.b"), text)),
  });
  return fc.tuple(samples, style).map(([sample, { keepDefaults, respell, others }]) => {
    const { model: { type }, other } = sample;
    const pairs = [...toSearchParams(type, other, { keepDefaults })]
      .map(([name, text]) => [respell(name), text]);
    // In a record, or a struct that keeps unknown keys, every parameter is the type's own.
    const takesAll = [other, sample.value].some((value) => {
      let read;
      const params = [...toSearchParams(type, value), ["utm", "1"]];
      return refusal(() => read = fromSearchParams(type, new URLSearchParams(params))) ||
        fc.stringify(read).includes("utm") || sample.model.source.includes('"other"');
    });
    for (const [at, ...pair] of takesAll ? [] : others) {
      pairs.splice(at % (pairs.length + 1), 0, pair);
    }
    return { ...sample, query: String(new URLSearchParams(pairs)) };
  });
}

const pairsIn = (query) => [...new URLSearchParams(query)];

for (const [subject, samplesFor] of Object.entries(SUBJECTS)) {
  property(
    `law 6: a URL updated with ${subject} reads as them, and keeps the parameters of others`,
    queries(samplesFor()),
    ({ model, query, value }) => {
      for (const prune of [false, true]) {
        const params = updateSearchParams(model.type, query, value, { prune });
        assertSame(model, fromSearchParams(model.type, params), value);
        assert.deepEqual([...params].filter(isOthers), pairsIn(query).filter(isOthers));
      }
    },
    { runs: 600 },
  );

  property(
    `law 6: a URL updated with the ${subject} that it holds stays as it is`,
    queries(samplesFor()),
    ({ model, query, other }) => {
      const value = fromSearchParams(model.type, query);
      assertSame(model, value, other);
      assert.equal(String(updateSearchParams(model.type, query, value)), query);
    },
  );

  property(
    `law 6: an empty URL updated with ${subject} has what toSearchParams() writes`,
    samplesFor(),
    ({ model: { type }, value }) => {
      if (type.isDefaulted(value)) return;
      const [updated, written] = [updateSearchParams(type, "", value), toSearchParams(type, value)];
      assert.deepEqual([...updated].sort(), [...written].sort());
    },
  );

  property(
    `law 9: a bad parameter in a URL stays until the ${subject} change, and hinders no update`,
    fc.tuple(samplesFor(), fc.nat(), fc.constantFrom("bad", "", "[1,", "{}")),
    ([{ model, value }, at, bad]) => {
      const pairs = [...toSearchParams(model.type, value)];
      if (!pairs.length || model.traits.includes("generate")) return;
      pairs[at % pairs.length][1] = bad;
      const params = new URLSearchParams(pairs);
      const options = { onIssue() {} };
      let read;
      const isUsable = () =>
        toSearchParams(model.type, read = fromSearchParams(model.type, params, options));
      if (refusal(isUsable)) return;
      assert.equal(String(updateSearchParams(model.type, params, read, options)), String(params));
      const error = refusal(() => {
        const updated = updateSearchParams(model.type, params, value, options);
        assertSame(model, fromSearchParams(model.type, updated, options), value);
      });
      // A bad tag that is read as the `other` variant makes the keys beside it undeclared.
      if (error) assert.match(error.message, /cannot tell which entry/);
    },
    { runs: 600 },
  );
}

const fields = { name: "", n: number() };
const jobsOf = (Step) => defineStruct({ steps: array(Step), byName: record(Step) });
const Partial = jobsOf(defineStruct(fields, { unknownKeys: "ignore" }));
const Full = jobsOf(defineStruct({ ...fields, run: "" }));

const steps = fc.array(
  fc.record({
    name: fc.constantFrom("", "a", "b"),
    n: fc.nat(1),
    run: fc.constantFrom("", "x", "y", "z"),
  }),
  { maxLength: 4 },
);

/** Each takes the value, and two numbers to choose by. */
const EDITS = {
  remove: ({ steps }, i) => steps.splice(i % 4, 1),
  move: ({ steps }, i, j) => steps.splice(j % 4, 0, ...steps.splice(i % 4, 1)),
  change: ({ steps }, i, j) => Object.assign(steps[i % 4] ?? {}, { name: "changed" + j }),
  rename({ byName }, i, j) {
    const [from, to] = [`k${i % 4}`, `new${j}`];
    if (byName[from]) byName[to] = byName[from];
    delete byName[from];
  },
  enlist({ steps, byName }, i) {
    if (byName[`k${i % 4}`]) steps.push(byName[`k${i % 4}`]);
    delete byName[`k${i % 4}`];
  },
};

property(
  "law 10: the undeclared parameters of an object that was read go where it goes",
  fc.tuple(
    steps,
    steps,
    fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(), fc.nat())),
  ),
  ([steps, named, edits]) => {
    const byName = Object.fromEntries(named.map((step, index) => [`k${index}`, step]));
    const query = toSearchParams(Full, { steps, byName });
    const [partial, full] = [Partial, Full].map((type) => {
      const value = fromSearchParams(type, query);
      for (const [name, i, j] of edits) EDITS[name](value, i, j);
      return value;
    });
    assert.deepEqual(fromSearchParams(Full, updateSearchParams(Partial, query, partial)), full);
  },
);
