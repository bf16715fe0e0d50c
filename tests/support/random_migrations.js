// Old files of random types: some keys of their data are moved to where an earlier version had them.
import * as fc from "fast-check";
import { fields, tuple, withMigrations } from "@defaulted/defaulted";
import { styles } from "./random_texts.js";
import { keyedModels, samplesOf } from "./random_types.js";
import { changeAt, isPlain } from "./random_values.js";
import { dataFor, heldBy } from "./subjects.js";

function at(data, path) {
  return path.reduce((x, key) => isPlain(x) && Object.hasOwn(x, key) ? x[key] : undefined, data);
}

function withEntry(data = {}, [key, ...rest], entry) {
  return { ...data, [key]: rest.length ? withEntry(at(data, [key]), rest, entry) : entry };
}

const overlap = (a, b) => a.every((key, index) => index >= b.length || key === b[index]);

/** The places where the setting at `to` may have been. */
const HOMES = [
  (to, name) => [...to.slice(0, -1), name],
  (_, name) => [name],
  (_, name) => ["legacy", name],
  (to, name) => [...to.slice(0, -1), "legacy", "deep", name],
];

/**
 * Each gives the migrations that lead from the path `from` to `to`, and what the old file has at
 * those paths in place of `data`.
 */
const HISTORIES = {
  moved: ({ from, to, data }) => ({ migrations: [{ from, to }], old: data }),
  chained({ from, to, data }) {
    const between = ["between", from.at(-1)];
    return { migrations: [{ from, to: between }, { from: between, to }], old: data };
  },
  converted: ({ from, to, data, type }) => ({
    migrations: [{ from, to, type: tuple([type]), convert: ([value]) => value }],
    old: [data],
  }),
  outdone({ from, to, data }) {
    // An empty section sets nothing that could win.
    const old = isPlain(data) && !Object.keys(data).length ? data : "outdone";
    return { migrations: [{ from, to }], old, now: data };
  },
  retired: ({ from, data }) => ({ migrations: [{ from }], old: { a: 1 }, now: data }),
};

const steps = fc.record({
  place: fc.nat(),
  home: fc.nat(HOMES.length - 1),
  history: fc.constantFrom("moved", ...Object.keys(HISTORIES)),
});

function aged(type, current, steps) {
  // A flattened field has the path of its holder, and no key of its own.
  const paths = new Set(["[]"]);
  const settings = fields(type).filter(({ written }) =>
    !paths.has(JSON.stringify(written)) && paths.add(JSON.stringify(written)) &&
    at(current, written) !== undefined
  );
  const migrations = [];
  const taken = [];
  let old = current;
  for (const [index, { place, home, history }] of settings.length ? steps.entries() : []) {
    const { written: to, type } = settings[place % settings.length];
    if (taken.some((path) => overlap(path, to))) continue;
    taken.push(to);
    const from = HOMES[home](to, "former" + index);
    const past = HISTORIES[history]({ from, to, type, data: at(current, to) });
    old = withEntry(changeAt(old, to, () => past.now), from, past.old);
    migrations.push(...past.migrations);
  }
  return { migrations, old };
}

/**
 * A `model` and its `migrated` type, a `text` with old keys and the `current` one that says the
 * same, and another `value`.
 */
export function oldFiles(format) {
  const samples = heldBy(format, samplesOf(keyedModels()));
  return fc.tuple(samples, styles, fc.array(steps, { minLength: 1, maxLength: 3 }))
    .map(([{ model, value, other }, style, steps]) => {
      const data = dataFor(format, model.type, other, style);
      const { migrations, old } = aged(model.type, data, steps);
      const text = format.print(old, style);
      const moves = migrations.map((
        { from, to, type },
      ) => [from, to, ...type ? ["converted"] : []]);
      return migrations.length > 0 && {
        model,
        migrated: withMigrations(model.type, migrations),
        text,
        current: format.print(data, style),
        value,
        [fc.toStringMethod]: () => fc.stringify({ text, moves, model, value }),
      };
    }).filter(Boolean);
}
