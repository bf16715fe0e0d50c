// What `persisted` knows of one stored text, and how an edit gives the next one.
import { begin, fail, finish, type Path } from "../../core/_context.ts";
import { refuseCall } from "../../core/_definition.ts";
import { equalPlain } from "../../core/_equal.ts";
import type { Impl, Recovered, Writing } from "../../core/_impl.ts";
import { classOf, type Dict, get, isPlain, keysOf, same } from "../../core/_objects.ts";
import { inScope, type Scope } from "../../core/_provenance.ts";
import { read, write, writeOrOmit } from "../../core/_walk.ts";
import type { Issue } from "../../core/error.ts";
import { issuesNotIn, NEVER_WRITTEN } from "../_issues.ts";
import { keyIn, patch, withInnerTypes } from "./_patch.ts";

/** A value of a `generate` field, and the function that has made it. */
type Generated = [make: () => unknown, value: unknown];

export interface State {
  /** The entry as JSON, or `undefined` where there is none. */
  text: string | undefined;
  /** The entry as `parse` gives it. */
  data: unknown;
  value: unknown;
  /** The written form of `value`, without its defaults. */
  written: unknown;
  issues: Issue[];
  /** The type refuses the entry as a whole, so `value` is the default. */
  isRefused: boolean;
  /** The values of the `generate` fields that the entry lacks. */
  generated: Generated[];
}

// `JSON.parse` would round 12345678901234567890 under an unknown key, and 1e999 would be written
// back as `null`. So `parse` holds such a number as a string that starts with this mark.
const MARK = /* @__PURE__ */ Math.random() + ":";
const MARKED = /* @__PURE__ */ RegExp(`"${MARK}(.*?)"`, "g");

/** The data of `text`. Throws if that is not JSON. */
export function parse(text: string): unknown {
  // The pattern below takes linear time only on valid JSON.
  JSON.parse(text);
  const marked = text.replace(
    /"[^"\\]*(\\.[^"\\]*)*"|[-\d][-+.\deE]*/g,
    (token) => token[0] === '"' || `${+token}` === token ? token : `"${MARK}${token}"`,
  );
  return JSON.parse(marked);
}

/** Reads `data`. A `generate` field that it lacks takes its value from `spare`, if that has one. */
export function stateOf(type: Impl, data: unknown, spare: Generated[]): State {
  const text = JSON.stringify(data)?.replace(MARKED, "$1") as State["text"];
  const generated: Generated[] = [];
  const unused = new Set(spare);
  function generate(make: () => unknown): unknown {
    const made: Generated = [...unused].find(([by]) => by === make) ?? [make, make()];
    unused.delete(made);
    generated.push(made);
    return made[1];
  }
  return inScope({ kind: "isolated", generate }, () => {
    // The store's `reset` leaves `{}`, which is the default there even under `cascade: false`.
    const isBlank = !text || text === "{}" && keyIn(type);
    const json = isBlank ? needsKeys(type) ? data = {} : undefined : JSON.parse(text);
    let [value, issues, isRefused] = readData(type, json);
    const context = beginWrite();
    let written = writtenForm(type, value, context);
    // The default of a missing required key may not pass through a schema's transform and back. An
    // edit is compared with what does, and a part that cannot be written is a bad entry as a whole.
    if (issues.length) {
      const [copy] = readData(type, written);
      if (context.issues.length) value = copy;
      written = writtenForm(type, copy, context);
    }
    return { text, data, value, written, issues, isRefused, generated };
  });
}

/** Reads `data`, with its default for each bad entry and for each required key that is missing. */
function readData(
  type: Impl,
  data: unknown,
): [value: unknown, issues: Issue[], isRefused: boolean] {
  const context = begin("read", {
    recovered: [] as Recovered[],
    // As in the store, a list's item or an enum without a required key is a bad entry as a whole.
    fillsRequired: (path: Path) => !!keyIn(settingAt(type, path)),
  });
  const value = data === undefined ? type.default() : read(type, data, context);
  const isRefused = !!context.issues.length;
  const issues = [...context.recovered, context].flatMap(({ issues }) => issues);
  return [isRefused ? type.default() : value, issues, isRefused];
}

/** The type at `path`, if that leads through sections only. */
function settingAt(type: Impl, path: Path): Impl | undefined {
  return path.reduce((outer: Impl | undefined, name) => keyIn(outer, name)?.type, type);
}

/** Whether `type` is a struct with a required key. To have no entry is then to lack that key. */
function needsKeys(type: Impl): boolean | undefined {
  return withInnerTypes(type).pop()!.fields?.some((field) => field.required);
}

function beginWrite(settings?: Partial<Writing>): Writing {
  return begin("write", { allowsBlanks: true, ...settings });
}

/** The written form without its defaults, or `undefined` if that leaves nothing to store. */
function writtenForm(type: Impl, value: unknown, context: Writing): unknown {
  return (needsKeys(type) ? write : writeOrOmit)(type, value, context);
}

/** `state` with the change from the written form `before` to `after`, or itself if that is none. */
function patched(type: Impl, state: State, before: unknown, after: unknown, depth: number): State {
  let data = patch(type, state.data, before, after, depth, !!state.generated[0]);
  if (data === state.data) return state;
  // A stored `{}` reads as the default, which under `cascade: false` is another value.
  if (equalPlain(data, {})) {
    data = write(type, readData(type, data)[0], beginWrite({ keepDefaults: true }));
  }
  return stateOf(type, data, state.generated);
}

/**
 * The state after `edit` has changed a copy of the value, or `state` itself if there is nothing to
 * store. Throws if the new value is bad.
 */
export function edited(type: Impl, state: State, edit: (value: unknown) => unknown): State {
  // A schema's one-way transform is written only with the inputs that this entry has. The copy is
  // made by a read, so that its objects keep those.
  const scope: Scope = { kind: "isolated" };
  const [draft] = inScope(scope, () => readData(type, state.written));
  const returned = edit(draft);
  const context = beginWrite({
    unknownKeys: "reject",
    onIgnored(field, value, context) {
      // As in the store, a list or an enum is set whole, without such fields. With `generate` inside,
      // no value is default, so a change cannot be told.
      const isChanged = !field.isDefaulted(value) && field.isDefaulted(field.default());
      if (isChanged && settingAt(type, context.path)) fail(context, NEVER_WRITTEN);
    },
  });
  scope.given = [draft];
  const written = inScope(scope, () => writtenForm(type, draft, context));
  scope.reportCopies?.(context);
  finish(context, written);
  if (
    Object(returned).then ||
    returned !== draft && isLike(returned, draft) && equalPlain(written, state.written)
  ) {
    refuseCall("update", "change the argument; return no promise or new value");
  }

  // One patch is nearly always enough. But a section that its `check` refuses has keys that the value
  // did not show. A second patch removes those, and at last the sections that still differ are
  // rewritten, the deepest first.
  let next = state;
  for (let depth = Infinity; depth >= 0; depth = Math.min(depth - 1, 9)) {
    next = patched(type, next, next.written, written, depth);
    if (equalPlain(written, next.written)) break;
    if (!depth) fail(context, "would not read back as this value");
  }
  context.issues.push(...issuesNotIn(next.issues, state.issues));
  return finish(context, next);
}

/** Whether `returned` may be meant to replace `value`, as in `(value) => ({ ...value, a: 1 })`. */
function isLike(returned: unknown, value: unknown): boolean {
  return classOf(returned) === classOf(value) &&
    (!isPlain(value) || keysOf(value).every((key) => key in (returned as Dict)));
}

/**
 * `theirs`, which another tab has stored, with the changes that led from the written form `base` to
 * `ours`. If the two do not go together, as where a `check` refuses the mix, this returns `ours`.
 */
export function merged(type: Impl, theirs: State, base: unknown, ours: State): State {
  const mix = patched(type, theirs, base, ours.written, Infinity);
  return issuesNotIn(mix.issues, theirs.issues).length ? ours : mix;
}

/**
 * Returns `fresh`, with the objects of `old` put in wherever nothing has changed. Only a type can
 * compare two dates or two instances of a class, so `isEqual` says that an outer type has done so.
 */
export function reuse(
  type: Impl | undefined,
  old: unknown,
  fresh: unknown,
  isEqual?: boolean,
): unknown {
  if (Object(fresh) !== fresh) return fresh;
  isEqual ||= type?.equals?.(old, fresh);
  if (!(Array.isArray(fresh) ? Array.isArray(old) : isPlain(fresh) && isPlain(old))) {
    return isEqual && classOf(old) === classOf(fresh) ? old : fresh;
  }
  const before = old as Dict;
  const after = fresh as Dict;
  let isSame = equalPlain(Object.keys(before), Object.keys(after));
  for (const key in after) {
    if (same(before[key], after[key])) continue;
    const { fields, item } = withInnerTypes(type).find(({ fields, item }) => fields ?? item) ?? {};
    const child = item ?? fields?.find((field) => field.key === key)?.type;
    // A schema may have frozen `fresh`, and an assignment would then throw.
    Reflect.set(after, key, reuse(child, get(before, key), after[key], isEqual));
    isSame &&= before[key] === after[key];
  }
  return isSame ? old : fresh;
}
