// What the laws are about: random types, and the overrides of random types.
import { omitDefaults } from "@defaulted/defaulted";
import { overridesModels } from "./random_layers.js";
import { keyedModels, models, samplesOf } from "./random_types.js";
import { isPlain, mapValues } from "./random_values.js";

/** Those of `samples` whose values `format` can hold. */
export function heldBy({ holds = () => true }, samples) {
  return samples.filter(({ model: { type }, value, other }) =>
    holds(type, value) && holds(type, other)
  );
}

/**
 * Each gives samples, which a `format` can hold if one is given. Few random types are tables, so
 * they are put under a key for a format that is choosy.
 */
export const SUBJECTS = {
  values: (format = {}, allows) =>
    heldBy(format, samplesOf((format.holds ? keyedModels : models)(allows))),
  overrides: (format = {}, allows) => heldBy(format, samplesOf(overridesModels(allows))),
};

/** `text` with the random types' aliases for their own spellings, in a key, a name or a value. */
export function aliased(text) {
  return text.replace(/re\\?"named\\?\.(?=\d)/g, "old").replace(/RE_NAMED_(?=\d)/g, "OLD");
}

function withAliases(data) {
  if (Array.isArray(data)) return data.map(withAliases);
  if (!isPlain(data)) return data;
  return Object.fromEntries(
    Object.entries(mapValues(data, withAliases)).map(([key, child]) => [aliased(key), child]),
  );
}

/** The plain data of `value` as a person of that `style` gives it, for the `print` of `format`. */
export function dataFor({ holds }, type, value, style) {
  // TOML has no null for the defaults that are that.
  const whole = omitDefaults(type, value, { keepDefaults: style.keepDefaults });
  const data = holds && /null/.test(JSON.stringify(whole)) ? omitDefaults(type, value) : whole;
  return style.dice[0] % 2 ? withAliases(data) : data;
}
