// A library makes new objects of ours. An update has to know them as the entries that they were.
import { MAX_DEPTH } from "../../../core/_context.ts";
import { get, groupBy, isPlain } from "../../../core/_objects.ts";
import { inheritDeeply, inheritOrigin } from "../../../core/_origins.ts";
import { inheritInputs } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { identityOf } from "./_content.ts";

/** For each item of `to`, the one of `from` that it was made of. A transform may sort or filter. */
export function sourcesOf(from: unknown[], to: unknown[]): unknown[] {
  const byContent = groupBy(from.toReversed(), identityOf);
  const twins = to.map((item) => byContent.get(identityOf(item))?.pop());
  const keepsOrder = from.length === to.length &&
    twins.every((twin, index) => twin === undefined || twin === from[index]);
  return keepsOrder ? from : twins;
}

/** Returns `to`, having made it and the objects in it the entries that those of `from` are. */
export function withOrigins(from: unknown, to: unknown, depth = 0): unknown {
  if (from === to || Object(from) !== from || depth > MAX_DEPTH) return to;
  inheritOrigin(from, to);
  if (Array.isArray(from) && Array.isArray(to) && from.some((item) => Object(item) === item)) {
    sourcesOf(from, to).forEach((source, index) => withOrigins(source, to[index], depth + 1));
  } else if (isPlain(from) && isPlain(to)) {
    for (const key of Object.keys(to)) withOrigins(get(from, key), to[key], depth + 1);
  }
  return to;
}

/** A deep copy, in which each object keeps the inputs of its one-way transforms. */
export function copyOf(value: unknown): unknown {
  return inheritDeeply(value, snapshot(value), inheritInputs);
}
