import assert from "node:assert/strict";
import * as fc from "fast-check";
import { applyOverrides, omitDefaults, overridesOf, restoreDefaults } from "@defaulted/defaulted";
import { EDITABLE, FORMATS } from "./support/formats.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { overridesModels } from "./support/random_layers.js";
import { styles } from "./support/random_texts.js";
import { isWritable, keyedModels, samplesOf } from "./support/random_types.js";
import { changeAt, copy, objectsIn, pathsIn } from "./support/random_values.js";
import { assertEqual, assertSame } from "./support/same.js";
import { aliased, dataFor, heldBy, SUBJECTS } from "./support/subjects.js";

const REFUSED = Symbol("refused");

function outcomeOf(call) {
  let value;
  return refusal(() => value = call()) ? REFUSED : value;
}

/**
 * An input with nothing in it is no layer, and `{}` is an empty one. Both have the overrides `{}`,
 * and they differ where the root's default does not cascade.
 */
function assertApplies({ type }, overrides, value) {
  if (overrides === REFUSED) return assert.equal(value, REFUSED);
  const isDefault = fc.stringify(value) === fc.stringify(type.default());
  const layers = isDefault && !Object.keys(overrides).length ? [] : [overrides];
  assertEqual(outcomeOf(() => applyOverrides(type, ...layers)), value);
}

/** What may be put in one place of an input: often nothing, and often what is bad there. */
const slips = fc.option(fc.tuple(fc.nat(), fc.constantFrom(null, {}, [], "", "x", -1)), {
  freq: 2,
});

function inputFor(format, { model: { type }, value }, style, slip) {
  const [place, junk] = slip ?? [];
  if (format.toPairs) {
    const pairs = format.toPairs(format.write(type, value, { keepDefaults: style.keepDefaults }));
    return format.fromPairs(pairs.map(([name, text], index) => [
      style.dice[0] % 2 ? aliased(name) : name,
      index !== place % pairs.length ? text : junk === "" ? junk : JSON.stringify(junk),
    ]));
  }
  const data = dataFor(format, type, value, style);
  const paths = pathsIn(data).slice(1);
  const slipsIn = slip && paths.length && !(junk === null && format.holds);
  const text = format.print(
    slipsIn ? changeAt(data, paths[place % paths.length], () => junk) : data,
    style,
  );
  // A key with nothing after it has rules of its own.
  return format === FORMATS.YAML && style.terminated ? text.replace(/: null$/gm, ":") : text;
}

for (const [name, format] of Object.entries(FORMATS)) {
  const samples = fc.oneof(heldBy(format, samplesOf(keyedModels())), SUBJECTS.overrides(format));
  property(
    `law 8: ${name} reads as the overrides that it sets, or neither way`,
    fc.tuple(samples, styles, slips).map(([sample, style, slip]) => ({
      model: sample.model.whole ?? sample.model,
      input: inputFor(format, sample, style, slip),
    })),
    ({ model, model: { type }, input }) =>
      assertApplies(
        model,
        outcomeOf(() => format.read(overridesOf(type), input)),
        outcomeOf(() => format.read(type, input)),
      ),
    { runs: 500 },
  );
}

const stacks = overridesModels().chain((model) =>
  fc.tuple(fc.constant(model), fc.array(model.values, { minLength: 1, maxLength: 4 }))
).filter(([model, layers]) => layers.every((layer) => isWritable(model, layer)));

property("law 8: each setting comes from the highest layer that sets it", stacks, (stack) => {
  const [{ type, whole, merge }, layers] = stack;
  // An ignored field may hold what its union refuses, which is then no possible override.
  if (whole.traits.includes("union") && whole.traits.includes("lossy")) return;
  const data = omitDefaults(type, layers.reduce(merge));
  const expected = outcomeOf(() => restoreDefaults(whole.type, data));
  let actual = outcomeOf(() => applyOverrides(whole.type, ...layers));
  // `data` has no ignored or skipped field, so it cannot tell that one lacks a required key.
  if (actual === REFUSED && whole.traits.includes("lossy")) {
    const written = layers.map((layer) => restoreDefaults(type, omitDefaults(type, layer)));
    actual = outcomeOf(() => applyOverrides(whole.type, ...written));
  }
  if (expected === REFUSED || actual === REFUSED) assert.equal(actual, expected);
  else assertSame(whole, actual, expected);
}, { runs: 1000 });

property("law 5: applyOverrides() changes no layer, and shares nothing", stacks, (stack) => {
  const [{ whole }, layers] = stack;
  const before = copy(layers);
  const results = [0, 1].map(() => outcomeOf(() => applyOverrides(whole.type, ...layers)));
  assertEqual(copy(layers), before);
  const objects = [...new Set(objectsIn(layers)), ...objectsIn(results)];
  assert.equal(new Set(objects).size, objects.length);
});

for (const [name, format] of Object.entries(EDITABLE)) {
  property(
    `law 8: ${name} that is updated with overrides reads as the defaults under those`,
    fc.tuple(SUBJECTS.overrides(format), styles),
    ([{ model: { type, whole }, value, other }, style]) => {
      const text = format.print(dataFor(format, type, other, style), style);
      const expected = outcomeOf(() => applyOverrides(whole.type, value));
      // A layer that has only skipped fields leaves a text with nothing in it, which is no layer.
      if (expected === REFUSED || !Object.keys(omitDefaults(type, value)).length) return;
      assertSame(whole, format.read(whole.type, format.update(type, text, value)), expected);
    },
    { runs: 150 },
  );
}
