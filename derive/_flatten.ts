// Structs with `flatten` fields, whose keys are written among those of the struct that holds them.
import { type Context, fail, isSoundSince, opens } from "../core/_context.ts";
import { invalid } from "../core/_definition.ts";
import type {
  Field,
  Fields,
  Impl,
  Reading,
  SchemaRules,
  UnknownKeys,
  Writing,
} from "../core/_impl.ts";
import { type Dict, get, isObject, isPlain, keysOf, put } from "../core/_objects.ts";
import { leavesOut, type Step, write, writeOrOmit } from "../core/_walk.ts";
import { bare, isWhole, layersOf } from "../core/_wrappers.ts";
import { refuseKey, spellingsOf, struct } from "./_struct.ts";

/** The outer struct, or one struct or record that is flattened into it at any depth. */
interface Part extends Fields {
  type: Impl;
  isRecord?: boolean;
  /** The key of the flattened field, for errors. The outer struct has none. */
  fieldKey?: string;
  /** The parts that are flattened into this one, by key. */
  parts: Map<string, Part>;
}

function partOf(type: Impl, fieldKey?: string): Part {
  const shape = bare(type);
  const parts = new Map<string, Part>();
  if (shape.kind === "record") {
    const rest = shape.entry;
    return { type, isRecord: true, fieldKey, parts, fields: [], rest, extras: Object.keys };
  }
  for (const { flattenError } of layersOf(type)) {
    if (flattenError) invalid(flattenError, fieldKey);
  }
  if (!("fields" in shape)) {
    invalid('only a struct or a record can be flattened; remove "flatten"', fieldKey);
  }
  for (const field of shape.fields) {
    if (field.flatten) parts.set(field.key, partOf(field.type, field.key));
  }
  return { ...shape, type, fieldKey, parts };
}

function allParts(part: Part): Part[] {
  return [part, ...[...part.parts.values()].flatMap(allParts)];
}

/**
 * The fields of all parts, in written order. Written names are unique, so each also serves as the
 * key.
 */
function flatFields({ fields, parts }: Part): Field[] {
  return fields.filter((field) => !field.skip).flatMap((field) =>
    field.flatten ? flatFields(parts.get(field.key)!) : [{ ...field, key: field.name }]
  );
}

/** Runs the `check` of each flattened part, whose own `encode` and `decode` are never called. */
function verifyParts({ parts }: Part, value: Dict, context: Context): void {
  for (const [key, part] of parts) {
    const child = get(value, key) as Dict | undefined;
    // In a layer's overrides, a part that sets nothing is missing.
    if (!child) continue;
    verifyParts(part, child, context);
    for (const layer of layersOf(part.type)) {
      if (layer.kind === "checked") layer.verify(child, context);
    }
  }
}

/**
 * Applies an imported schema's `rule` to a flattened part, through each of its `layers`. It stops
 * once there are more issues than `problems`.
 */
function applyRule(
  rule: keyof Pick<SchemaRules, "toInner" | "fromInner">,
  layers: (Impl & Partial<SchemaRules>)[],
  value: unknown,
  problems: number,
  context: Reading & Writing,
): unknown {
  for (const layer of layers) {
    if (layer[rule] && isSoundSince(problems, context)) value = layer[rule](value, context);
  }
  return value;
}

/**
 * A struct with flattened fields. It uses two structs: `nested` describes its values, and `flat`
 * its written form. `flat` handles aliases, unknown keys and errors as any struct does.
 */
export function flattened(fields: readonly Field[], unknownKeys?: UnknownKeys): Impl {
  const nested = struct(fields, unknownKeys);
  const root = partOf(nested);
  const parts = allParts(root);
  const records = parts.filter((part) => part.isRecord);
  if (records[1]) invalid("only one flattened record can take the other keys", records[1].fieldKey);
  /** The part that takes the keys which no field declares. */
  const catchAll: Part | undefined = records[0] ?? parts.find((part) => part.rest);
  const policy = catchAll ? (catchAll.isRecord ? undefined : "keep") : unknownKeys;
  const flat = struct(flatFields(root), policy, catchAll?.rest);
  const names = new Set(flat.fields.flatMap(spellingsOf));
  const catchAllKeys = new Set(catchAll?.fields.map((field) => field.key));
  if (catchAll && isWhole(catchAll.type)) {
    const clash = catchAll.extras(catchAll.type.default() as Dict).find((key) => names.has(key));
    if (clash !== undefined) {
      invalid(`its default's key "${clash}" is taken; rename one`, catchAll.fieldKey);
    }
  }

  function spreadPart(part: Part, given: unknown, into: Dict, context: Writing): Dict {
    const problems = context.issues.length;
    const input = applyRule("toInner", layersOf(part.type), given, problems, context);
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
      if (part !== catchAll) {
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
    for (const key of part === catchAll ? keysOf(from) : []) {
      if (names.has(key)) continue;
      const problems = context.issues.length;
      if (!catchAllKeys.has(key)) put(value, key, from[key]);
      else if (context.unknownKeys !== "ignore") refuseKey(context, key, names);
      leavesOut(key, problems, context);
    }
    flat.inheritInputs?.(from, value);
    return applyRule("fromInner", layersOf(part.type).reverse(), value, 0, context) as Dict;
  }

  const spread = (value: unknown, context: Writing): Dict => spreadPart(root, value, {}, context);

  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const problems = context.issues.length;
    // A secret part's own `encode`, which would set this flag, is never called. To be safe, it is
    // set for the keys beside that part too.
    if (parts.some((part) => part.type.attributes?.secret)) {
      context = { ...context, isSecret: true };
    }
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
    // `flat` counts every undeclared key as a change, which is wrong if a part's default has such
    // keys. Without `encodeOrOmit`, `isDefaulted` of the nested value decides.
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
