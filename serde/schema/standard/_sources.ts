// The way from a library's result back to its input, where only the whole can be parsed.
import type { Path } from "../../../core/_context.ts";
import type { Impl } from "../../../core/_impl.ts";
import { type Dict, get, isPlain, keysOf, put } from "../../../core/_objects.ts";
import { inheritOrigin } from "../../../core/_origins.ts";
import { inScope } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { fits } from "../../../core/_trial.ts";
import { collectInputs, inside, type Location } from "../library/_containers.ts";
import { looksSame } from "../library/_content.ts";
import { memories } from "../library/_memory.ts";
import { copyOf, sourcesOf, withOrigins } from "../library/_origins.ts";
import type { Outcome } from "../library/_outcome.ts";
import { holderType, slotIn } from "../library/_slots.ts";

export interface Sources {
  /** Is told that the library has made `value` of `input`. */
  note(input: unknown, value: unknown, at: Location): void;
  /**
   * What the input for `value` might be, which only the library can tell. It goes by memory wherever
   * it can if `isEager`, and else only where a value is no input itself.
   */
  guess(value: unknown, isEager: boolean, at: Location): unknown;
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

  function note(type: Impl, input: unknown, value: unknown, at: Location): void {
    if (isHolder(input) && isHolder(value)) {
      collectInputs(at, (inner) => (noteChildren(type, input, value, inner), value));
    }
    const isChanged = input !== undefined && !looksSame(input, value);
    if (isChanged && fits(type, input)) memoryAt(type).note(value, input, at);
  }

  function noteChildren(type: Impl, input: Dict, value: Dict, at: Location): void {
    const inputs = Array.isArray(input) && Array.isArray(value) ? sourcesOf(input, value) : input;
    if (inputs !== input) reordered.add(type);
    eachChild(value, at, (key) => {
      const slot = slotIn(type, input, key);
      const given = get(inputs as Dict, key);
      if (given !== undefined) return slot && note(slot.type, given, value[key], at);
      if (!slot?.field?.lenient) return;
      inScope({ kind: "default" }, () => note(slot.type, slot.type.default(), value[key], at));
    });
  }

  function guess(type: Impl, given: unknown, isEager: boolean, at: Location): unknown {
    const value = reordered.has(type) ? withOrigins(given, copyOf(given)) : given;
    const recalled = (): Outcome | undefined => {
      const known = memoryAt(type).recall(value, at);
      return known && { value: withOrigins(value, snapshot(known.input)) };
    };
    const eager = isEager && recalled();
    if (eager) return eager.value;
    const own = holderType(type, value) ? guessInside(type, value as Dict, isEager, at) : value;
    if (fits(type, own)) return own;
    const isText = isTwoWay && !isHolder(value) && fits(type, asText(value));
    return (recalled() ?? { value: isText ? asText(value) : own }).value;
  }

  function guessInside(type: Impl, value: Dict, isEager: boolean, outer: Location): unknown {
    const input = Array.isArray(value) ? [] : {};
    const at = inside(value, outer);
    eachChild(value, at, (key) => {
      const slot = slotIn(type, value, key);
      put(input, key, slot ? guess(slot.type, value[key], isEager, at) : value[key]);
    });
    inheritOrigin(value, input);
    return input;
  }

  return {
    note: (input, value, { action, path, container }) =>
      note(shape, input, value, { action, path, container }),
    guess: (value, isEager, at) => guess(shape, value, isEager, at),
  };
}

/** Calls `visit` for each key of `value`, while that key ends the path of `at`. */
function eachChild(value: Dict, { path }: Location, visit: (key: string) => void): void {
  for (const key of keysOf(value)) {
    path.push(Array.isArray(value) ? +key : key);
    visit(key);
    path.pop();
  }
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
