import { inspect, isDeepStrictEqual } from "node:util";
import { copy, isPlain } from "../../../tests/support/random_values.js";
import { comparable } from "../../../tests/support/same.js";

const show = (value) => inspect(value, { depth: null, breakLength: Infinity, compact: true });
const isSame = (a, b) => isDeepStrictEqual(comparable(copy(a)), comparable(copy(b)));

/**
 * Where a refinement failed anywhere, 0.1.0 left out what only the schema library knew: some
 * defaults, and the `trim()`, `toLowerCase()` and `catch("caught")` of the random schemas. A
 * store of 0.2.0 did so with Effect's defaults. The checkout may add those, and nothing else.
 */
function isCorrection(actual, released) {
  // 0.1.0 also took the value of a `catch` for the default of an optional key.
  if (actual === "caught" || actual === undefined && released === "caught") return true;
  if (typeof released === "string") {
    return [released, released.trim(), released.toLowerCase()].includes(actual);
  }
  const areLists = Array.isArray(released) && Array.isArray(actual) &&
    actual.length === released.length;
  if (!areLists && !(isPlain(released) && isPlain(actual))) return isSame(actual, released);
  return Object.keys(released).every((key) => isCorrection(actual[key], released[key]));
}

/** How what the checkout has read differs from what the release did, if it does. */
export function difference(actual, released, written, { mayBeCorrected }) {
  // A release may misread its own text: 0.2.0 read the 0 of a zod union as "0", if it broke a bound.
  if (isSame(actual, written)) return;
  if (isSame(actual, released) || mayBeCorrected && isCorrection(actual, released)) return;
  return `the release read   ${show(released)}\nthe checkout reads ${show(actual)}`;
}
