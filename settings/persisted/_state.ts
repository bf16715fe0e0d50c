// What `persisted` knows of one JSON text, and how an edit gives the next text.
import { begin, fail, finish } from "../../core/_context.ts";
import { refuseCall } from "../../core/_definition.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl, Reading, Recovered, Writing } from "../../core/_impl.ts";
import { classOf, type Dict, get, isPlain, keysOf, same } from "../../core/_objects.ts";
import { plain } from "../../core/_plain.ts";
import { type Generated, inScope, type Scope, writeForEdit } from "../../core/_provenance.ts";
import { read, write, writeOrOmit } from "../../core/_walk.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Issue } from "../../core/error.ts";
import { issuesNotIn } from "../_issues.ts";
import { keyIn, patch } from "./_patch.ts";

export interface State {
  /** It is `undefined` where there is no entry. */
  text?: string;
  value: unknown;
  /** The written form of `value`, with every default. */
  full: unknown;
  issues: Issue[];
  /** The values of the `generate` fields that the text lacks. */
  generated: Generated[];
  /** The type refuses the text as a whole, so `value` is the default. */
  isRefused: boolean;
}

/** Reads `data`. A bad entry, or a required key that is missing, gets its default. */
function readData(type: Impl, data: unknown): Pick<State, "value" | "issues" | "isRefused"> {
  const context: Reading & { recovered: Recovered[] } = begin("read", {
    recovered: [],
    // As in the store, a list's item or an enum without a required key is a bad entry as a whole.
    fillsRequired: (path: Issue["path"]) =>
      !!keyIn(path.reduce((outer: Impl | undefined, name) => keyIn(outer, name)?.type, type)),
  });
  const value = data === undefined ? type.default() : read(type, data, context);
  const isRefused = context.issues.length > 0;
  const issues = [...context.recovered, context].flatMap(({ issues }) => issues);
  return { value: isRefused ? type.default() : value, issues, isRefused };
}

/** Whether a required key is missing where there is no entry, which then reads as `{}`. */
function needsKeys(type: Impl): boolean {
  const shape = barePresent(type);
  return "fields" in shape && shape.fields.some((field) => field.required);
}

/**
 * Reads `text`, with the generated values of the `earlier` states where it lacks its own. Throws if
 * it is not JSON, or is nested too deeply.
 */
export function stateOf(type: Impl, text: string | undefined, ...earlier: State[]): State {
  const generated: Generated[] = [];
  const spare = new Set(earlier.flatMap((state) => state.generated));
  return inScope({ kind: "isolated", spare, generated }, () => {
    const result = readData(type, text ? JSON.parse(text) : needsKeys(type) ? {} : undefined);
    return { ...result, text, generated, full: writeFull(type, result.value) };
  });
}

function writeFull(type: Impl, value: unknown): unknown {
  return write(type, value, begin("write", { keepDefaults: true }));
}

// `JSON.parse` would round 12345678901234567890 in an unknown key, and 1e999 would be written back
// as `null`. So while a text is patched, such a number is held as a string behind a random mark.
const MARK = /* @__PURE__ */ Math.random();
const STRINGS_AND_NUMBERS = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+.\deE]*/g;

export function parseExactly(text: string | undefined): unknown {
  if (!text) return {};
  const data = JSON.parse(text.replace(
    STRINGS_AND_NUMBERS,
    (token) => token[0] === '"' || `${+token}` === token ? token : `"${MARK}:${token}"`,
  ));
  // This throws for data that is nested too deeply to be printed again.
  return read(plain(), data, begin("read"));
}

function print(data: unknown): string | undefined {
  return JSON.stringify(data)?.replace(RegExp(`"${MARK}:(.*?)"`, "g"), "$1");
}

/**
 * The state after `edit` has changed a copy of the value. Throws if the new value is bad.
 */
export function edited(type: Impl, state: State, edit: (value: unknown) => unknown): State {
  // A schema's one-way transform may be written only with the inputs that this text has.
  const scope: Scope = { kind: "isolated" };
  const copy = (): unknown => inScope(scope, () => readData(type, state.full).value);
  const draft = copy();
  const returned = edit(draft);
  const beginWrite = (): Writing =>
    begin("write", { unknownKeys: "reject" as const, refusesIgnored: true });
  const context = beginWrite();
  const [minimal, after] = inScope(scope, () => [
    writeForEdit(
      draft,
      context,
      () => (needsKeys(type) ? write : writeOrOmit)(type, draft, context),
    ),
    writeFull(type, draft),
  ]);
  if (context.issues.length) {
    // A required key that is still missing has a blank default, which its schema may refuse.
    const known = beginWrite();
    inScope(scope, () => write(type, copy(), known));
    finish({ ...context, issues: issuesNotIn(context.issues, known.issues) }, 0);
  }
  const next = changed(type, state, state.full, after, minimal, draft);
  if (Object(returned).then) refuseCall("update", "the function must not be asynchronous");
  if (next === state && returned !== draft && isLike(returned, draft)) {
    refuseCall("update", "change the value that the function is given; do not return a new one");
  }
  return next;
}

/** Whether `returned` may be meant to replace `value`, as in `(value) => ({ ...value, a: 1 })`. */
function isLike(returned: unknown, value: unknown): boolean {
  return classOf(returned) === classOf(value) &&
    (!isPlain(value) || keysOf(value).every((key) => key in (returned as Dict)));
}

/** How deep a section may be for `changed` to rewrite it on its own. */
const DEEPEST = 9;

/**
 * Patches the text of `state` until it reads as `wanted`. One patch is nearly always enough. Under
 * `cascade: false` a new section changes the siblings, which a second patch puts right. A section
 * that its `check` refuses hides keys that were not shown, so from then on the sections that still
 * differ are rewritten, the deepest first.
 */
function changed(
  type: Impl,
  state: State,
  before: unknown,
  after: unknown,
  minimal: unknown,
  wanted: unknown,
): State {
  for (let depth = DEEPEST; depth >= 0; depth--) {
    const stored = parseExactly(state.text);
    const data = patch(type, stored, before, after, minimal, depth);
    if (data !== stored) state = stateOf(type, print(data), state);
    if (equal(type, wanted, state.value)) return state;
    before = state.full;
  }
  const context = begin("write");
  fail(context, "would not read back as this value");
  return finish(context, state);
}

/**
 * `theirs`, which another tab has stored, with the changes from the written form `base` to `ours`.
 * If the two do not fit together, as where a `check` refuses the mix, this returns `ours`.
 */
export function merged(type: Impl, theirs: State, base: unknown, ours: State): State {
  const minimal = inScope(
    { kind: "isolated" },
    () => writeOrOmit(type, readData(type, ours.full).value, begin("write")),
  );
  const data = patch(type, parseExactly(theirs.text), base, ours.full, minimal);
  const mix = stateOf(type, print(data), ours);
  return issuesNotIn(mix.issues, theirs.issues).length ? ours : mix;
}

/**
 * Returns `fresh` with the objects of `old` wherever nothing has changed. Only a type can compare
 * two dates or two instances of a class, so `isEqual` tells them that an outer type has done so.
 */
export function reuse(
  type: Impl | undefined,
  old: unknown,
  fresh: unknown,
  isEqual?: boolean,
): unknown {
  if (Object(fresh) !== fresh || classOf(old) !== classOf(fresh)) return fresh;
  isEqual ||= type && equal(type, old, fresh);
  if (!isPlain(fresh) && !Array.isArray(fresh)) return isEqual ? old : fresh;
  const shape = type && barePresent(type);
  const keys = Object.keys(fresh);
  let isSame = keys.length === Object.keys(old as Dict).length;
  for (const key of keys) {
    const [was, is] = [get(old as Dict, key), (fresh as Dict)[key]];
    if (same(was, is) && is !== undefined) continue;
    const field = shape && "fields" in shape
      ? shape.fields.find((field) => field.key === key)
      : undefined;
    const part = reuse(field?.type, was, is, isEqual);
    Reflect.set(fresh, key, part);
    isSame &&= Object.hasOwn(old as Dict, key) && same(was, part);
  }
  return isSame ? old : fresh;
}
