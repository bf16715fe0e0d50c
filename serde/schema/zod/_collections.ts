// Imports zod's sets, maps, tuples and records.
import { array } from "../../../alloc/array.ts";
import { map } from "../../../collections/map.ts";
import { record } from "../../../collections/record.ts";
import { set } from "../../../collections/set.ts";
import { fail, opens } from "../../../core/_context.ts";
import { wrapParentOf } from "../../../core/_definition.ts";
import { behaviourOf, equal, equalItems } from "../../../core/_equal.ts";
import type { Conversion, Impl, Of, Reading, Writing } from "../../../core/_impl.ts";
import { classOf, type Dict, isPlain, put } from "../../../core/_objects.ts";
import { inheritOrigin } from "../../../core/_origins.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt } from "../../../core/_trial.ts";
import { at, leavesOut, read, write } from "../../../core/_walk.ts";
import { presentConversionIn } from "../../../core/_wrappers.ts";
import { tupleOf } from "../../../core/tuple.ts";
import { copyByMember } from "../../../core/union.ts";
import { struct } from "../../../derive/_struct.ts";
import { inside, keepingInputs, type Location } from "../library/_containers.ts";
import { looksSame, withOrigins } from "../library/_content.ts";
import { ALTERED, asItIs, type Outcome, refined, scratchContext } from "../library/_refined.ts";
import { hiding } from "./_metadata.ts";
import { fieldOf, probeAlone } from "./_object.ts";
import {
  accepted,
  checksOf,
  defOf,
  type Importer,
  isBefore,
  parse,
  variantOf,
  type Zod,
} from "./_schema.ts";
import { converts } from "./_transforms.ts";

/** A set type that also reads a `Set` object, which a `prefault` or `preprocess` may supply. */
export function setOf(item: Impl): Impl {
  const type = set(item) as Impl;
  const itemsOf = (data: unknown): unknown =>
    classOf(data) === "Set" ? [...data as Set<unknown>] : data;
  return { ...type, decode: (data, context) => type.decode(itemsOf(data), context) };
}

/** A map type that also reads a `Map` object, which a `prefault` or `preprocess` may supply. */
export function mapOf(key: Impl, entry: Impl): Impl {
  const type = map(key, entry) as Of<"map">;
  function entriesOf(data: unknown): unknown {
    if (classOf(data) !== "Map") return data;
    const pairs = [...data as Map<string, unknown>];
    return type.pair ? pairs : Object.fromEntries(pairs);
  }
  return { ...type, decode: (data, context) => type.decode(entriesOf(data), context) };
}

export function tupleFrom(schema: Zod, importer: Importer): Impl {
  const { items, rest } = defOf(schema);
  const types = items.map((item) => freeForm(importer.typeOf(item)));
  const mayLackLast = items.length && probeAlone(items.at(-1)!)();
  if (!rest && !mayLackLast) return tupleOf(types);
  return hiding(
    variadic(schema, types, importer),
    schema,
    rest ? [...items, rest] : items,
    importer,
  );
}

/** A tuple with optional or rest items. Code that walks types sees it as a list of plain data. */
function variadic(schema: Zod, types: Impl[], importer: Importer): Impl {
  const { items, rest: restSchema } = defOf(schema);
  const rest = restSchema ? freeForm(importer.typeOf(restSchema)) : undefined;
  const typeAt = (index: number): Impl => types[index] ?? rest;

  /**
   * The defaults that zod appends to an input of `length` items, or `undefined` if that is too
   * short.
   */
  const tailAfter = (length: number): unknown[] | undefined =>
    length >= items.length
      ? []
      : accepted(variantOf(schema, { items: items.slice(length) }), [])?.value as unknown[];

  function isTuple(input: unknown, context: Reading): input is unknown[] {
    if (!opens(context, Array.isArray(input), "an array", input)) return false;
    const { length } = input as unknown[];
    const fits = length > items.length ? !!rest : !!tailAfter(length);
    if (!fits) fail(context, `the tuple cannot have a length of ${length}`);
    return fits;
  }

  function decode(data: unknown, context: Reading): unknown {
    if (!isTuple(data, context)) return;
    const value = [];
    for (const [index, item] of data.entries()) {
      const problems = context.issues.length;
      const result = at(index, read, typeAt(index), item, context);
      if (index < items.length || !leavesOut(index, problems, context)) value.push(result);
    }
    return [...value, ...snapshot(tailAfter(data.length)) as unknown[]];
  }

  /**
   * Leaves out trailing items that cannot be written, such as `undefined`, if zod would append them
   * again.
   */
  function encode(value: unknown, context: Writing): unknown {
    if (!isTuple(value, context)) return;
    const writeAt = (index: number): typeof write => (type, item, context) =>
      at(index, write, type, item, context);
    const end = value.findIndex((item, index) =>
      index < items.length && looksSame(value.slice(index), tailAfter(index)) &&
      (item === undefined || attempt(writeAt(index), types[index], item, context).issues.length)
    );
    return value.slice(0, end < 0 ? undefined : end)
      .map((item, index) => writeAt(index)(typeAt(index), item, context));
  }

  const shortest = [...items.keys(), items.length].find(tailAfter)!;
  const initial = (): unknown[] => [
    ...types.slice(0, shortest).map((type) => type.default()),
    ...snapshot(tailAfter(shortest)) as unknown[],
  ];
  const equals = (a: unknown, b: unknown): boolean =>
    looksSame(a, b) || equalItems(a, b, (x, y, index) => equal(typeAt(index), x, y));
  const methods = wrapParentOf([...types, rest])
    ? keepingInputs({ encode, decode })
    : { encode, decode };
  return refined(array(plain()) as Impl, {
    ...methods,
    conversion: asWritten(methods.encode),
    default: initial,
    isDefaulted: (value) => equals(value, initial()),
    equals,
  });
}

export function recordOf(schema: Zod, importer: Importer): Impl {
  const { keyType, valueType, mode } = defOf(schema);
  // A key cannot be masked by itself, and a loose record's values are seen as plain data.
  const hidden = mode === "loose" ? [keyType, valueType] : [keyType];
  return hiding(recordOrStruct(schema, importer), schema, hidden, importer);
}

function recordOrStruct(schema: Zod, importer: Importer): Impl {
  const { keyType, valueType, partial, mode } = defOf(schema);
  const isLoose = mode === "loose";
  const renames = converts(keyType);
  const { values } = keyType._zod;
  if (values && !partial && !renames) {
    const fields = [...values].filter((key) => typeof key === "string" || typeof key === "number")
      .map((key) => fieldOf(String(key), valueType, probeAlone(valueType), importer));
    return struct(fields, isLoose ? "keep" : undefined);
  }
  const takesAll = defOf(keyType).type === "string" && !checksOf(keyType).length;
  const isText = defOf(keyType).type !== "number";
  return takesAll || isText && !importer.validate && !isLoose && !renames
    ? record(importer.typeOf(valueType)) as Impl
    : keyed(schema, importer, importer.validate || defOf(keyType).type === "pipe");
}

/**
 * A record whose keys zod checks or transforms. A refused key is an issue if `isStrict`, and else
 * is kept.
 */
function keyed(schema: Zod, importer: Importer, isStrict: boolean): Impl {
  const { keyType, valueType, mode } = defOf(schema);
  const isLoose = mode === "loose";
  const entry = isLoose ? freeForm(importer.typeOf(valueType)) : importer.typeOf(valueType);
  const inner = record(isLoose ? plain() : entry) as Impl;
  const memory = importer.memoryOf(schema, "kind");

  /** The key that `name` is read as, and the type of its value. */
  function keyFor(name: string): Outcome & { type: Impl } {
    // Since 4.3, zod tries the key "1" as a number too.
    const mayBeNumber = /^-?\d+(\.\d+)?$/.test(name) && !isBefore(schema, 3, 0);
    const outcome = accepted(keyType, name) ??
      (mayBeNumber ? accepted(keyType, Number(name)) : undefined);
    if (outcome) return { value: String(outcome.value), type: entry };
    if (isLoose) return { value: name, type: plain() };
    return { ...isStrict ? parse(keyType, name) : { value: name }, type: entry };
  }

  /** The name that was read as `key`. `at` is the location of the record's entries. */
  const nameInText = (key: string, at: Location): string =>
    memory.recall(key, { ...at, path: [...at.path, key] })?.input as string ?? key;
  const writtenName = (key: string, at: Location): string =>
    keyFor(key).value === key ? key : nameInText(key, at);

  function decode(data: unknown, context: Reading): unknown {
    if (!opens(context, isPlain(data), "an object", data)) return;
    const entries: [string, unknown][] = [];
    for (const [name, child] of Object.entries(data as Dict)) {
      const problems = context.issues.length;
      const { value: key, type, issues } = keyFor(name);
      const result = issues
        ? fail(context, issues[0].message, name)
        : at(name, read, type, child, context);
      if (leavesOut(name, problems, context) || issues) continue;
      if (key !== name) {
        memory.note(key, name, { ...context, path: [...context.path, key as string] });
      }
      entries.push([key as string, result]);
    }
    return Object.fromEntries(entries);
  }

  function encode(value: unknown, context: Writing): unknown {
    if (!opens(context, isPlain(value), "an object", value)) return;
    const data = {};
    for (const [key, child] of Object.entries(value as Dict)) {
      const name = writtenName(key, context);
      const { value: back, type, issues } = keyFor(name);
      // A log gets the key as the value has it, and not a transform's input.
      if (back === key) put(data, context.mask ? key : name, at(name, write, type, child, context));
      else fail(context, issues?.[0].message ?? ALTERED, key);
    }
    return data;
  }

  const withKeys = (rename: typeof writtenName) => (value: unknown): Dict => {
    const at = inside(value, scratchContext());
    const entries = Object.entries(value as Dict).map(([key, child]) => [rename(key, at), child]);
    const renamed = Object.fromEntries(entries);
    inheritOrigin(value, renamed);
    return renamed;
  };

  const methods = keepingInputs({ encode, decode });
  const conversion: Conversion = isLoose
    ? asWritten(methods.encode)
    : { copy: snapshot, source: withKeys(writtenName), asRead: withKeys(nameInText) };
  return refined(inner, {
    ...methods,
    conversion,
    equals: isLoose ? looksSame : inner.equals,
    toInner: (value, context) => methods.encode(value, context) && conversion.source(value),
    fromInner: (value, context) => methods.decode(write(inner, value, context), context),
  });
}

/**
 * `type` as a union of one member, for a container whose children have different types. A format
 * then reads a child without a declared type first, so a URL can spell it as JSON.
 */
export function freeForm(type: Impl): Impl {
  const union: Of<"union"> = {
    kind: "union",
    copy: copyByMember(() => union),
    members: [type],
    pick: () => type,
    ...behaviourOf(type),
    decode(data, context) {
      const nodes = context.nodes?.strict;
      const asRaw = nodes && attempt(read, type, data, { ...context, nodes });
      return asRaw && !asRaw.issues.length ? asRaw.result : read(type, data, context);
    },
  };
  return presentConversionIn(type) ? refined(union, { conversion: asItIs() }) : union;
}

/** A conversion that presents a value as the plain data that `encode` writes for it. */
function asWritten(encode: Impl["encode"]): Conversion {
  return {
    copy: snapshot,
    source(value) {
      const context = scratchContext();
      const data = encode(value, context);
      return context.issues.length ? undefined : withOrigins(value, data);
    },
  };
}
