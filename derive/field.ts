import type { NotDefinedYet } from "../alloc/lazy.ts";
import { Flaw, flawed, invalid, isType } from "../core/_definition.ts";
import type { FieldRules, Impl } from "../core/_impl.ts";
import { type Dict, isObject } from "../core/_objects.ts";
import type { BareValue } from "../core/_scalar.ts";
import type { Given, Type } from "../core/type.ts";
import { type Check, decorate, fieldType, isCheck } from "./_attributes.ts";
import { cascade } from "./_cascade.ts";
import { declaredType } from "./_declare.ts";
import { copyDefault, withDefault } from "./_default.ts";
import { flattened } from "./_flatten.ts";
import type { ValueOf } from "./struct.ts";

/** Options for {@linkcode field}. */
export interface FieldOptions<T> {
  /**
   * The field is default when it equals this, and a missing key restores a copy of it. On a struct
   * it cascades: it becomes the default of each field inside.
   */
  default?: Given<T>;
  /** What the field is for. Shown by `fields`, in templates and in `toJsonSchema`. */
  description?: string;
  /** Any object of your own, such as a label and bounds for a form. `fields` hands it on. */
  meta?: object;
  /**
   * The whole name of its environment variable, with no prefix added, in place of the derived one.
   * Of several names, the first that is set counts. On a struct, `"PG"` gives `PG_HOST`.
   */
  env?: string | readonly string[];
  /**
   * `redact` masks it and all inside it, templates and `toJsonSchema` leave out its default, and a
   * store never copies it from one layer to another.
   */
  secret?: boolean;
  /**
   * Refuses a value, on read and on write: a function that returns a message for a bad one, or a
   * synchronous Standard Schema, whose verdict alone is used. It is never asked about the default.
   */
  check?: Check<T>;
  /** The field is default when this says so. A missing key restores the field's default. */
  with?: (value: T) => boolean;
  /** Always default, so never written. It is read when the input has it. */
  ignore?: boolean;
  /** Never written and never read: in the input, its key is an unknown one. */
  skip?: boolean;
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
 * Gives a type a default or other attributes, for use as a field or on its own. As in a struct, a
 * bare string, number, boolean or bigint stands for its type with that default.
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
export function field<T = never, First = unknown>(
  type: First & (Type<T> | BareValue),
  options: FieldOptions<NoInfer<T | Widened<First>>>,
): NoInfer<Type<T | Widened<First>>> {
  if (!isObject(options) || isType(options)) {
    invalid("field() takes options second; for a default, write field(type, { default: value })");
  }
  return fieldOf(declaredType(type), options) as never;
}

/** `number` for `80`, `string` for `"a"` and so on, and `never` if `First` is not a primitive. */
export type Widened<First> = First extends BareValue ? ValueOf<First> : never;

function fieldOf(type: Impl, options: Dict): Impl {
  const base = type.kind === "field" ? type.base : type;
  if (base.kind === "flawed") return base;
  // `default: undefined` is a real default for an `optional` type. Any other `undefined` option is
  // dropped.
  const given = Object.fromEntries(
    Object.entries(options).filter(([name, value]) =>
      value !== undefined || name === "default" && isOptional(base)
    ),
  );

  function build(rules: FieldRules, value: unknown): Impl {
    const rebase = rules.cascade === false ? withDefault : cascade;
    const rebased = "default" in given ? rebase(base, copyDefault(base, value)) : base;
    if (rules.with && !rules.with(rebased.default())) {
      throw new Flaw('"with" rejects the field\'s own default; give a "default" that it accepts');
    }
    return decorate(rebased, rules);
  }

  return unlessFlawed(() => {
    const rules = rulesFrom(given, type.kind === "field" ? type.options : undefined);
    try {
      return build(rules, given.default);
    } catch (error) {
      const { postpone } = Object(error) as Partial<NotDefinedYet>;
      if (!postpone) throw error;
      const [inner, base] = postpone(
        given.default,
        (value) => unlessFlawed(() => build(rules, value)),
      );
      return fieldType(inner, base, rules);
    }
  });
}

function isOptional(type: Impl): boolean {
  return type.kind === "whole" ? isOptional(type.inner) : type.kind === "optional";
}

function unlessFlawed(build: () => Impl): Impl {
  try {
    return build();
  } catch (error) {
    if (error instanceof Flaw) return flawed(error.message);
    throw error;
  }
}

/** What the option `name` must be, such as "a function", or `false` if `value` is valid for it. */
function wantedFor(name: string, value: unknown): string | false {
  switch (name) {
    case "default":
      return false;
    case "with":
    case "generate":
      return typeof value !== "function" && "a function";
    case "check":
      return !isCheck(value) && "a function or a Standard Schema";
    case "rename":
    case "description":
      return typeof value !== "string" && "a string";
    case "alias":
      return !isListOfStrings(value) && "a list of keys";
    case "env":
      return !(isListOfStrings(value) ? value.length : typeof value === "string") &&
        "a name or a list of names";
    case "meta":
      return !isObject(value) && "an object";
    case "secret":
    case "ignore":
    case "skip":
    case "required":
    case "always":
    case "cascade":
    case "flatten":
      return typeof value !== "boolean" && "a boolean";
  }
  throw new Flaw(
    `there is no option "${name}"; remove it, or write field(type, { default: value })`,
  );
}

function isListOfStrings(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

const CONFLICTS = {
  ignore: ["required", "always", "with"],
  skip: ["required", "always", "with", "flatten"],
  generate: ["default", "with", "ignore"],
  flatten: ["with", "ignore", "required", "always", "generate", "cascade", "rename", "alias"],
};

/**
 * Checks the `given` options, and merges them over the `earlier` ones of `field(field(...), ...)`.
 */
function rulesFrom(given: Dict, earlier?: FieldRules): FieldRules {
  for (const [name, value] of Object.entries(given)) {
    const wanted = wantedFor(name, value);
    if (wanted) throw new Flaw(`"${name}" must be ${wanted}`);
  }
  if (typeof given.default === "function") {
    throw new Flaw('"default" takes a value, which is copied; for a function, use "generate"');
  }

  const all: Dict = { ...earlier, ...given };
  const isOn = (name: string): boolean => {
    if (name === "default") return name in all;
    return name === "cascade" ? all.cascade === false : all[name] === "" || !!all[name];
  };
  for (const [name, others] of Object.entries(CONFLICTS)) {
    const other = isOn(name) && others.find(isOn);
    if (other) throw new Flaw(`"${name}" cannot go with "${other}"; remove one of them`);
  }

  const { default: _, ...rules } = all;
  if (rules.alias) rules.alias = [...rules.alias as string[]];
  if (rules.flatten) rules.flatten = flattened;
  // An outer `secret: false` does not expose a secret.
  if (earlier?.secret) rules.secret = true;
  return rules;
}
