import { array } from "../../alloc/array.ts";
import { lazy, NotDefinedYet } from "../../alloc/lazy.ts";
import { equalPlain } from "../../core/_equal.ts";
import type { Field, Impl } from "../../core/_impl.ts";
import { absent, maybe } from "../../core/_maybe.ts";
import { get } from "../../core/_objects.ts";
import { scalar } from "../../core/_scalar.ts";
import { attempt, beginInside } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { decorate } from "../../derive/_attributes.ts";
import { withDefault } from "../../derive/_default.ts";
import { struct } from "../../derive/_struct.ts";
import {
  conjunctsIn,
  requiredBy,
  type Schema,
  type Subschema,
  type Watched,
  watchedBy,
} from "./_keywords.ts";
import {
  alternatives,
  choice,
  kindsOf,
  missingSection,
  namesOf,
  valuesOf,
  wholeNumber,
  withNeeds,
  withUnwrittenDefault,
} from "./_types.ts";

/** How a schema library's reader differs from a JSON Schema validator that fills in defaults. */
export interface Library {
  /** Makes the default of `schema` anew, if it changes from call to call. */
  generator(schema: Schema): (() => unknown) | undefined;
  /** The library drops the keys that `schema` does not declare. */
  strips(schema: Schema): boolean;
  /** Fills in no default, so that the library can. */
  isSparse?: boolean;
  /** How to give a section the default `{}`, for the error where one is missing. */
  emptyDefault?: string;
  /** Changes the type of each place. */
  wrap?(type: Impl, schemas: Schema[]): Impl;
}

/** What the schemas at one place have in common, or `undefined` if none of them sets a limit. */
function common<T>(
  lists: (T[] | undefined)[],
  allows: (list: T[], x: T) => boolean,
): T[] | undefined {
  const given = lists.filter((list) => list !== undefined);
  if (given.length) {
    return [...new Set(given.flat())].filter((x) => given.every((list) => allows(list, x)));
  }
}

function matches(pattern: string, key: string): boolean {
  try {
    return new RegExp(pattern, "u").test(key);
  } catch {
    return true;
  }
}

/** Whether `conjuncts` describe a section that has no required key. */
function mayBeEmpty(conjuncts: Schema[]): boolean {
  return conjuncts.some(({ properties }) => properties) && !conjuncts.flatMap(requiredBy).length;
}

/** Makes a type whose values are the documents of `root` with their defaults filled in. */
export function importSchema(root: Schema, library?: Library): Impl {
  const expand = conjunctsIn(root);
  const ids = new Map<Schema, number>();
  const built = new Map<string, Impl | undefined>();
  let generated = 0;

  /** With `frozen`, keys are neither filled in nor left out. */
  function typeOf(schemas: Subschema[], frozen: boolean): Impl {
    const conjuncts = expand(schemas);
    const id = frozen + conjuncts.map((s) => ids.get(s) ?? ids.set(s, ids.size).get(s)).join();
    if (!built.has(id)) {
      built.set(id, undefined);
      const type = build(conjuncts, frozen);
      built.set(id, library?.wrap?.(type, conjuncts) ?? type);
    }
    return built.get(id) ?? lazy(() => built.get(id)!) as Impl;
  }

  function build(conjuncts: Schema[], frozen: boolean): Impl {
    const [{ anyOf, oneOf, type } = {}, ...more] = conjuncts as Partial<Schema>[];
    if (library && (anyOf ?? oneOf) && !type && !more.length) {
      const members = (anyOf ?? oneOf) as Schema[];
      const resolved = members.map((member) => {
        const [only, ...others] = expand([member]);
        return only && !others.length ? only : member;
      });
      return alternatives(resolved, (member) => typeOf([member], frozen));
    }
    const kinds = common(
      conjuncts.map(({ type, nullable }) =>
        type ? [type, nullable === true ? "null" : []].flat() : undefined
      ),
      (list, kind) => list.includes(kind) || kind === "integer" && list.includes("number"),
    ) as string[] | undefined;
    const values = common(
      conjuncts.map(valuesOf),
      (list, value) => list.some((other) => equalPlain(other, value)),
    )?.filter((value) => !kinds || kindsOf(value).some((kind) => kinds.includes(kind)));
    const watched = watchedBy(conjuncts, expand);
    const may = (kind: string): boolean => kinds?.includes(kind) ?? true;
    const shaped = conjuncts.some((schema) =>
      schema.properties || schema.required || "additionalProperties" in schema
    );
    const object = kinds?.includes("object") || may("object") && shaped
      ? objectOf(conjuncts, watched, frozen)
      : undefined;
    const list = kinds?.includes("array") || may("array") && conjuncts.some(({ items }) => items)
      ? array(typeOf(itemSchemas(conjuncts), frozen || watched.items)) as Impl
      : undefined;

    const names = namesOf(values);
    if (names) return names;
    const [kind, ...others] = kinds?.filter((kind) => kind !== "null") ?? [];
    const single = values || others.length ? undefined : new Map([
      ["object", object],
      ["array", list],
      ["string", scalar("")],
      ["number", scalar(0)],
      ["integer", wholeNumber()],
      ["boolean", scalar(false)],
    ]).get(kind);
    if (single) return may("null") ? maybe(single, null) : single;
    return choice({ kinds, values, object, array: list });
  }

  /** The items of a tuple are not modelled. */
  function itemSchemas(conjuncts: Schema[]): Subschema[] {
    const isTuple = conjuncts.some(({ items, prefixItems }) => prefixItems || Array.isArray(items));
    return isTuple ? [] : conjuncts.map(({ items }) => items as Subschema);
  }

  function objectOf(conjuncts: Schema[], watched: Watched, frozen: boolean): Impl {
    frozen ||= watched.allKeys;
    const required = new Set(conjuncts.flatMap(requiredBy));
    const keys = conjuncts.flatMap(({ properties }) => Object.keys(properties ?? {}));
    const patterns = conjuncts.flatMap((schema) => Object.keys(schema.patternProperties ?? {}));

    const fields = [...new Set([...keys, ...required])].map((key): Field => {
      const patterned = patterns.some((pattern) => matches(pattern, key));
      const declared = conjuncts.map(({ properties = {} }) => get(properties, key) as Subschema);
      const schemas = conjuncts.map((schema, index) =>
        declared[index] ?? (patterned ? undefined : schema.additionalProperties)
      );
      const fixed = frozen || patterned || watched.keys.has(key);
      const type = typeOf(schemas, fixed);
      const filled = fixed ? undefined : withSchemaDefault(type, declared, schemas);
      const generate = filled?.kind === "field" ? filled.options.generate : undefined;
      const description = [...declared, ...expand(declared)]
        .map((schema) => Object(schema).description).find((text) => typeof text === "string");
      const neededBy = [...watched.needs].filter(([, needed]) => needed.includes(key))
        .map(([other]) => other);
      const isRequired = required.has(key) && !filled;
      const emptyDefault = isRequired && mayBeEmpty(expand(schemas)) && library?.emptyDefault;
      return {
        key,
        name: key,
        type: filled ?? (isRequired ? type : absent(type)),
        always: required.has(key),
        required: isRequired,
        lenient: !isRequired && !generate,
        generate,
        description,
        ...emptyDefault && { missing: missingSection(emptyDefault) },
        ...filled && !generate && neededBy.length && { neededBy },
      };
    });

    const others = patterns.length ? [] : conjuncts.map((schema) => schema.additionalProperties);
    const typed = others.some((schema) => typeof schema === "object");
    const type = others.includes(false)
      ? struct(fields)
      : typed
      ? struct(fields, undefined, typeOf(others, frozen || watched.keys.size > 0))
      : struct(fields, library && conjuncts.some(library.strips) ? "ignore" : "keep");
    return fields.some((field) => field.neededBy) ? withNeeds(type) : type;
  }

  /** `type` with the default that the schema's reader gives a missing key, if that is certain. */
  function withSchemaDefault(
    type: Impl,
    declared: Subschema[],
    all: Subschema[],
  ): Impl | undefined {
    // A validator looks for `default` on the property itself, not behind a `$ref`.
    const sources = (library ? expand(declared) : declared)
      .filter((schema): schema is Schema => typeof schema === "object" && "default" in schema);
    const [source] = sources;
    if (!source) return;
    const raw = source.default;
    if (!library) {
      if (sources.some((other) => !equalPlain(other.default, raw))) return;
      // Whether another schema's nested defaults reach this one depends on the validator's order.
      const applying = all.filter((schema) => typeof schema === "object");
      if (Object(raw) === raw && applying.length > sources.length) return;
    }
    const generator = library?.generator(source);
    // This needs no look at what it wraps, which may be the type that is being made.
    if (raw === null && type.kind === "nullable" && !generator) return type;
    const fill = (data: unknown): ReturnType<typeof attempt> =>
      attempt(read, type, data, beginInside("read a default", {}));
    try {
      const before = generated;
      const { result, issues } = fill(raw);
      // A default that contradicts its own type is no default.
      if (issues.length) return;
      if (!generator && generated === before) {
        if (typeof raw === "number" && !Number.isFinite(raw)) {
          return withUnwrittenDefault(type, raw);
        }
        // A struct that keeps its own default is one that `changes` can descend into.
        return type.kind === "struct" && type.isDefaulted(result)
          ? type
          : withDefault(type, result);
      }
      const generate = (): unknown => (generated++, fill(generator ? generator() : raw).result);
      return decorate(type, { generate });
    } catch (error) {
      // A default that reaches into its own recursive type is left to the schema's reader.
      if (!(error instanceof NotDefinedYet)) throw error;
    }
  }

  return typeOf([root], !!library?.isSparse);
}
