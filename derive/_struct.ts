// The type of a struct: how it tests, writes and reads its fields and its unknown keys.
import { type Context, failAs, MAX_ISSUES, opens } from "../core/_context.ts";
import { invalid, parentOf } from "../core/_definition.ts";
import { equal } from "../core/_equal.ts";
import type { Field, Impl, Reading, Struct, UnknownKeys, Writing } from "../core/_impl.ts";
import { type Dict, get, isObject, keysOf, put } from "../core/_objects.ts";
import { plain } from "../core/_plain.ts";
import { unknownKey } from "../core/_suggest.ts";
import { fits } from "../core/_trial.ts";
import { at, leavesOut, read, write, writeOrOmit } from "../core/_walk.ts";

export const MISSING = "missing required key";

/** What a struct's loops need of a field. V8 reads these faster than `Field`s of many shapes. */
interface Slot {
  key: string;
  name: string;
  type: Impl;
  /** The field's default, if that is a primitive and the field may be left out. */
  preset: unknown;
  isDefaulted(value: unknown): boolean;
  /** The written keys that are read as the field. */
  spellings: string[];
  /** Replaces `writeField`, for a field that is always written or is `lenient`. */
  write?(value: unknown, data: Dict, context: Writing): boolean;
  /** Replaces `readField`, for a required field. */
  read?(name: string | undefined, data: Dict, context: Reading): unknown;
  /** Called when the data has two of the `spellings`. Returns whether to read the `last`. */
  onDuplicate?(first: string, last: string, context: Reading): boolean;
}

/** Whether a field is written whenever its struct is. */
export function isPinned({ required, always }: Field): boolean {
  return !!(required || always);
}

/** The written keys that are read as `field`. */
export function spellingsOf({ name, alias = [], skip, flatten }: Field): string[] {
  return skip || flatten ? [] : [name, ...alias];
}

function basicSlot({ key, name, type }: Field): Slot {
  return { key, name, type, preset: type.preset, isDefaulted: type.isDefaulted, spellings: [name] };
}

/** Whether `value` is a default that `type` itself refuses, as `""` is for `z.string().min(1)`. */
function isRefusedBlank(type: Impl, value: unknown): boolean {
  return equal(type, value, type.default()) && !fits(type, value);
}

/** A slot that obeys the attributes of `field`, such as `alias` and `required`. */
function slotWithAttributes(field: Field): Slot {
  const { name, type, required, lenient, missing = MISSING } = field;
  const pinned = isPinned(field);
  const basic = basicSlot(field);

  function writeByAttributes(given: unknown, data: Dict, context: Writing): boolean {
    const isMissing = lenient && given === undefined;
    if (isMissing && !pinned && !context.keepDefaults) return false;
    const value = isMissing ? type.default() : given;
    if (!pinned) return writeField(basic, value, data, context);
    const problems = context.issues.length;
    const written = at(name, write, type, value, context);
    if (context.allowsBlanks && isRefusedBlank(type, value)) context.issues.length = problems;
    put(data, name, written);
    return written !== undefined && !type.isDefaulted(value);
  }

  function readRequired(spelling: string | undefined, data: Dict, context: Reading): unknown {
    const problems = context.issues.length;
    const value = spelling === undefined
      ? failAs("missing", context, missing, name)
      : at(spelling, read, type, data[spelling], context);
    const isFilled = context.fillsRequired?.(context.path) &&
      leavesOut(spelling ?? name, problems, context);
    return isFilled ? type.default() : value;
  }

  return {
    ...basic,
    preset: pinned ? undefined : type.preset,
    isDefaulted: lenient
      ? (value) => value === undefined || type.isDefaulted(value)
      : type.isDefaulted,
    spellings: spellingsOf(field),
    write: pinned || lenient ? writeByAttributes : undefined,
    read: required ? readRequired : undefined,
    onDuplicate(first, last, context) {
      const problems = context.issues.length;
      failAs("duplicate", context, `also given as "${first}"`, last);
      return leavesOut(first, problems, context);
    },
  };
}

/** Whether `value` is the field's primitive default. This test spares most fields a call. */
function isPreset(slot: Slot, value: unknown): boolean {
  return value !== undefined && value === slot.preset;
}

function holdsDefault(slot: Slot, value: unknown): boolean {
  return isPreset(slot, value) || slot.isDefaulted(value);
}

/**
 * Reports an unknown key, with a hint. Finding one is slow, so it is skipped once the list is full.
 */
export function refuseKey(context: Context, key: string, known: Iterable<string>): void {
  if (context.issues.length < MAX_ISSUES) {
    failAs("unknown-key", context, unknownKey(key, known), key);
  }
}

/** Writes one field into `data`. Returns whether the field keeps its struct from being default. */
function writeField(slot: Slot, value: unknown, data: Dict, context: Writing): boolean {
  if (!context.keepDefaults && isPreset(slot, value)) return false;
  if (slot.write) return slot.write(value, data, context);
  const written = at(slot.name, writeOrOmit, slot.type, value, context);
  if (written === null && context.lacksNull && slot.isDefaulted(value)) return false;
  put(data, slot.name, written);
  return written !== undefined;
}

/** Reads the field that `data` has under `name`. Without a name, the field gets its default. */
function readField(slot: Slot, name: string | undefined, data: Dict, context: Reading): unknown {
  if (slot.read) return slot.read(name, data, context);
  if (name !== undefined) {
    const problems = context.issues.length;
    const value = at(name, read, slot.type, data[name], context);
    if (!leavesOut(name, problems, context)) return value;
  }
  return slot.preset ?? slot.type.default();
}

/** A struct with these fields. Undeclared keys are kept if there is a type for the `rest`. */
export function struct(fields: readonly Field[], unknownKeys?: UnknownKeys, rest?: Impl): Struct {
  return basicStruct(fields, unknownKeys, rest, fields.map(slotWithAttributes));
}

/**
 * As `struct`, for fields that have no attributes. `defineStruct` calls this, so that a bundle
 * without `field()` lacks the code for aliases and required keys.
 */
export function basicStruct(
  fields: readonly Field[],
  unknownKeys?: UnknownKeys,
  rest: Impl | undefined = unknownKeys === "keep" ? plain() : undefined,
  slots: Slot[] = fields.map(basicSlot),
): Struct {
  // The declared keys. This is an object and not a `Set`, because while it exists V8 reuses its
  // hidden class for values built key by key. Otherwise those of a wide struct become slow hash
  // tables.
  const keys = Object.fromEntries(fields.map((field) => [field.key]));
  const indexes = new Map<string, number>();
  slots.forEach((slot, index) => {
    for (const spelling of slot.spellings) {
      if (indexes.has(spelling)) invalid(`"${spelling}" is taken; rename one`, slot.key);
      indexes.set(spelling, index);
    }
  });

  const extras = (value: Dict): string[] =>
    keysOf(value).filter((key) => !Object.hasOwn(keys, key));

  // V8 reads `value[key]` much faster inside `for in`. So `isDefaulted` and `encode` use `for in`
  // while the keys come in the declared order, and look up the remaining fields by name.
  function isDefaulted(value: unknown): boolean {
    if (!isObject(value)) return false;
    let index = 0;
    let inOrder = true;
    for (const key in value) {
      inOrder = key === slots[index]?.key;
      if (!inOrder) break;
      if (!holdsDefault(slots[index++], value[key])) return false;
    }
    for (; index < slots.length; index++) {
      if (!holdsDefault(slots[index], get(value, slots[index].key))) return false;
    }
    return inOrder || !rest || !extras(value).length;
  }

  /** Returns `undefined` for a default value, unless told to write it `evenIfDefault`. */
  function encode(input: unknown, context: Writing, evenIfDefault?: boolean): Dict | undefined {
    if (!opens(context, isObject(input), "an object", input)) return;
    const value = input as Dict;
    const data = {};
    let isNeeded = evenIfDefault;
    let index = 0;
    let inOrder = true;
    for (const key in value) {
      inOrder = key === slots[index]?.key;
      if (!inOrder) break;
      if (writeField(slots[index++], value[key], data, context)) isNeeded = true;
    }
    for (; index < slots.length; index++) {
      if (writeField(slots[index], get(value, slots[index].key), data, context)) isNeeded = true;
    }
    for (const key of inOrder ? [] : extras(value)) {
      if (rest && !indexes.has(key)) {
        put(data, key, at(key, write, rest, value[key], context));
        isNeeded = true;
      } else if (unknownKeys !== "ignore" || context.unknownKeys === "reject") {
        refuseKey(context, key, Object.keys(keys));
      }
    }
    return isNeeded ? data : undefined;
  }

  function decode(input: unknown, context: Reading): unknown {
    if (!opens(context, isObject(input), "an object", input)) return;
    const data = input as Dict;
    const names = Array<string | undefined>(slots.length);
    const unknown = [];
    // Inside `for in`, V8 optimises `hasOwnProperty.call` away, but not `Object.hasOwn`.
    for (const name in data) {
      if (!Object.prototype.hasOwnProperty.call(data, name) || data[name] === undefined) continue;
      const index = indexes.get(name);
      if (index === undefined) unknown.push(name);
      else if (
        names[index] === undefined || slots[index].onDuplicate!(names[index], name, context)
      ) {
        names[index] = name;
      }
    }
    const value = {};
    for (let index = 0; index < slots.length; index++) {
      put(value, slots[index].key, readField(slots[index], names[index], data, context));
    }
    for (const name of unknown) {
      const policy = context.unknownKeys ?? unknownKeys;
      const problems = context.issues.length;
      let kept;
      if (rest && !Object.hasOwn(keys, name) && !(unknownKeys && policy === "reject")) {
        kept = at(name, read, rest, data[name], context);
      } else if (policy !== "ignore" && (name !== "$schema" || context.path.length)) {
        refuseKey(context, name, indexes.keys());
      }
      if (!leavesOut(name, problems, context)) put(value, name, kept);
    }
    return value;
  }

  return parentOf([rest, ...fields.map((field) => field.type)], {
    kind: "struct",
    fields,
    rest,
    extras,
    unknownKeys,
    default() {
      const value = {};
      for (const slot of slots) put(value, slot.key, slot.preset ?? slot.type.default());
      return value;
    },
    isDefaulted,
    encode: (value, context) => encode(value, context, true),
    encodeOrOmit: (value, context) => encode(value, context, context.keepDefaults),
    decode,
  });
}
