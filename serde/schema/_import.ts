// Builds a type from a JSON Schema.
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
import { marked, marksIn } from "./_marks.ts";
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
  /** A function that makes a fresh default for `schema`, if its default differs between calls. */
  generator(schema: Schema): (() => unknown) | undefined;
  /** The library drops the keys that `schema` does not declare. */
  strips(schema: Schema): boolean;
  /** Leave missing keys missing, so that the library fills in their defaults itself. */
  isSparse?: boolean;
  /** How to give a section the default `{}`, for the error where one is missing. */
  emptyDefault?: string;
  /** Called with the type built for each subschema. Its result is used in place of that type. */
  wrap?(type: Impl, schemas: Schema[]): Impl;
}

/** The items that all of `lists` allow, or `undefined` if no list is given. */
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

/**
 * Whether `conjuncts`, schemas that all apply to one value, describe an object with no required
 * key.
 */
function mayBeEmpty(conjuncts: Schema[]): boolean {
  return conjuncts.some(({ properties }) => properties) && !conjuncts.flatMap(requiredBy).length;
}

/** Whether `schema` says more than where its type is and what marks it has. */
function shapesValue(schema: Schema): boolean {
  const keywords = Object.keys(schema);
  return !keywords.includes("defaulted") || keywords.some((x) => x !== "$ref" && x !== "defaulted");
}

/** Makes a type whose values are the documents of `root` with their defaults filled in. */
export function importSchema(root: Schema, library?: Library): Impl {
  const expand = conjunctsIn(root);
  const marks = marksIn(root, expand);
  const ids = new Map<Schema, number>();
  const built = new Map<string, Impl | undefined>();
  let generated = 0;

  /**
   * The type of a value to which all `schemas` apply. With `frozen`, no default is filled in or
   * left out, because a keyword such as `uniqueItems` would see the difference.
   */
  function typeOf(schemas: Subschema[], frozen: boolean): Impl {
    const conjuncts = expand(schemas).filter(shapesValue);
    const id = frozen + conjuncts.map((s) => ids.get(s) ?? ids.set(s, ids.size).get(s)).join();
    if (!built.has(id)) {
      built.set(id, undefined);
      const typed = new Set<Subschema>();
      const type = build(conjuncts, frozen, typed);
      const secret = marks.hideSecret(conjuncts, typed);
      built.set(id, marked(library?.wrap?.(type, conjuncts) ?? type, { secret }));
    }
    return marked(built.get(id) ?? lazy(() => built.get(id)!) as Impl, marks.of(schemas));
  }

  /** Adds to `typed` those subschemas of `conjuncts` that get a type of their own. */
  function build(conjuncts: Schema[], frozen: boolean, typed: Set<Subschema>): Impl {
    const [{ anyOf, oneOf, type } = {}, ...more] = conjuncts as Partial<Schema>[];
    if (library && (anyOf ?? oneOf) && !type && !more.length) {
      const members = (anyOf ?? oneOf) as Schema[];
      const resolved = members.map((member) => {
        const [only, ...others] = expand([member]).filter(shapesValue);
        return only && !others.length ? only : member;
      });
      return alternatives(resolved, (member) => {
        const given = members[resolved.indexOf(member)];
        typed.add(given);
        return typeOf([given], frozen);
      });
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
      ? objectOf(conjuncts, watched, frozen, typed)
      : undefined;
    const list = kinds?.includes("array") || may("array") && conjuncts.some(({ items }) => items)
      ? array(typeOf(itemSchemas(conjuncts), frozen || watched.items)) as Impl
      : undefined;
    for (const item of list ? itemSchemas(conjuncts) : []) typed.add(item);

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

  /** The schemas of a list's items. A tuple gives none, so its items are treated as any JSON. */
  function itemSchemas(conjuncts: Schema[]): Subschema[] {
    const isTuple = conjuncts.some(({ items, prefixItems }) => prefixItems || Array.isArray(items));
    return isTuple ? [] : conjuncts.map(({ items }) => items as Subschema);
  }

  function objectOf(
    conjuncts: Schema[],
    watched: Watched,
    frozen: boolean,
    typed: Set<Subschema>,
  ): Impl {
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
      for (const schema of declared) typed.add(schema);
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
        ...marks.metaOf(declared),
        ...emptyDefault && { missing: missingSection(emptyDefault) },
        ...filled && !generate && neededBy.length && { neededBy },
      };
    });

    const others = patterns.length ? [] : conjuncts.map((schema) => schema.additionalProperties);
    for (const schema of others) typed.add(schema);
    const hasRest = others.some((schema) => typeof schema === "object");
    const type = others.includes(false)
      ? struct(fields)
      : hasRest
      ? struct(fields, undefined, typeOf(others, frozen || watched.keys.size > 0))
      : struct(fields, library && conjuncts.some(library.strips) ? "ignore" : "keep");
    return fields.some((field) => field.neededBy) ? withNeeds(type) : type;
  }

  /** `type` with the default that a validator or the library would fill in, if that is certain. */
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
      // If other schemas apply too, whether their nested defaults are filled into this default
      // depends on the validator's order of work. So no default is used.
      const applying = all.filter((schema) => typeof schema === "object");
      if (Object(raw) === raw && applying.length > sources.length) return;
    }
    const generator = library?.generator(source);
    const { kind } = type.kind === "field" ? type.base : type;
    // A nullable already defaults to `null`. Returning early avoids resolving an unfinished
    // recursive type.
    if (raw === null && kind === "nullable" && !generator) return type;
    const fill = (data: unknown): ReturnType<typeof attempt> =>
      attempt(read, type, data, beginInside("read a default", {}));
    try {
      const before = generated;
      const { result, issues } = fill(raw);
      // A default that does not fit its own type, such as `"80"` for a number, is ignored.
      if (issues.length) return;
      if (!generator && generated === before) {
        if (typeof raw === "number" && !Number.isFinite(raw)) {
          return withUnwrittenDefault(type, raw);
        }
        // An unwrapped struct lets `changes` list its fields one by one, so it is wrapped only if
        // needed.
        return kind === "struct" && type.isDefaulted(result) ? type : withDefault(type, result);
      }
      const generate = (): unknown => (generated++, fill(generator ? generator() : raw).result);
      return decorate(type, { generate });
    } catch (error) {
      // Reading this default needs a recursive type that is not finished, so the key gets no
      // default here.
      if (!(error instanceof NotDefinedYet)) throw error;
    }
  }

  return typeOf([root], !!library?.isSparse);
}
