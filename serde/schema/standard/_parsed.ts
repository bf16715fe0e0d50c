// The type of a schema that its library parses as a whole.
import { fail, isSoundSince, type Path, report } from "../../../core/_context.ts";
import { equal } from "../../../core/_equal.ts";
import type { Impl, Reading, Writing } from "../../../core/_impl.ts";
import { copyIssue } from "../../../core/_issue.ts";
import { type Dict, get, isPlain, keysOf, put } from "../../../core/_objects.ts";
import { inheritOrigin } from "../../../core/_origins.ts";
import { inScope } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt, fits } from "../../../core/_trial.ts";
import { read, type Step, write, writeOrOmit } from "../../../core/_walk.ts";
import type { Issue } from "../../../core/error.ts";
import { partialOf } from "../../../derive/_partial.ts";
import { collectInputs, inside, keepingInputs, type Location } from "../library/_containers.ts";
import { copyOf, identityOf, looksSame, sourcesOf, withOrigins } from "../library/_content.ts";
import { memories } from "../library/_memory.ts";
import { holderType, settle, slotIn } from "../library/_recover.ts";
import {
  ALTERED,
  aside,
  type Outcome,
  type Parse,
  readBack,
  refined,
  type Refinement,
  refusal,
} from "../library/_refined.ts";

export interface Parts {
  /** The type of the inputs, with their defaults: what is written, and what the tools walk. */
  shape: Impl;
  /** The same without defaults, which reads what the library is given. */
  given: Impl;
  /** What the library makes of data that `given` refuses, if it takes that all the same. */
  lastWord(data: unknown, context: Reading): { input: unknown; value: unknown } | undefined;
  parse: Parse;
  /** The same, but for the refinements, as far as the library has a result without them. */
  unchecked: Parse;
  /** Only a schema that transforms has these. */
  sources?: Sources;
}

const CHANGED = "a value that the schema has transformed one way cannot be changed";

export function parsed(parts: Parts): Impl {
  const { shape, given, lastWord, parse, unchecked, sources } = parts;

  function handOut(input: unknown, value: unknown, context: Reading): unknown {
    withOrigins(input, value);
    sources?.note(input, value, context);
    return value;
  }

  function fromInner(input: unknown, context: Reading, earlier?: number): unknown {
    const problems = context.issues.length;
    const value = settle(parse, given, input, context, earlier);
    return isSoundSince(problems, context) ? handOut(input, value, context) : undefined;
  }

  function decode(data: unknown, context: Reading): unknown {
    const { result, issues } = attempt((type, x, c) => type.decode(x, c), given, data, context);
    if (!issues.length && !context.recovered) return fromInner(result, context);
    const taken = issues.length ? lastWord(data, context) : undefined;
    if (taken) return handOut(taken.input, taken.value, context);
    const problems = context.issues.length;
    const earlier = context.recovered?.length;
    const input = given.decode(data, context);
    return isSoundSince(problems, context) ? fromInner(input, context, earlier) : undefined;
  }

  /** Why the library would not make `value` of `input`, if it would not. */
  function objections(input: unknown, value: unknown): Issue[] | undefined {
    const { issues } = attempt(write, shape, input, { ...aside(), path: [] });
    if (issues.length) return explained(issues);
    const outcome = unchecked(input);
    if (outcome.issues) return outcome.hasThrown ? explained(outcome.issues) : outcome.issues;
    const path = alteredIn(value, outcome.value, !sources);
    return path && explained(refusal(ALTERED, path).issues);
  }

  function explained(issues: Issue[]): Issue[] {
    return sources
      ? issues.map((x) => copyIssue(x, { message: `${x.message}; ${CHANGED}` }))
      : issues;
  }

  /** A new text is best written from the value, and an old one edited by what it was read from. */
  function sourceOf(
    value: unknown,
    isForEdit = false,
    at: Location = { ...aside(), path: [] },
  ): Outcome {
    let issues;
    for (const isEager of sources ? [isForEdit, !isForEdit] : [false]) {
      const input = sources ? sources.guess(value, isEager, at) : value;
      issues = objections(input, value);
      if (!issues) return { value: input };
    }
    return { issues };
  }

  function toInner(value: unknown, context: Writing): unknown {
    const source = sourceOf(value, false, context);
    const { issues } = source.issues || parse === unchecked ? source : parse(source.value);
    return issues ? report(context, issues) : source.value;
  }

  /** The value of an input that may be refused: a default with blanks, or what a store goes on with. */
  function regardless(input: unknown): unknown {
    const { value, issues } = unchecked(input);
    return issues ? read(shape, input, aside()) : handOut(input, value, aside());
  }

  const initial = (): unknown => inScope({ kind: "default" }, () => regardless(given.default()));

  function complete(overrides: unknown, context: Reading): unknown {
    const problems = context.issues.length;
    const data = write(partialOf(shape), overrides, context);
    const value = decode(data, context);
    return context.issues.length > problems ? regardless(data) : value;
  }

  /** A JSON Schema is only the library's summary of itself, so the library confirms what is left out. */
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    if (step === writeOrOmit && !context.keepDefaults && isLeftOut(value, context)) return;
    const problems = context.issues.length;
    const input = toInner(value, context);
    if (context.issues.length > problems) return;
    const meant = parse(input).value;
    for (const keepDefaults of [context.keepDefaults, true]) {
      const data = write(shape, input, { ...context, keepDefaults });
      if (context.issues.length > problems) return;
      if (looksSame(parse(readBack(given, data, context).result).value, meant)) return data;
    }
    return fail(context, ALTERED);
  };

  function isLeftOut(value: unknown, context: Writing): boolean {
    if (sources) return type.isDefaulted(value);
    const { result, issues } = attempt(writeOrOmit, shape, value, context);
    return result === undefined && !issues.length;
  }

  const type: Impl = refined(shape, {
    toInner,
    fromInner,
    decode,
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
    rebase(value, cascade) {
      const rebased = cascade(shape, sources ? sourceOf(value).value : value);
      return parsed({ ...parts, shape: rebased, given: rebased });
    },
    layering: { overrides: () => partialOf(shape), complete },
    ...sources && transforming(shape, sourceOf, initial),
  });
  return type;
}

/** The behaviour that differs where the values are not the inputs. */
function transforming(
  shape: Impl,
  sourceOf: (value: unknown, isForEdit?: boolean) => Outcome,
  initial: () => unknown,
): Refinement {
  function equals(a: unknown, b: unknown): boolean {
    if (identityOf(a) === identityOf(b)) return true;
    const [x, y] = [sourceOf(a), sourceOf(b)];
    return !x.issues && !y.issues && equal(shape, x.value, y.value);
  }
  /** With its defaults, so that two compare alike however their texts were written. */
  function source(value: unknown, isForEdit?: boolean): unknown {
    const { value: input, issues } = sourceOf(value, isForEdit);
    if (!issues) return withOrigins(input, read(shape, input, aside()));
    // A default whose blanks the library refuses is an input still.
    return looksSame(value, initial()) && fits(shape, value) ? value : undefined;
  }
  return {
    conversion: { copy: snapshot, source, asRead: (value) => source(value, true) },
    wrapParent: keepingInputs,
    preset: undefined,
    default: initial,
    isDefaulted: (value) => shape.isDefaulted(shape.default()) && equals(value, initial()),
    equals,
  };
}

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
