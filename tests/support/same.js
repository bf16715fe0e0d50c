import assert from "node:assert/strict";
import { isPlain, mapValues } from "./random_values.js";

/** In Bun and Deno, `deepEqual` goes wrong on some Maps with objects as keys. Sets are safe. */
export function comparable(value) {
  if (Array.isArray(value)) return value.map(comparable);
  if (isPlain(value)) return mapValues(value, comparable);
  if (value instanceof Set) return new Set([...value].map(comparable));
  return value instanceof Map ? { "entries of a Map": comparable(new Set(value)) } : value;
}

export function assertEqual(actual, expected, ...message) {
  assert.deepEqual(comparable(actual), comparable(expected), ...message);
}

/** Asserts that two values of a random type are equal, up to the losses that it declares. */
export function assertSame(model, actual, expected) {
  assertEqual(model.essence(actual), model.essence(expected));
}
