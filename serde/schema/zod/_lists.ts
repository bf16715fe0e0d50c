// Tuples, sets and maps.
import { array } from "../../../alloc/array.ts";
import { map } from "../../../collections/map.ts";
import { set } from "../../../collections/set.ts";
import { fail, opens } from "../../../core/_context.ts";
import { wrapParentOf } from "../../../core/_definition.ts";
import { equal, equalItems } from "../../../core/_equal.ts";
import type { Impl, Of, Reading, Writing } from "../../../core/_impl.ts";
import { classOf } from "../../../core/_objects.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt } from "../../../core/_trial.ts";
import { at, leavesOut, read, write } from "../../../core/_walk.ts";
import { tupleOf } from "../../../core/tuple.ts";
import { keepingInputs } from "../library/_containers.ts";
import { looksSame } from "../library/_content.ts";
import { refined } from "../library/_refined.ts";
import { asWritten, freeForm } from "./_free_form.ts";
import { alone } from "./_missing.ts";
import { accepted, defOf, type Importer, variantOf, type Zod } from "./_schema.ts";

/** It also reads a `Set`, which is what zod takes, and so what a `prefault` or `preprocess` gives. */
export function setOf(item: Impl): Impl {
  const type = set(item) as Impl;
  const itemsOf = (data: unknown): unknown =>
    classOf(data) === "Set" ? [...data as Set<unknown>] : data;
  return { ...type, decode: (data, context) => type.decode(itemsOf(data), context) };
}

/** As `setOf`, it also reads a `Map`. */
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
  const mayLackLast = items.length && alone(items.at(-1)!)();
  return rest || mayLackLast ? variadic(schema, types, importer) : tupleOf(types);
}

/** A tuple of more than one length. To the tools, it is the list that it is written as. */
function variadic(schema: Zod, types: Impl[], importer: Importer): Impl {
  const { items, rest: restSchema } = defOf(schema);
  const rest = restSchema ? freeForm(importer.typeOf(restSchema)) : undefined;
  const typeAt = (index: number): Impl => types[index] ?? rest;

  /** What zod puts after that many items, unless it wants more of them. */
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

  /** An item that cannot be written may be one that zod puts there. */
  function encode(value: unknown, context: Writing): unknown {
    if (!isTuple(value, context)) return;
    const end = value.findIndex((item, index) =>
      index < items.length && looksSame(value.slice(index), tailAfter(index)) &&
      (item === undefined || attempt(write, types[index], item, context).issues.length)
    );
    return value.slice(0, end < 0 ? undefined : end)
      .map((item, index) => at(index, write, typeAt(index), item, context));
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
