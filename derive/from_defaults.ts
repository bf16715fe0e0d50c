import { IMPORT_IT, invalid, isSchema } from "../core/_definition.ts";
import { plain } from "../core/_plain.ts";
import type { Type } from "../core/type.ts";
import { copyDefault, Flaw } from "./_default.ts";
import { position } from "./_section.ts";

/**
 * Makes a type from a defaults object that you already have, such as a parsed `values.yaml`.
 *
 * Its non-empty objects become structs that keep unknown keys. Every position inside takes any
 * plain value in place of its default, as real override files demand: `null` over a section, a
 * number over `""`. An absent key counts as default.
 *
 * @example Reduce a full document to its overrides
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromDefaults, omitDefaults } from "@defaulted/defaulted";
 *
 * const Chart = fromDefaults({ replicas: 1, image: { name: "app", tag: "" } });
 *
 * assert.deepEqual(
 *   omitDefaults(Chart, { replicas: 1, image: { name: "app", tag: "2.0" } }),
 *   { image: { tag: "2.0" } },
 * );
 * ```
 *
 * @throws {TypeError} If the document holds anything but plain values.
 *
 * @__NO_SIDE_EFFECTS__
 */
export function fromDefaults<T>(document: T): Type<T> {
  if (isSchema(document)) invalid(IMPORT_IT);
  const anything = plain();
  try {
    return position(copyDefault(anything, document), anything) as Type<T>;
  } catch (error) {
    if (error instanceof Flaw) invalid(`fromDefaults() takes plain values only: ${error.message}`);
    throw error;
  }
}
