// Turns the object that a user passes to `defineStruct` or `defineEnum` into fields with written
// names.
import { asImpl, checkChoice, IMPORT_IT, invalid, isSchema, isType } from "../core/_definition.ts";
import type { Field, Impl, UnknownKeys } from "../core/_impl.ts";
import { type Dict, isPlain } from "../core/_objects.ts";
import { isBareValue, scalar } from "../core/_scalar.ts";
import { basicStruct, struct } from "./_struct.ts";

/**
 * Returns `declared` if it is a type. For a primitive such as `80`, returns a type with that
 * default.
 */
export function declaredType(declared: unknown, key?: string): Impl {
  return isBareValue(declared) ? scalar(declared) : asImpl(declared, key);
}

/**
 * Throws unless `definition` is an object of fields or variants. `example` is shown in the error.
 */
export function checkDefinition(definition: unknown, example: string): void {
  if (isSchema(definition)) invalid(IMPORT_IT);
  if (
    typeof definition !== "object" || !definition || Array.isArray(definition) || isType(definition)
  ) {
    invalid(`write ${example}`);
  }
}

/** Whether `declared` is an object of fields. Types and some schemas are plain objects too. */
export function isFields(declared: unknown): declared is Dict {
  return isPlain(declared) && !isType(declared) && !isSchema(declared);
}

export function declaredStruct(
  declared: object,
  renameAll?: Case,
  unknownKeys?: UnknownKeys,
): Impl {
  const fields = declaredFields(declared, renameAll, unknownKeys);
  const build = fields.find((field) => field.build)?.build ?? basicStruct;
  return build(fields, unknownKeys);
}

/** A nested object with at least one key stands for a struct, which takes the same options. */
export function declaredFields(
  declared: object,
  renameAll?: Case,
  unknownKeys?: UnknownKeys,
): Field[] {
  return Object.entries(declared).map(([key, field]) => {
    const type = isFields(field) && Object.keys(field).length
      ? declaredStruct(field, renameAll, unknownKeys)
      : declaredType(field, key);
    type.placeIn?.(key);
    const name = type.attributes?.rename ?? (renameAll ? respell(key, renameAll) : key);
    return { ...type.attributes, key, name, type };
  });
}

/** Builds a struct that obeys its fields' attributes, `flatten` included. */
export function buildStruct(fields: readonly Field[], unknownKeys?: UnknownKeys): Impl {
  const build = fields.find((field) => field.flatten)?.flatten ?? struct;
  return build(fields, unknownKeys);
}

/** serde's names for the ways to spell a key. The name of each is an example of it. */
const CASES = [
  "lowercase",
  "UPPERCASE",
  "PascalCase",
  "camelCase",
  "snake_case",
  "SCREAMING_SNAKE_CASE",
  "kebab-case",
  "SCREAMING-KEBAB-CASE",
] as const;

export type Case = typeof CASES[number];

/** Throws unless `style`, the value of `option`, is a case or is not given. */
export function checkCase(option: string, style: unknown): void {
  if (style) checkChoice("define a type", option, style, CASES);
}

/** What `style` puts between words, if anything. */
export function separatorOf(style: Case): string | undefined {
  return /[_-]/.exec(style)?.[0];
}

export function respell(key: string, style: Case): string {
  const startsWithCapital = /^[A-Z]/.test(style);
  const inCase = (text: string): string =>
    startsWithCapital ? text.toUpperCase() : text.toLowerCase();
  if (style === "PascalCase" || style === "camelCase") {
    return key.replace(/[_-]+(.)/g, (_, letter) => letter.toUpperCase()).replace(/./, inCase);
  }
  const separator = separatorOf(style);
  return inCase(separator ? key.replace(/(?<=[a-z\d])(?=[A-Z])|[_-]/g, separator) : key);
}
