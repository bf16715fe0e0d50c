import process from "node:process";
import { test } from "node:test";
import * as fc from "fast-check";
import { isPermitted } from "./mod.js";

function setting(name, fallback) {
  return Number(isPermitted("env") && process.env[name] || fallback);
}

/** A property test with a fixed seed. `SEED` picks another, and `EFFORT` multiplies the runs. */
export function property(name, arbitrary, check, { runs = 300, ...options } = {}) {
  test(name, options, () =>
    fc.assert(fc.property(arbitrary, (input) => void check(input)), {
      seed: setting("SEED", 1),
      numRuns: runs * setting("EFFORT", 1),
      includeErrorInReport: true,
    }));
}
