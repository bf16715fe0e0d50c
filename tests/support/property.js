import process from "node:process";
import { test } from "node:test";
import * as fc from "fast-check";
import { isPermitted } from "./mod.js";
import { withStore } from "./stores.js";

function setting(name, fallback) {
  return Number(isPermitted("env") && process.env[name] || fallback);
}

function parameters(runs) {
  const numRuns = runs * setting("EFFORT", 1);
  return { seed: setting("SEED", 1), numRuns, includeErrorInReport: true };
}

/** A property test with a fixed seed. `SEED` picks another, and `EFFORT` multiplies the runs. */
export function property(name, arbitrary, check, { runs = 300, ...options } = {}) {
  const holds = fc.property(arbitrary, (input) => void check(input));
  test(name, options, () => fc.assert(holds, parameters(runs)));
}

/** The same, for a `check` that returns a promise. The two stores take turns in its runs. */
export function asyncProperty(name, arbitrary, check, { runs = 300, ...options } = {}) {
  const holds = fc.asyncProperty(
    arbitrary,
    fc.boolean(),
    async (input, isSync) => void await withStore(isSync, () => check(input)),
  );
  test(name, options, () => fc.assert(holds, parameters(runs)));
}
