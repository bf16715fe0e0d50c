import { at, type Context, fail, MAX_ISSUES, opens, read, write } from "../core/_context.ts";
import { invalid } from "../core/_definition.ts";
import type { Impl, Slot, UnknownKeys } from "../core/_impl.ts";
import { type Dict, get, isObject, keysOf, put } from "../core/_objects.ts";
import { plain } from "../core/_plain.ts";
import { unknownKey } from "./_suggest.ts";

/** Is shown a field and its value. Returning `true` ends the walk. */
type Visit = (slot: Slot, value: unknown) => boolean | void;

const differs: Visit = (slot, value) => !slot.type.isDefaulted(value);

/** Looking for the nearest key takes time, so that stops with the list of problems. */
function refuse(context: Context, key: string, known: Iterable<string>): void {
  if (context.issues.length < MAX_ISSUES) fail(context, unknownKey(key, known), key);
}

/** A struct with these fields. Undeclared keys are kept if there is a type for the `rest`. */
export function struct(
  slots: readonly Slot[],
  unknownKeys?: UnknownKeys,
  rest: Impl | undefined = unknownKeys === "keep" ? plain() : undefined,
): Impl {
  // While an object with these keys exists, V8 gives its layout to every value that is built key by
  // key. With a `Set` here, the values of a wide struct would be slow hash tables.
  const keys = Object.fromEntries(slots.map(({ key }) => [key]));
  const names = new Map<string, number>();
  const fields = slots.map(({ key, name, type }, index) => {
    for (const spelling of [name, ...type.alias ?? []]) {
      if (names.has(spelling)) invalid(`"${spelling}" is taken; rename one`, key);
      names.set(spelling, index);
    }
    return { key, name, type, preset: type.pinned ? undefined : type.preset };
  });

  const extras = (value: Dict): string[] =>
    keysOf(value).filter((key) => !Object.hasOwn(keys, key));

  /**
   * Visits the fields that do not hold their preset, or `all`. Returns `true` if a visit does, and
   * else the number of keys that may be undeclared. An engine reads keys much faster in a `for in`
   * than by name, so that is used for as long as they come in the declared order.
   */
  function walk(value: Dict, visit: Visit, all?: boolean): true | number {
    let index = 0;
    let strays = 0;
    for (const key in value) {
      const field = fields[index];
      const child = value[key];
      if (key !== field?.key || child === undefined) strays++;
      else if (index++, (all || child !== field.preset) && visit(field, child)) return true;
    }
    for (; index < fields.length; index++) {
      if (visit(fields[index], get(value, fields[index].key))) return true;
    }
    return strays;
  }

  return {
    kind: "struct",
    slots,
    rest,
    extras,
    unknownKeys,
    prunes: true,
    default() {
      const value = {};
      for (const { key, type, preset } of fields) put(value, key, preset ?? type.default());
      return value;
    },
    isDefaulted(value) {
      const strays = !isObject(value) || walk(value, differs);
      return strays !== true && !(strays && rest && extras(value as Dict).length);
    },
    encode(input, context, omit) {
      if (!opens(context, isObject(input), "an object", input)) return;
      const value = input as Dict;
      const data = {};
      omit &&= !context.keepDefaults;
      const strays = walk(value, ({ name, type }, child) => {
        const written = at(name, write, type, child, context, !type.pinned);
        put(data, name, written);
        omit &&= written === undefined || type.pinned && type.isDefaulted(child);
      }, context.keepDefaults);
      if (strays) {
        for (const key of extras(value)) {
          if (rest && !names.has(key)) {
            put(data, key, at(key, write, rest, value[key], context));
            omit = false;
          } else if (unknownKeys !== "ignore" || context.exact) {
            refuse(context, key, Object.keys(keys));
          }
        }
      }
      return omit ? undefined : data;
    },
    decode(input, context) {
      if (!opens(context, isObject(input), "an object", input)) return;
      const data = input as Dict;
      const value = {};
      const spellings: string[] = [];
      const policy = context.unknownKeys ?? unknownKeys;
      const unknown = [];
      for (const name of Object.keys(data)) {
        const index = names.get(name);
        if (data[name] === undefined) continue;
        if (index === undefined) unknown.push(name);
        else if (spellings[index] === undefined) spellings[index] = name;
        else fail(context, `also given as "${spellings[index]}"`, name);
      }
      for (let index = 0; index < fields.length; index++) {
        const { key, name, type, preset } = fields[index];
        const spelling = spellings[index];
        put(
          value,
          key,
          spelling !== undefined ? at(spelling, read, type, data[spelling], context) : preset ??
            (type.required ? fail(context, "missing required key", name) : type.default()),
        );
      }
      for (const name of unknown) {
        if (rest && !Object.hasOwn(keys, name) && !(unknownKeys && policy === "reject")) {
          put(value, name, at(name, read, rest, data[name], context));
        } else if (policy !== "ignore" && (name !== "$schema" || context.path.length)) {
          refuse(context, name, names.keys());
        }
      }
      return value;
    },
  };
}
