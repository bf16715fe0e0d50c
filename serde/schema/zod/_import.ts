// Builds a type from a zod schema. Objects and lists become this library's own types, so that
// updates and layers can look inside them. zod itself runs the transforms, checks and fallbacks.
import { array } from "../../../alloc/array.ts";
import { date } from "../../../alloc/date.ts";
import { lazy } from "../../../alloc/lazy.ts";
import { invalid } from "../../../core/_definition.ts";
import type { Impl } from "../../../core/_impl.ts";
import { plain } from "../../../core/_plain.ts";
import { scalar } from "../../../core/_scalar.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { showPath } from "../../../core/error.ts";
import { decorate } from "../../../derive/_attributes.ts";
import { marked } from "../_marks.ts";
import { refusingDefault } from "../_types.ts";
import { memories } from "../library/_memory.ts";
import { OWN_TYPES, refined } from "../library/_refined.ts";
import { mapOf, recordOf, setOf, tupleFrom } from "./_collections.ts";
import { catchOf } from "./_guarded.ts";
import { intersectionOf } from "./_intersection.ts";
import { coerced, customOf, listed, narrowed, nothing, numberOf } from "./_leaves.ts";
import { descriptionOf, marksOf, metaOf } from "./_metadata.ts";
import { objectOf } from "./_object.ts";
import { computes, contains, defOf, type Importer, variantOf, type Zod } from "./_schema.ts";
import { computed, pipeOf, withChecks } from "./_transforms.ts";
import { nullableOf, unionFrom } from "./_union.ts";

function hasNoForm(schema: Zod): boolean {
  const { type } = defOf(schema);
  return type === "custom" ? !customOf(schema) : ["symbol", "function", "file"].includes(type);
}

/** The type of `schema`, ignoring its checks and what it does with a missing key. */
function kindOf(schema: Zod, importer: Importer): Impl | undefined {
  const def = defOf(schema);
  const { typeOf, validate } = importer;
  switch (def.type) {
    case "string":
      return coerced(scalar(""), schema);
    case "number":
      return coerced(numberOf(schema, importer), schema);
    case "boolean":
      return coerced(scalar(false), schema);
    case "bigint":
      return coerced(scalar(0n), schema);
    case "date":
      return coerced(date() as Impl, schema);
    case "nan":
      return narrowed(scalar(NaN), variantOf(schema));
    case "template_literal":
      return validate ? narrowed(scalar(""), variantOf(schema)) : scalar("");
    case "literal":
    case "enum":
    case "null":
      return listed(schema);
    case "undefined":
    case "void":
    case "never":
      return nothing();
    case "any":
    case "unknown":
      return plain();
    case "custom":
      return customOf(schema);
    case "object":
      return objectOf(schema, importer);
    case "record":
      return recordOf(schema, importer);
    case "array":
      return array(typeOf(def.element)) as Impl;
    case "tuple":
      return tupleFrom(schema, importer);
    case "set":
      return setOf(typeOf(def.valueType));
    case "map":
      return mapOf(typeOf(def.keyType), typeOf(def.valueType));
    case "union":
      return unionFrom(schema, importer);
    case "intersection":
      return intersectionOf(schema, importer);
    case "nullable":
      return nullableOf(def.innerType, importer);
    case "default":
      return defaultOf(schema, importer);
    // These only affect a missing key, which the enclosing object or tuple handles.
    case "optional":
    case "nonoptional":
    case "prefault":
    case "readonly":
      return typeOf(def.innerType);
    case "lazy":
      return typeOf(schema._zod.innerType);
    case "catch":
      return catchOf(schema, importer);
    case "pipe":
      return pipeOf(schema, importer, hasNoForm);
    case "transform":
    case "success":
      return computed(schema, importer);
  }
}

function defaultOf(schema: Zod, importer: Importer): Impl {
  const { innerType } = defOf(schema);
  if (computes(innerType)) return orDefault(schema, importer);
  const type = importer.typeOf(innerType);
  const mayBeNumber = contains(innerType, (inner) => defOf(inner).type === "number");
  const initial = mayBeNumber && defOf(schema).defaultValue;
  return typeof initial === "number" && !Number.isFinite(initial)
    ? refusingDefault(type, initial)
    : type;
}

/**
 * `default()` around a transform: zod also uses the default when the transform returns `undefined`.
 */
function orDefault(schema: Zod, importer: Importer): Impl {
  const def = defOf(schema);
  const inner = importer.typeOf(def.innerType);
  const fromInner = (value: unknown): unknown =>
    value === undefined ? snapshot(def.defaultValue) : value;
  return refined(inner, {
    fromInner,
    rebase: (value, cascade) => cascade(inner, value),
    decode: (data, context) => fromInner(inner.decode(data, context)),
  });
}

function importerFor(validate: boolean, path: string[], memoryOf: Importer["memoryOf"]): Importer {
  const built = new Map<Zod, Impl | undefined>();

  function build(schema: Zod): Impl {
    const type = kindOf(schema, importer) ?? invalid(
      `${showPath(path)} is a zod ${defOf(schema).type}, which no file can hold; ${OWN_TYPES}`,
    );
    return marked(withChecks(type, schema, importer), marksOf(schema, importer.place));
  }

  const importer: Importer = {
    validate,
    get strict() {
      return strict;
    },
    memoryOf,
    place: () => showPath(path),
    typeOf(schema, key) {
      if (key !== undefined) path.push(key);
      if (!built.has(schema)) built.set(schema, undefined).set(schema, build(schema));
      if (key !== undefined) path.pop();
      return built.get(schema) ?? lazy(() => built.get(schema)!) as Impl;
    },
  };
  const strict = validate ? importer : importerFor(true, path, memoryOf);
  return importer;
}

export function importZod(schema: Zod, validate: boolean): Impl {
  // `contains` throws for a `z.lazy()` that expands forever, which would overflow the stack below.
  contains(schema, () => false);
  const steps = { kind: memories<Zod>(), checks: memories<Zod>() };
  const importer = importerFor(validate, [], (schema, step) => steps[step](schema));
  const type = importer.typeOf(schema);
  const description = descriptionOf(schema);
  const options = { ...description !== undefined && { description }, ...metaOf(schema) };
  return Object.keys(options).length ? decorate(type, options) : type;
}
