import { lazy, NotDefinedYet } from "../alloc/lazy.ts";
import { asImpl, flawed } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import type { Type } from "../core/type.ts";
import { checkOptions, decorate, type Decorated, type Options, placement } from "./_attributes.ts";
import { cascade } from "./_cascade.ts";
import { copier, Flaw, withDefault } from "./_default.ts";
import { snapshot } from "./_snapshot.ts";

/** Options for {@linkcode field}. */
export interface FieldOptions<T> {
  /**
   * The field is default when it equals this, and a missing key restores a copy of it. On a struct
   * it cascades: it becomes the default of each field inside.
   */
  default?: T;
  /** The field is default when this says so. A missing key restores the field's default. */
  with?: (value: T) => boolean;
  /** Always default, so never written. It is read when the input has it. */
  ignore?: boolean;
  /** Written whenever its struct is, and an error when missing from a struct that is read. */
  required?: boolean;
  /** Written whenever its struct is, but may be missing on read. For a version number. */
  always?: boolean;
  /** Makes an id or a timestamp for `default()` and for a missing key. Never default. */
  generate?: () => T;
  /** With `false`, `default` stands for a missing key alone: a present struct uses its own. */
  cascade?: boolean;
  /** The key in the written form. */
  rename?: string;
  /** Other keys that are read as this one. */
  alias?: readonly string[];
  /** Writes a struct's fields, or a record's entries, among those of the struct that holds it. */
  flatten?: boolean;
}

/**
 * Gives a type a default or other attributes, for use as a field or on its own.
 *
 * @example A default on a struct cascades
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field, fromJson } from "@defaulted/defaulted";
 *
 * const Server = defineStruct({ host: "", port: 80 });
 * const Config = defineStruct({ tls: field(Server, { default: { host: "", port: 443 } }) });
 *
 * assert.deepEqual(fromJson(Config, '{"tls":{"host":"a"}}'), { tls: { host: "a", port: 443 } });
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function field<T>(type: Type<T>, options: FieldOptions<NoInfer<T>>): Type<T> {
  const inner: Decorated = asImpl(type);
  const base = inner.base ?? inner;
  // `default: undefined` means absent where that is a value, and no option elsewhere.
  const given = Object.entries(options).filter(([name, value]) =>
    value !== undefined || name === "default" && base.kind === "optional"
  );
  const all: Options & { default?: unknown } = { ...inner.options, ...Object.fromEntries(given) };
  const { default: _, ...attributes } = all;

  function build(value: unknown): Impl {
    const rebased = !("default" in all)
      ? base
      : (attributes.cascade === false ? withDefault : cascade)(base, copier(base, value)());
    if (attributes.with && !attributes.with(rebased.default())) {
      throw new Flaw('"with" rejects the field\'s own default; give a "default" that it accepts');
    }
    return decorate(rebased, attributes);
  }

  return unlessFlawed(() => {
    if (base.kind === "flawed") return base;
    checkOptions(all);
    try {
      return build(all.default);
    } catch (error) {
      if (!(error instanceof NotDefinedYet)) throw error;
      const value = snapshot(all.default);
      return { ...lazy(() => unlessFlawed(() => build(value))) as Impl, ...placement(attributes) };
    }
  }) as Type<T>;
}

function unlessFlawed(build: () => Impl): Impl {
  try {
    return build();
  } catch (error) {
    if (error instanceof Flaw) return flawed(error.message);
    throw error;
  }
}
