import { expected } from "../core/_context.ts";
import { Flaw, IMPORT_IT, invalid, isSchema } from "../core/_definition.ts";
import { equal, equalPlain } from "../core/_equal.ts";
import type { Behaviour, Impl, Struct, Writing } from "../core/_impl.ts";
import { type Dict, isPlain, keysOf, put } from "../core/_objects.ts";
import { plain } from "../core/_plain.ts";
import { type Step, write, writeOrOmit } from "../core/_walk.ts";
import type { Type } from "../core/type.ts";
import { copyDefault, defaultingTo } from "./_default.ts";
import { struct } from "./_struct.ts";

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

/**
 * The type of one value in a defaults object. Its default is `value`, and it accepts `anything`.
 */
function position(value: unknown, anything: Impl): Impl {
  const rebase = (value: unknown): Impl => position(value, anything);
  const keys = isPlain(value) ? keysOf(value) : [];
  if (!isPlain(value) || !keys.length) {
    const { encode, decode } = anything;
    const defaults = Object(value) === value
      ? { preset: undefined, ...plainDefault(copyDefault(anything, value)) }
      : defaultingTo(anything, value);
    return {
      kind: "position",
      anything,
      rebase,
      copy: (value, context, copy) => copy(anything, value, context),
      ...defaults,
      encode,
      decode,
    };
  }

  const fields = keys.map((key) => ({ key, name: key, type: rebase(value[key]), lenient: true }));
  return section(struct(fields, "keep", anything), anything);
}

/**
 * A type that treats an object as the struct `inner`, and any other value, such as `null`, as
 * `anything`.
 */
export function section(inner: Struct, anything: Impl): Impl {
  // Only the root must be an object: a file that holds just `3` is broken, and overrides nothing.
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    if (isPlain(value)) return step(inner, value, context);
    if (!context.path.length) return expected(context, "an object", value);
    return anything.encode(value, context);
  };

  return {
    kind: "section",
    struct: inner,
    anything,
    rebase: (value) => position(value, anything),
    copy: (value, context, copy) => copy(isPlain(value) ? inner : anything, value, context),
    default: inner.default,
    isDefaulted: (value) => isPlain(value) && inner.isDefaulted(value),
    equals: (a, b) => isPlain(a) && isPlain(b) ? equal(inner, a, b) : equalPlain(a, b),
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
    decode: (data, context) =>
      (isPlain(data) || !context.path.length ? inner : anything).decode(data, context),
  };
}

function copyPlain(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyPlain);
  const copy = {};
  for (const key of Object.keys(value)) put(copy, key, copyPlain((value as Dict)[key]));
  return copy;
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && !value.length;
}

function isEmptyObject(value: unknown): boolean {
  if (!isPlain(value)) return false;
  for (const key in value) {
    if (value[key] !== undefined && Object.hasOwn(value, key)) return false;
  }
  return true;
}

/**
 * The members that make `kept`, a list or object that nobody else holds, the default. A defaults
 * object has hundreds of these, mostly empty. They are already checked, so they are copied without
 * a type.
 */
function plainDefault(kept: unknown): Pick<Behaviour, "default" | "isDefaulted"> {
  if (isEmptyList(kept)) return { default: () => [], isDefaulted: isEmptyList };
  if (isEmptyObject(kept)) return { default: () => ({}), isDefaulted: isEmptyObject };
  return { default: () => copyPlain(kept), isDefaulted: (value) => equalPlain(value, kept) };
}
