// The type of a schema whose library can only parse a whole value, and the search for the input
// that gives a value back.
import { fail, isSoundSince, type Path, report } from "../../../core/_context.ts";
import { equal } from "../../../core/_equal.ts";
import type { Impl, Reading, Writing } from "../../../core/_impl.ts";
import { copyIssue } from "../../../core/_issue.ts";
import { type Dict, get, isPlain, keysOf, put } from "../../../core/_objects.ts";
import { inheritMissingOrigin, inheritOrigin } from "../../../core/_origins.ts";
import { currentScope, inScope, knownInputs } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt, fits } from "../../../core/_trial.ts";
import { read, type Step, write, writeOrOmit } from "../../../core/_walk.ts";
import type { Issue } from "../../../core/error.ts";
import { partialOf } from "../../../derive/_partial.ts";
import { isSecret } from "../../../derive/_secrets.ts";
import { collectInputs, inside, keepingInputs, type Location } from "../library/_containers.ts";
import { copyOf, identityOf, looksSame, sourcesOf, withOrigins } from "../library/_content.ts";
import { memories } from "../library/_memory.ts";
import { holderType, parseOrRecover, slotIn } from "../library/_recover.ts";
import {
  ALTERED,
  type Outcome,
  type Parse,
  readBack,
  refined,
  type Refinement,
  refusal,
  scratchContext,
} from "../library/_refined.ts";

export interface Parts {
  /** The type of the library's inputs, with their defaults. Values are written as this type. */
  shape: Impl;
  /** As `shape`, but it fills in no defaults. It reads the data that is passed to the library. */
  given: Impl;
  /** The library's result for data that `given` refuses, if the library accepts it anyway. */
  fallback(data: unknown, context: Reading): { input: unknown; value: unknown } | undefined;
  parse: Parse;
  /** As `parse`, but ignoring refinements where the library allows that. */
  unchecked: Parse;
  /** Set only if the schema has a transform. */
  sources?: Sources;
}

const CHANGED = "a value that the schema has transformed one way cannot be changed";

export function parsed(parts: Parts): Impl {
  const { shape, given, fallback, parse, unchecked, sources } = parts;

  function noteResult(input: unknown, value: unknown, context: Reading): unknown {
    withOrigins(input, value);
    sources?.note(input, value, context);
    return value;
  }

  function fromInner(input: unknown, context: Reading, earlier?: number): unknown {
    const problems = context.issues.length;
    const value = parseOrRecover(parse, given, input, context, earlier);
    return isSoundSince(problems, context) ? noteResult(input, value, context) : undefined;
  }

  function decode(data: unknown, context: Reading): unknown {
    const { result, issues } = attempt((type, x, c) => type.decode(x, c), given, data, context);
    if (!issues.length && !context.recovered) return fromInner(result, context);
    const taken = issues.length ? fallback(data, context) : undefined;
    if (taken) return noteResult(taken.input, taken.value, context);
    const problems = context.issues.length;
    const earlier = context.recovered?.length;
    const input = given.decode(data, context);
    return isSoundSince(problems, context) ? fromInner(input, context, earlier) : undefined;
  }

  /** The reasons why parsing `input` does not give `value`, or `undefined` if it does. */
  function mismatches(input: unknown, value: unknown): Issue[] | undefined {
    const { issues } = attempt(write, shape, input, { ...scratchContext(), path: [] });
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

  /**
   * Finds an input that parses to `value`. An edit first tries the remembered inputs, to match the
   * old text. Any other write first tries the value itself.
   */
  function sourceOf(
    value: unknown,
    isForEdit = false,
    at: Location = { ...scratchContext(), path: [] },
  ): Outcome {
    let issues;
    for (const isEager of sources ? [isForEdit, !isForEdit] : [false]) {
      const input = sources ? sources.guess(value, isEager, at) : value;
      if (isEager && isForEdit && hasCopiedInput(at)) continue;
      issues = mismatches(input, value);
      if (!issues) return { value: input };
    }
    return { issues };
  }

  /**
   * The input to compare with a text. If the library drops the `x` of `{ n: 1, x: 1 }`, only the
   * remembered input of the old value has it, and an update would take `x` for removed.
   */
  function leanSourceOf(value: unknown): Outcome {
    const source = sourceOf(value, true);
    if (source.issues) return source;
    const lean = withoutDropped(shape, source.value, value);
    return lean === source.value || mismatches(lean, value) ? source : { value: lean };
  }

  function toInner(value: unknown, context: Writing): unknown {
    const source = sourceOf(value, false, context);
    const { issues } = source.issues || parse === unchecked ? source : parse(source.value);
    return issues ? report(context, issues) : source.value;
  }

  /**
   * Parses `input`, or else returns it with its defaults filled in. A value is needed even for a
   * default whose required keys are blank, and for a store's invalid layers.
   */
  function parseOrFill(input: unknown): unknown {
    const { value, issues } = unchecked(input);
    return issues
      ? read(shape, input, scratchContext())
      : noteResult(input, value, scratchContext());
  }

  const initial = (): unknown => inScope({ kind: "default" }, () => parseOrFill(given.default()));

  function complete(overrides: unknown, context: Reading): unknown {
    const problems = context.issues.length;
    const data = write(partialOf(shape), overrides, context);
    const value = decode(data, context);
    const whole = context.issues.length > problems ? parseOrFill(data) : value;
    return withOrigins(overrides, whole, inheritMissingOrigin);
  }

  /**
   * The JSON Schema's defaults may be wrong, so the library parses the output to confirm it. If the
   * value differs, it is written again with its defaults.
   */
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    if (context.mask) return encodeMasked(value, context);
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

  /** For `redact`. The library is not asked to confirm the output, which has masks in it. */
  function encodeMasked(value: unknown, context: Writing): unknown {
    if (!sources) return write(shape, value, context);
    const { value: input, issues } = sourceOf(value, true, context);
    if (issues) return report(context, issues);
    return sources.masked(write(shape, input, context), input, value, context.mask!);
  }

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
    ...sources && transforming(shape, sourceOf, leanSourceOf, initial),
  });
  return type;
}

/**
 * Whether the last guess at `at` has put one remembered input, perhaps with a password, in two
 * entries. It does so for two equal lists if only one of the text's lists has that value.
 */
function hasCopiedInput({ path }: Location): boolean {
  const context = { ...scratchContext(), path };
  currentScope().reportCopies?.(context);
  return context.issues.length > 0;
}

/** The methods to override for a schema with transforms, whose values differ from its inputs. */
function transforming(
  shape: Impl,
  sourceOf: (value: unknown) => Outcome,
  leanSourceOf: (value: unknown) => Outcome,
  initial: () => unknown,
): Refinement {
  function equals(a: unknown, b: unknown): boolean {
    if (identityOf(a) === identityOf(b)) return true;
    const [x, y] = [sourceOf(a), sourceOf(b)];
    return !x.issues && !y.issues && equal(shape, x.value, y.value);
  }
  /**
   * The input for `value` with defaults filled in, so that inputs compare equal whatever their
   * texts left out.
   */
  function source(value: unknown, isForEdit?: boolean): unknown {
    const { value: input, issues } = isForEdit ? leanSourceOf(value) : sourceOf(value);
    if (!issues) return withOrigins(input, read(shape, input, scratchContext()));
    // The library may refuse the default for its blank required keys. It then serves as its own
    // input.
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
  /** Records that the library parsed `input` to `value`. */
  note(input: unknown, value: unknown, at: Location): void;
  /**
   * A likely input for `value`, which the caller must confirm by parsing. With `isEager`,
   * remembered inputs are used wherever they exist. Otherwise only for parts that are not valid
   * inputs themselves.
   */
  guess(value: unknown, isEager: boolean, at: Location): unknown;
  /** `data`, the written form of `input`, with `mask` for each part that `value` has otherwise. */
  masked(data: unknown, input: unknown, value: unknown, mask: string): unknown;
}

function isHolder(value: unknown): value is Dict {
  return isPlain(value) || Array.isArray(value);
}

/**
 * `input` without the undeclared keys that `value`, its result, lacks. It is the same object if there
 * are none. `type` is unset inside plain data.
 */
function withoutDropped(type: Impl | undefined, input: unknown, value: unknown): unknown {
  if (!isHolder(input) || !isHolder(value)) return input;
  const isList = Array.isArray(input);
  if (isList !== Array.isArray(value) || isList && input.length !== value.length) return input;
  const lean = isList ? [] : {};
  let isSame = true;
  for (const key of keysOf(input)) {
    const slot = type && slotIn(type, input, key);
    const isDropped = !isList && !slot?.field && get(value, key) === undefined;
    const child = isDropped ? undefined : withoutDropped(slot?.type, input[key], get(value, key));
    isSame &&= child === input[key];
    if (!isDropped) put(lean, key, child);
  }
  if (isSame) return input;
  inheritOrigin(input, lean);
  return lean;
}

/** Guesses how a two-way transform encodes a `URL`, a date or a number. */
function asText(value: unknown): unknown {
  return Object(value).toJSON?.() ?? String(value);
}

/**
 * `shape` is the type of the inputs. Each type inside it has its own memory of inputs and results.
 */
export function sourcesIn(shape: Impl, isTwoWay: boolean): Sources {
  const memoryAt = memories<Impl>();
  /**
   * The list types that a transform has sorted or filtered, so items cannot be matched by index.
   */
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

  function guess(type: Impl, given: unknown, isEager: boolean, outer: Location): unknown {
    const at = outer.isOutput && isSecret(type) ? { ...outer, isSecret: true } : outer;
    const value = reordered.has(type) ? withOrigins(given, copyOf(given)) : given;
    const recalled = (): Outcome | undefined => {
      const known = memoryAt(type).recall(value, at, type);
      if (known && !knownInputs.has(given as object)) countUsesInside(type, known.input, value, at);
      return known && { value: withOrigins(value, snapshot(known.input)) };
    };
    const eager = isEager && recalled();
    if (eager) return eager.value;
    const own = holderType(type, value) ? guessInside(type, value as Dict, isEager, at) : value;
    if (fits(type, own)) return own;
    const isText = isTwoWay && !isHolder(value) && fits(type, asText(value));
    return (recalled() ?? { value: isText ? asText(value) : own }).value;
  }

  /** The input of a copied list may hold a password that the write has used for another entry. */
  function countUsesInside(type: Impl, input: unknown, value: unknown, at: Location): void {
    if (!isHolder(input) || !isHolder(value) || reordered.has(type)) return;
    eachChild(value, at, (key) => {
      const slot = slotIn(type, input, key);
      if (!slot) return;
      if (isHolder(input[key])) countUsesInside(slot.type, input[key], value[key], at);
      else memoryAt(slot.type).countUse(value[key], input[key], at);
    });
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

  function masked(data: unknown, input: unknown, value: unknown, mask: string): unknown {
    if (input === undefined || looksSame(input, value)) return data;
    if (isTwoWay && !isHolder(value) && input === asText(value)) return data;
    if (!isHolder(data) || !isHolder(input) || !isHolder(value)) return mask;
    for (const key of keysOf(data)) {
      put(data, key, masked(data[key], get(input, key), get(value, key), mask));
    }
    return data;
  }

  return {
    masked,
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

/**
 * The path of the first part of `value` that differs in `result`. With `mayDrop`, a missing key is
 * fine.
 */
function alteredIn(value: unknown, result: unknown, mayDrop: boolean): Path | undefined {
  if (result === undefined && mayDrop) return;
  if (!isHolder(value) || !isHolder(result)) return looksSame(value, result) ? undefined : [];
  if (Array.isArray(value) && value.length !== result.length) return [];
  for (const key of keysOf(value)) {
    const path = alteredIn(value[key], get(result, key), mayDrop);
    if (path) return [Array.isArray(value) ? +key : key, ...path];
  }
}
