// The way from a library's result back to its input, where only the whole can be parsed.
import type { Context, Path } from "../../../core/_context.ts";
import type { Impl } from "../../../core/_impl.ts";
import { type Dict, get, isPlain, keysOf, put } from "../../../core/_objects.ts";
import { inheritOrigin } from "../../../core/_origins.ts";
import { fits } from "../../../core/_trial.ts";
import { snapshot } from "../../../derive/_snapshot.ts";
import { looksSame } from "../library/_content.ts";
import { memories } from "../library/_memory.ts";
import { sourcesOf, withOrigins } from "../library/_origins.ts";
import { holderType, slotIn } from "../library/_slots.ts";

export interface Sources {
  /** Is told that the library has made `value` of `input`. */
  note(input: unknown, value: unknown, context: Context): void;
  /**
   * What the input for `value` might be, which only the library can tell. It goes by memory wherever
   * it can if `isEager`, and else only where a value is no input itself.
   */
  guess(value: unknown, isEager: boolean): unknown;
}

function isHolder(value: unknown): value is Dict {
  return isPlain(value) || Array.isArray(value);
}

/** How a two-way transform would write a `URL`, a date or a number, if it is like most. */
function asText(value: unknown): unknown {
  return Object(value).toJSON?.() ?? String(value);
}

/** `shape` is the type of the inputs. Each place in it remembers what was made of which. */
export function sourcesIn(shape: Impl, isTwoWay: boolean): Sources {
  const memoryAt = memories<Impl>();
  /** The lists that a transform has sorted or filtered. An item's place does not say which it is. */
  const reordered = new Set<Impl>();

  function note(type: Impl, input: unknown, value: unknown, context: Context): void {
    if (input === undefined || looksSame(input, value)) return;
    if (fits(type, input)) memoryAt(type).note(value, input, context);
    if (!isHolder(input) || !isHolder(value)) return;
    const inputs = Array.isArray(input) && Array.isArray(value) ? sourcesOf(input, value) : input;
    if (inputs !== input) reordered.add(type);
    for (const key of keysOf(value)) {
      const slot = slotIn(type, input, key);
      const given = get(inputs as Dict, key);
      const child = given === undefined && slot?.field?.lenient ? slot.type.default() : given;
      if (slot) note(slot.type, child, value[key], context);
    }
  }

  function guess(type: Impl, given: unknown, isEager: boolean): unknown {
    const value = reordered.has(type) ? snapshot(given) : given;
    const known = memoryAt(type).recall(value);
    const recalled = (): unknown => withOrigins(value, snapshot(known!.input));
    if (known && isEager) return recalled();
    const own = holderType(type, value) ? guessInside(type, value as Dict, isEager) : value;
    if (fits(type, own)) return own;
    if (known) return recalled();
    return isTwoWay && !isHolder(value) && fits(type, asText(value)) ? asText(value) : own;
  }

  function guessInside(type: Impl, value: Dict, isEager: boolean): unknown {
    const input = Array.isArray(value) ? [] : {};
    for (const key of keysOf(value)) {
      const slot = slotIn(type, value, key);
      put(input, key, slot ? guess(slot.type, value[key], isEager) : value[key]);
    }
    inheritOrigin(value, input);
    return input;
  }

  return {
    note: (input, value, context) => note(shape, input, value, context),
    guess: (value, isEager) => guess(shape, value, isEager),
  };
}

/** The path of the first part of `value` that `result` does not have, unless it `mayDrop` keys. */
export function alteredIn(value: unknown, result: unknown, mayDrop: boolean): Path | undefined {
  if (result === undefined && mayDrop) return;
  if (!isHolder(value) || !isHolder(result)) return looksSame(value, result) ? undefined : [];
  if (Array.isArray(value) && value.length !== result.length) return [];
  for (const key of keysOf(value)) {
    const path = alteredIn(value[key], get(result, key), mayDrop);
    if (path) return [Array.isArray(value) ? +key : key, ...path];
  }
}
