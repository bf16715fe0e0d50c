import { type Context, fail, isSoundSince, opens } from "../core/_context.ts";
import { invalid } from "../core/_definition.ts";
import type { Field, Fields, Impl, Reading, UnknownKeys, Writing } from "../core/_impl.ts";
import { type Dict, get, isObject, isPlain, keysOf, put } from "../core/_objects.ts";
import { leavesOut, type Step, write, writeOrOmit } from "../core/_walk.ts";
import { bare, isWhole, layersOf } from "../core/_wrappers.ts";
import { refuseKey, spellingsOf, struct } from "./_struct.ts";

/** A struct or record within a struct that has flattened fields, that struct itself included. */
interface Part extends Fields {
  type: Impl;
  isRecord: boolean;
  /** The key of the field that holds it. */
  holder?: string;
  /** The parts that are flattened into this one, by key. */
  parts: Map<string, Part>;
}

function partOf(type: Impl, holder?: string): Part {
  const shape = bare(type);
  const parts = new Map<string, Part>();
  if (shape.kind === "record") {
    const rest = shape.entry;
    return { type, isRecord: true, holder, parts, fields: [], rest, extras: Object.keys };
  }
  for (const { flattenError } of layersOf(type)) {
    if (flattenError) invalid(flattenError, holder);
  }
  if (!("fields" in shape)) {
    invalid('only a struct or a record can be flattened; remove "flatten"', holder);
  }
  const { fields, unknownKeys, rest, extras } = shape;
  for (const field of fields) {
    if (field.flatten) parts.set(field.key, partOf(field.type, field.key));
  }
  return { type, isRecord: false, holder, parts, fields, unknownKeys, rest, extras };
}

function allParts(part: Part): Part[] {
  return [part, ...[...part.parts.values()].flatMap(allParts)];
}

/** The written fields, in order. Written names are unique, so they serve as keys too. */
function flatFields({ fields, parts }: Part): Field[] {
  return fields.filter((field) => !field.skip).flatMap((field) =>
    field.flatten ? flatFields(parts.get(field.key)!) : [{ ...field, key: field.name }]
  );
}

/** A part is never read or written as itself, so its own `check` is asked here. */
function verifyParts({ parts }: Part, value: Dict, context: Context): void {
  for (const [key, part] of parts) {
    const child = get(value, key) as Dict | undefined;
    // In overrides, a part that sets nothing is missing.
    if (!child) continue;
    verifyParts(part, child, context);
    for (const layer of layersOf(part.type)) {
      if (layer.kind === "checked") layer.verify(child, context);
    }
  }
}

/** Nor are a schema's rules applied to it, so these two do that. */
function toInner({ type }: Part, value: unknown, context: Writing): unknown {
  const problems = context.issues.length;
  for (const layer of layersOf(type)) {
    if (!("toInner" in layer) || context.issues.length > problems) continue;
    value = layer.toInner(value, context);
  }
  return value;
}

function fromInner({ type }: Part, value: unknown, context: Reading): unknown {
  for (const layer of layersOf(type).reverse()) {
    if (!("fromInner" in layer) || context.issues.length) continue;
    value = layer.fromInner(value, context);
  }
  return value;
}

/**
 * A struct with flattened fields is two structs: a nested one for its values, and a flat one for
 * its written form. Aliases, unknown keys and errors are then the flat one's ordinary business.
 */
export function flattened(fields: readonly Field[], unknownKeys?: UnknownKeys): Impl {
  const nested = struct(fields, unknownKeys);
  const root = partOf(nested);
  const parts = allParts(root);
  const records = parts.filter((part) => part.isRecord);
  if (records[1]) invalid("only one flattened record can take the other keys", records[1].holder);
  /** The part that takes the keys which no field declares. */
  const sink: Part | undefined = records[0] ?? parts.find((part) => part.rest);
  const policy = sink ? (sink.isRecord ? undefined : "keep") : unknownKeys;
  const flat = struct(flatFields(root), policy, sink?.rest);
  const names = new Set(flat.fields.flatMap(spellingsOf));
  const sinkKeys = new Set(sink?.fields.map((field) => field.key));
  if (sink && isWhole(sink.type)) {
    const clash = sink.extras(sink.type.default() as Dict).find((key) => names.has(key));
    if (clash !== undefined) {
      invalid(`its default's key "${clash}" is taken; rename one`, sink.holder);
    }
  }

  function spreadPart(part: Part, given: unknown, into: Dict, context: Writing): Dict {
    const problems = context.issues.length;
    const input = toInner(part, given, context);
    if (context.issues.length > problems) return into;
    const fits = part.isRecord ? isPlain(input) : isObject(input);
    if (!opens(context, fits, "an object", input)) return into;
    const value = input as Dict;
    flat.inheritInputs?.(value, into);
    for (const { key, name, flatten, skip, lenient } of part.fields) {
      const child = get(value, key);
      if (lenient && child === undefined) continue;
      if (flatten) spreadPart(part.parts.get(key)!, child, into, context);
      else if (!skip) put(into, name, child);
    }
    const dropsKeys = part.unknownKeys === "ignore" && context.unknownKeys !== "reject";
    for (const key of part.extras(value)) {
      if (part !== sink) {
        if (!dropsKeys) refuseKey(context, key, []);
      } else if (names.has(key)) fail(context, "a field is written under this key already", key);
      else if (value[key] === undefined) fail(context, "a flattened key needs a value", key);
      else put(into, key, value[key]);
    }
    return into;
  }

  function gather(part: Part, from: Dict, context: Reading): Dict {
    const value = {};
    for (const { key, name, type, flatten, skip } of part.fields) {
      if (flatten) put(value, key, gather(part.parts.get(key)!, from, context));
      else put(value, key, skip ? type.default() : get(from, name));
    }
    for (const key of part === sink ? keysOf(from) : []) {
      if (names.has(key)) continue;
      const problems = context.issues.length;
      if (!sinkKeys.has(key)) put(value, key, from[key]);
      else if (context.unknownKeys !== "ignore") refuseKey(context, key, names);
      leavesOut(key, problems, context);
    }
    flat.inheritInputs?.(from, value);
    return fromInner(part, value, context) as Dict;
  }

  const spread = (value: unknown, context: Writing): Dict => spreadPart(root, value, {}, context);

  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const problems = context.issues.length;
    const flatValue = spread(value, context);
    if (context.issues.length > problems) return;
    const data = step(flat, flatValue, context);
    if (isSoundSince(problems, context)) verifyParts(root, value as Dict, context);
    return data;
  };

  return {
    ...nested,
    kind: "flattened",
    flat,
    spread,
    encode: encodeBy(write),
    // The flat struct takes any other key for a change, but a default may have such keys.
    encodeOrOmit: parts.some((part) => isWhole(part.type)) ? undefined : encodeBy(writeOrOmit),
    decode(data, context) {
      const problems = context.issues.length;
      const flatValue = flat.decode(data, context) as Dict | undefined;
      const value = flatValue && gather(root, flatValue, context);
      if (isSoundSince(problems, context)) verifyParts(root, value!, context);
      return value;
    },
  };
}
