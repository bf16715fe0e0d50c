import { at, type Context, fail, MAX_ISSUES, opens, read, write } from "../core/_context.ts";
import { invalid } from "../core/_definition.ts";
import type { Impl, Slot, UnknownKeys } from "../core/_impl.ts";
import { type Dict, get, isObject, put } from "../core/_objects.ts";
import { plain } from "../core/_plain.ts";
import { unknownKey } from "./_suggest.ts";

/** A struct with these fields. Undeclared keys are kept if there is a type for the `rest`. */
export function struct(
  slots: readonly Slot[],
  unknownKeys?: UnknownKeys,
  rest: Impl | undefined = unknownKeys === "keep" ? plain() : undefined,
): Impl {
  const keys = new Set<string>();
  const names = new Map<string, number>();
  // Copying an object that has its keys is much faster than adding them one by one. It ends before
  // the first key that may be absent, to keep the order.
  let template: Dict = {};
  let dense = true;
  const fields = slots.map(({ key, name, type }, index) => {
    keys.add(key);
    for (const spelling of [name, ...type.alias ?? []]) {
      if (names.has(spelling)) invalid(`"${spelling}" is taken; rename one`, key);
      names.set(spelling, index);
    }
    // No value is identical to NaN, so a field without a preset never takes a short cut.
    const preset = type.pinned ? NaN : type.preset ?? NaN;
    dense &&= !type.optional;
    if (dense) put(template, key, preset);
    return { key, name, type, preset, filled: dense && preset === preset };
  });
  template = { ...template };

  function extras(value: Dict): string[] {
    let index = 0;
    return Object.keys(value).filter((key) =>
      key !== fields[index++]?.key && !keys.has(key) && value[key] !== undefined
    );
  }

  function refuse(key: string, known: Iterable<string>, context: Context): void {
    if (context.issues.length < MAX_ISSUES) fail(context, unknownKey(key, known), key);
  }

  return {
    kind: "struct",
    slots,
    rest,
    extras,
    unknownKeys,
    prunes: true,
    default() {
      const value = { ...template };
      for (const { key, type, filled } of fields) if (!filled) put(value, key, type.default());
      return value;
    },
    isDefaulted(value) {
      if (!isObject(value)) return false;
      for (const { key, type, preset } of fields) {
        if (value[key] !== preset && !type.isDefaulted(get(value, key))) return false;
      }
      return !rest || !extras(value).length;
    },
    encode(input, context, omit) {
      if (!opens(context, isObject(input), "an object", input)) return;
      const value = input as Dict;
      const data = {};
      omit &&= !context.keepDefaults;
      for (const { key, name, type, preset } of fields) {
        if (value[key] !== preset || context.keepDefaults) {
          const child = get(value, key);
          const written = at(name, write, type, child, context, !type.pinned);
          put(data, name, written);
          omit &&= written === undefined || type.pinned && type.isDefaulted(child);
        }
      }
      for (const key of extras(value)) {
        if (rest && !names.has(key)) {
          put(data, key, at(key, write, rest, value[key], context));
          omit = false;
        } else if (unknownKeys !== "ignore") refuse(key, keys, context);
      }
      return omit ? undefined : data;
    },
    decode(input, context) {
      if (!opens(context, isObject(input), "an object", input)) return;
      const data = input as Dict;
      const value = { ...template };
      const spellings: string[] = [];
      const policy = context.unknownKeys ?? unknownKeys;
      const unknown = Object.keys(data).filter((name) => {
        if (data[name] === undefined) return;
        const index = names.get(name);
        if (index === undefined) return true;
        if (index in spellings) fail(context, `also given as "${spellings[index]}"`, name);
        else spellings[index] = name;
      });
      fields.forEach(({ key, name, type, filled }, index) => {
        const spelling = spellings[index];
        if (spelling !== undefined) {
          put(value, key, at(spelling, read, type, data[spelling], context));
        } else if (!filled) {
          put(
            value,
            key,
            type.required ? fail(context, "missing required key", name) : type.default(),
          );
        }
      });
      for (const name of unknown) {
        if (rest && !keys.has(name) && !(unknownKeys && policy === "reject")) {
          put(value, name, at(name, read, rest, data[name], context));
        } else if (policy !== "ignore" && (name !== "$schema" || context.path.length)) {
          refuse(name, names.keys(), context);
        }
      }
      return value;
    },
  };
}
