// What `persisted` knows of one stored text, and how an edit gives the next one.
import { begin, fail, finish, type Path } from "../../core/_context.ts";
import { refuseCall } from "../../core/_definition.ts";
import { equalPlain } from "../../core/_equal.ts";
import type { Impl, Recovered, Writing } from "../../core/_impl.ts";
import { classOf, type Dict, get, isPlain, keysOf, same } from "../../core/_objects.ts";
import { plain } from "../../core/_plain.ts";
import { inScope, type Scope } from "../../core/_provenance.ts";
import { read, write, writeOrOmit } from "../../core/_walk.ts";
import type { Issue } from "../../core/error.ts";
import { issuesNotIn, NEVER_WRITTEN } from "../_issues.ts";
import { keyIn, layersOf, patch } from "./_patch.ts";

/** A value of a `generate` field, and the function that has made it. */
type Generated = [make: () => unknown, value: unknown];

export interface State {
  /** The entry as JSON, or `undefined` where there is none. */
  text: string | undefined;
  /** The entry as `parse` gives it. */
  data: unknown;
  value: unknown;
  /** The written form of `value`, without the parts that cannot be written. */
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

/** The data of `text`. Throws if that is not JSON, or is nested too deeply to be printed again. */
export function parse(text: string): unknown {
  // The pattern below takes linear time only on valid JSON.
  JSON.parse(text);
  const marked = text.replace(
    /"[^"\\]*(\\.[^"\\]*)*"|[-\d][-+.\deE]*/g,
    (token) => token[0] === '"' || `${+token}` === token ? token : `"${MARK}${token}"`,
  );
  return read(plain(), JSON.parse(marked), begin("read"));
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
    const [value, issues, isRefused] = readData(type, json);
    let written = writtenForm(type, value, begin("write"));
    // A part with a bad entry may not be writable. An edit's copy then has that part's default.
    if (issues.length) written = writtenForm(type, readData(type, written)[0], begin("write"));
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
    fillsRequired: (path: Path) =>
      !!keyIn(path.reduce((outer: Impl | undefined, name) => keyIn(outer, name)?.type, type)),
  });
  const value = data === undefined ? type.default() : read(type, data, context);
  const isRefused = !!context.issues.length;
  const issues = [...context.recovered, context].flatMap(({ issues }) => issues);
  return [isRefused ? type.default() : value, issues, isRefused];
}

/** Whether `type` is a struct with a required key. To have no entry is then to lack that key. */
function needsKeys(type: Impl): boolean | undefined {
  return layersOf(type).pop()!.fields?.some((field) => field.required);
}

/** The written form without its defaults, or `undefined` if that leaves nothing to store. */
function writtenForm(type: Impl, value: unknown, context: Writing): unknown {
  const writeRoot = needsKeys(type) ? write : writeOrOmit;
  const written = writeRoot(type, value, context);
  // `{}` would read as the default, which under `cascade: false` is another value.
  if (!equalPlain(written, {})) return written;
  return write(type, value, begin("write", { keepDefaults: true }));
}

function refuseIgnored(type: Impl, value: unknown, context: Writing): undefined {
  // With `generate` inside, no value is default, so a change cannot be told.
  if (!type.isDefaulted(value) && type.isDefaulted(type.default())) fail(context, NEVER_WRITTEN);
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
  const context = begin(
    "write",
    {
      unknownKeys: "reject",
      allowsBlanks: true,
      onIgnored: refuseIgnored,
    } as const,
  );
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

  // One patch is nearly always enough. Under `cascade: false` a new section changes its other keys,
  // which a second patch puts right. A section that its `check` refuses has keys that the value did
  // not show, so at last the sections that still differ are rewritten, the deepest first.
  let next = state;
  for (let depth = Infinity; depth >= 0; depth = Math.min(depth - 1, 9)) {
    const data = patch(type, next.data, next.written, written, depth, !!next.generated[0]);
    if (data !== next.data) next = stateOf(type, data, next.generated);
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
  const data = patch(type, theirs.data, base, ours.written, Infinity);
  const mix = stateOf(type, data, ours.generated);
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
  const oldKeys = Object.keys(before).reverse();
  let isSame = true;
  for (const key in after) {
    isSame &&= key === oldKeys.pop();
    if (same(before[key], after[key])) continue;
    const { fields, item } = layersOf(type).find(({ fields, item }) => fields ?? item) ?? {};
    const child = item ?? fields?.find((field) => field.key === key)?.type;
    // A schema may have frozen `fresh`, and an assignment would then throw.
    Reflect.set(after, key, reuse(child, get(before, key), after[key], isEqual));
    isSame &&= before[key] === after[key];
  }
  return isSame && !oldKeys.length ? old : fresh;
}
