// Following the keys of a path through a type, and comparing paths.
import type { Path } from "../core/_context.ts";
import type { Field, FieldRules, Fields, Impl } from "../core/_impl.ts";
import { getOrAdd } from "../core/_objects.ts";
import { bare, barePresent, structIn, unwrap, writtenStruct } from "../core/_wrappers.ts";
import { spellingsOf } from "./_struct.ts";

const bySpelling = /* @__PURE__ */ new WeakMap<Fields["fields"], Map<string, Field>>();
const byKey = /* @__PURE__ */ new WeakMap<Fields["fields"], Map<string, Field>>();

/** The field that a file spells as `name`, which may be an alias. */
export function fieldNamed({ fields }: Fields, name: string): Field | undefined {
  const index = (): Map<string, Field> =>
    new Map(fields.flatMap((field) => spellingsOf(field).map((spelling) => [spelling, field])));
  return getOrAdd(bySpelling, fields, index).get(name);
}

/** The field that a value has under `key`. */
export function fieldWithKey({ fields }: Fields, key: string): Field | undefined {
  return getOrAdd(byKey, fields, () => new Map(fields.map((field) => [field.key, field]))).get(key);
}

/** An option of the outermost `field()` in `type` that has it, behind `lazy` and `optional` too. */
export function optionOf<Name extends keyof FieldRules>(type: Impl, name: Name): FieldRules[Name] {
  const inner = "inner" in type ? type.inner : unwrap(type);
  return (type.kind === "field" ? type.options[name] : undefined) ??
    (inner && optionOf(inner, name));
}

/** The type under a `key` that no field declares, if `type` takes such keys. */
export function entryTypeOf(type: Impl, key: string): Impl | undefined {
  if (type.kind === "merging") return type.defaults.get(key) ?? type.entry;
  if (type.kind === "choice") return entryTypeOf(barePresent(type.pick({})), key);
  if (type.kind === "custom") return type.data;
  if (type.kind === "plain") return type;
  if ("entry" in type) return type.entry;
  if ("anything" in type) return type.anything;
  return "fields" in type ? type.rest : undefined;
}

/** The type of the item at `index`, or without one of all items, if `type` is written as a list. */
export function itemTypesOf(type: Impl, index?: number): readonly Impl[] {
  if ("item" in type) return [type.item];
  if (type.kind === "map" && type.pair) return [type.pair];
  if (type.kind === "choice") return itemTypesOf(bare(type.pick([])), index);
  if (type.kind !== "tuple") return [];
  return index === undefined ? type.items : type.items.slice(index, index + 1);
}

/** The result of following one written key of a type. */
export interface Step {
  type: Impl;
  /** The keys that are read as this one, the usual one first. */
  spellings: readonly string[];
  /** True if a struct's field has the key. False for a record's entry. */
  isDeclared: boolean;
}

/**
 * Follows the written `key` of `parent`. Returns `undefined` for a key that a struct does not
 * declare.
 */
export function stepInto(parent: Impl, key: string): Step | undefined {
  const shape = barePresent(parent);
  if (shape.kind === "choice") return stepInto(shape.pick({}), key);
  const struct = writtenStruct(shape) ?? structIn(shape);
  if (struct) {
    const field = fieldNamed(struct, key);
    return field && { type: field.type, spellings: spellingsOf(field), isDeclared: true };
  }
  const isOpaque = shape.kind === "custom" || shape.kind === "map" && shape.pair;
  const type = isOpaque ? undefined : entryTypeOf(shape, key);
  return type && { type, spellings: [key], isDeclared: false };
}

/** One step for each key of `path`, stopping at the first key that the type does not have. */
export function stepsAlong(type: Impl, path: readonly string[]): Step[] {
  const steps: Step[] = [];
  for (const key of path) {
    const step = stepInto(steps.at(-1)?.type ?? type, key);
    if (!step) break;
    steps.push(step);
  }
  return steps;
}

export function startsWith(path: Readonly<Path>, prefix: Readonly<Path>): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => key === path[index]);
}

/** Whether the paths are equal, or one is a prefix of the other. */
export function overlap(a: Readonly<Path>, b: Readonly<Path>): boolean {
  return startsWith(a, b) || startsWith(b, a);
}

/**
 * `path` with its prefix `from` replaced by `to`. A path without that prefix is returned as it is.
 */
export function rerouted(path: Path, from: Readonly<Path>, to: Readonly<Path>): Path {
  return startsWith(path, from) ? [...to, ...path.slice(from.length)] : path;
}

/** Finds which of many numbered paths lead to a given path, without looking at the others. */
export class PathIndex {
  readonly #numbers = new Map<string, number[]>();

  /** Numbers must be added in ascending order. */
  add(path: Readonly<Path>, number: number): void {
    getOrAdd(this.#numbers, JSON.stringify(path), () => []).push(number);
  }

  /** The lowest number above `after` whose path is a prefix of `path`, or else `Infinity`. */
  next(path: Readonly<Path>, after: number): number {
    return Math.min(...this.#along(path).map((all) => all.find((n) => n > after) ?? Infinity));
  }

  /** The highest number below `before` whose path is a prefix of `path`, or else -1. */
  previous(path: Readonly<Path>, before: number): number {
    return Math.max(-1, ...this.#along(path).map((all) => all.findLast((n) => n < before) ?? -1));
  }

  #along(path: Readonly<Path>): number[][] {
    return path.map((_, end) => this.#numbers.get(JSON.stringify(path.slice(0, end + 1))) ?? []);
  }
}
