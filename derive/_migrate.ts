// Reads data with migrations: old keys are moved to where the current type expects them, and then
// the type reads the result.
import { recordOf } from "../collections/record.ts";
import { adopt, fail, type Path, report } from "../core/_context.ts";
import { equalPlain } from "../core/_equal.ts";
import type { Impl, Migrating, Move, Reading } from "../core/_impl.ts";
import { copyIssue, issuesThrown } from "../core/_issue.ts";
import { hasRole } from "../core/_kinds.ts";
import { type Dict, get, isObject, keysOf, put, valueAt } from "../core/_objects.ts";
import { plain } from "../core/_plain.ts";
import { inScope } from "../core/_provenance.ts";
import { attempt, beginInside } from "../core/_trial.ts";
import { read, write } from "../core/_walk.ts";
import { bare, isWhole, writtenStruct } from "../core/_wrappers.ts";
import type { Issue } from "../core/error.ts";
import { PathIndex, rerouted, stepInto, stepsAlong } from "./_paths.ts";

/** Reads `data` as `inner`, after the `migrations` to the type `current`. */
export function readMigrated(
  inner: Impl,
  current: Impl,
  migrations: readonly Migrating[],
  data: unknown,
  context: Reading,
): unknown {
  if (!isObject(data)) return inner.decode(data, context);
  const draft = new Draft(data, current, context);
  const tracingBack = tracer(draft.moves, context);
  for (const migration of migrations) tracingBack(() => migrate(migration, draft));
  dropVacatedSections(migrations, draft);
  keepSiblings(draft);
  for (const move of draft.moves) context.moves?.push(move);
  return tracingBack(() => inner.decode(draft.root, context));
}

/**
 * A copy of the plain `data` after the migrations to the settings that differ between the written
 * forms `before` and `after`. The old keys of other settings stay where they are.
 */
export function moveOldKeys(
  current: Impl,
  migrations: readonly Migrating[],
  data: Dict,
  before: unknown,
  after: unknown,
): Dict {
  // A key that both forms leave out may still differ, as where an optional section is removed.
  const [old, fresh] = [before, after].map((form) =>
    inScope({ kind: "isolated" }, () => {
      const value = read(current, form, beginInside("read", { recovered: [] }));
      return write(current, value, beginInside("write", { keepDefaults: true }));
    })
  );
  const due = migrations.filter(({ destination }) =>
    destination && !equalPlain(valueAt(old, destination), valueAt(fresh, destination))
  );
  const asItIs = { ...current, decode: (migrated: unknown) => migrated };
  return readMigrated(asItIs, current, due, data, beginInside("write", { recovered: [] })) as Dict;
}

/**
 * Returns a function that runs `work`, and gives its issues the paths that the input has. After
 * `colour` was moved to `theme`, an issue at `$.theme` is reported at `$.colour`. Only the `moves`
 * that were made before `work` starts are undone.
 */
function tracer(moves: readonly Move[], context: Reading): <T>(work: () => T) => T {
  const byTo = new PathIndex();
  let indexed = 0;

  function pathBefore(count: number, now: Path): Path {
    for (; indexed < count; indexed++) {
      const { from, to } = moves[indexed];
      if (from && to) byTo.add(to, indexed);
    }
    let path = now;
    for (let index = byTo.previous(path, count); index >= 0; index = byTo.previous(path, index)) {
      path = rerouted(path, moves[index].to!, moves[index].from!);
    }
    return path;
  }

  return (work) => {
    const { issues, recovered = [] } = context;
    const [count, problems, leftOut] = [moves.length, issues.length, recovered.length];
    const result = work();
    if (!count) return result;
    const traced = (issue: Issue): Issue =>
      copyIssue(issue, { path: pathBefore(count, issue.path) });
    for (let index = problems; index < issues.length; index++) {
      issues[index] = traced(issues[index]);
    }
    for (let index = leftOut; index < recovered.length; index++) {
      const { entry, issues } = recovered[index];
      recovered[index] = { entry: entry && pathBefore(count, entry), issues: issues.map(traced) };
    }
    return result;
  };
}

/** `context`, for a read at `path` below its own. */
function below(context: Reading, path: readonly string[]): Reading {
  return { ...context, path: [...context.path, ...path], moves: undefined };
}

function migrate(migration: Migrating, draft: Draft): void {
  const { context, current, moves } = draft;
  const old = draft.find(migration.from);
  if (old.data === undefined || migration.unlessRead && !isOldForm(migration, old, draft)) return;
  const from = [...context.path, ...old.path];
  const vacates = context.path.length + stepsAlong(current, migration.from).length;
  draft.remove(old.path);
  if (!migration.to) return void moves.push({ from, vacates });

  // For `{ from: "a.b", to: "a" }`: the section `a` is now empty, and must not count as a value at
  // `to`.
  if (migration.unlessRead) draft.removeIfEmpty(migration.to);
  const place = placeFor(migration.to, draft);
  const setting = [...context.path, ...place.path];
  const move = {
    from,
    setting,
    vacates,
    ...migration.convert && { converts: { type: migration.type, data: old.data } },
  };
  if (place.blocked) return void moves.push({ ...move, unreadable: true });
  if (isTaken(migration.target!, place, draft)) return void moves.push(move);
  // What `convert` returns is written with the inputs of the old entry, and of no other document.
  const data = migration.convert
    ? inScope({ kind: "isolated" }, () => converted(migration, old, context))
    : old.data;
  if (data === undefined || data === UNSET) {
    // There is no new entry for later migrations to move, so its setting is recorded at the final
    // path.
    const { destination } = migration;
    const setting = destination && [...context.path, ...draft.find(destination).path];
    if (data !== UNSET) return void moves.push({ from, setting, vacates, unreadable: true });
    // For `{ from: "a.b", to: "a" }`, an `a: {}` that is left in the text would be a bad value.
    const kept = migration.unlessRead ? context.path.length + migration.to.length - 1 : vacates;
    return void moves.push({ ...move, setting, vacates: Math.min(vacates, kept) });
  }
  draft.put(place.path, data);
  moves.push({ ...move, to: setting, ...migration.convert && { data } });
}

/**
 * Finds the place for the new key. With `onIssue`, a bad entry that blocks it, such as `net: 3` for
 * the path `net.port`, is reported and removed.
 */
function placeFor(to: readonly string[], draft: Draft): Found {
  if (!draft.find(to).blocked) return draft.find(to);
  const depth = to.findIndex((_, index) => draft.find(to.slice(0, index + 1)).blocked);
  const obstacle = draft.find(to.slice(0, depth));
  const type = stepsAlong(draft.current, to)[depth - 1]?.type;
  if (type && !isKept(type, obstacle, draft)) draft.remove(obstacle.path);
  return draft.find(to);
}

/**
 * Whether the new key already has a value, which then wins over the old key. An empty section, such
 * as a TOML template's `[net]`, is not a value.
 */
function isTaken(type: Impl, place: Found, draft: Draft): boolean {
  if (place.data === undefined) return false;
  const keys = writtenStruct(type) && !isWhole(type) && draft.peek(place.data, type, place.path);
  return !(keys && !Object.keys(keys).length) && isKept(type, place, draft);
}

/**
 * For a migration whose `from` and `to` overlap: whether the data is in the old form, which means
 * that the current type refuses it and the old type accepts it.
 */
function isOldForm({ from, to, type, unlessRead }: Migrating, old: Found, draft: Draft): boolean {
  const { context } = draft;
  const now = draft.find(unlessRead!.path);
  const isAlone = from.length <= to!.length ||
    Object.keys(draft.peek(now.data, undefined, now.path) ?? {}).length === 1;
  // Try without the read option `unknownKeys` first: under "ignore", the current type may accept
  // old data.
  return isAlone && [undefined, context.unknownKeys].some((unknownKeys) => {
    const reads = (type: Impl, { path, data }: Found): boolean =>
      !attempt(read, type, data, { ...below(context, path), unknownKeys }).issues.length;
    return !reads(unlessRead!.type, now) && reads(type, old);
  });
}

/**
 * Whether the entry at `path` stays. With `onIssue`, a bad one is reported and counts as missing.
 */
function isKept(type: Impl, { path, data }: Found, { context, moves }: Draft): boolean {
  if (!context.recovered) return true;
  const trial = { ...below(context, path), issues: [], recovered: [] };
  read(type, data, trial);
  if (!trial.issues.length) return true;
  context.recovered.push({ entry: trial.path, issues: trial.issues });
  moves.push({ from: trial.path, setting: trial.path, unreadable: true });
  return false;
}

/** What `converted` gives if the old key stands for no value, as `port: auto` may. */
const UNSET = /* @__PURE__ */ Symbol();

/** The data for the new key, `UNSET`, or `undefined` where the old one is bad. */
function converted(migration: Migrating, old: Found, outer: Reading): unknown {
  const { type, target, convert, mayUnset } = migration;
  const context = { ...below(outer, old.path), issues: [] as Issue[] };
  const value = read(type, old.data, context);
  let data;
  if (!context.issues.length) {
    try {
      const result = convert!(value);
      const { action, path, nonFinite } = context;
      const trial = attempt(write, target!, result, { action, path, nonFinite, issues: [] });
      // An optional setting has `undefined` as a value, and is set to that.
      if (result === undefined && mayUnset && trial.issues.length) return UNSET;
      for (const { message } of trial.issues) fail(context, `after its migration: ${message}`);
      data = trial.result;
    } catch (error) {
      report(context, issuesThrown(error, (name) => `its migration threw ${name}`));
    }
  }
  if (!context.issues.length) return data;
  if (outer.recovered) outer.recovered.push({ entry: context.path, issues: context.issues });
  else adopt(outer, context.issues);
}

/** Removes each section that held only old keys, which would otherwise be an unknown key. */
function dropVacatedSections(migrations: readonly Migrating[], draft: Draft): void {
  const paths = new Map<string, string[]>();
  for (const { from } of migrations) {
    if (from.length === 1) continue;
    const known = stepsAlong(draft.current, from).length;
    for (let depth = from.length - 1; depth > known; depth--) {
      paths.set(JSON.stringify(from.slice(0, depth)), from.slice(0, depth));
    }
  }
  // The deepest go first, since removing `a.b` may leave `a` empty.
  for (const path of [...paths.values()].sort((a, b) => b.length - a.length)) {
    draft.removeIfEmpty(path);
  }
}

/**
 * Under `cascade: false`, a missing section and a present one have different defaults. So when a
 * migration creates a section, its other keys are set to what the missing section would have had.
 */
function keepSiblings({ created, context, moves }: Draft): void {
  for (const { section, type, path } of created) {
    if (!type || !isWhole(type)) continue;
    const { action, nonFinite } = context;
    const data = write(type, type.default(), { action, path, nonFinite, issues: [] });
    for (const [key, child] of Object.entries(isObject(data) ? data : {} as Dict)) {
      if (get(section, key) !== undefined) continue;
      put(section, key, child);
      const setting = [...context.path, ...path];
      moves.push({ to: [...setting, key], setting, data: child });
    }
  }
}

/** Where a path leads in the data. */
interface Found {
  /** The path as the data spells it, which may use aliases. */
  path: string[];
  data?: unknown;
  /** A value on the way is not an object, as `net: 3` is for the path `net.port`. */
  blocked?: boolean;
}

/**
 * The input of one read while its keys are being moved. Only the objects on the path to a change
 * are copied. All else stays as the format's own nodes, and the input is not modified.
 */
class Draft {
  readonly root: Dict;
  /** What has been done so far, by paths from the root of the document. */
  readonly moves: Move[] = [];
  /** The objects that the draft has made for keys to go into, with their types and paths. */
  readonly created: { section: Dict; type?: Impl; path: string[] }[] = [];
  readonly #own = new Set<unknown>();
  /** Opening a node takes time for each of its keys, and many migrations may look into one. */
  readonly #peeked = new Map<unknown, { type?: Impl; object?: Dict }>();

  /** `root` is the data at the path of `context`. The migrations lead to the type `current`. */
  constructor(root: Dict, readonly current: Impl, readonly context: Reading) {
    this.root = { ...root };
    this.#own.add(this.root);
  }

  find(path: readonly string[]): Found {
    const found: string[] = [];
    let type: Impl | undefined = this.current;
    let data: unknown = this.root;
    for (const key of path) {
      const object = data === undefined ? {} : this.peek(data, type, found);
      if (!object) return { path: [...found, ...path.slice(found.length)], blocked: true };
      const place: ReturnType<typeof stepInto> = type && stepInto(type, key);
      const spelling = place?.spellings.find((key) => get(object, key) !== undefined) ?? key;
      found.push(spelling);
      data = get(object, spelling);
      type = place?.type;
    }
    return { path: found, data };
  }

  /**
   * `data`, which is at `path`, as an object, or `undefined` if it is not one. No issue is
   * reported.
   */
  peek(data: unknown, type: Impl | undefined, path: string[]): Dict | undefined {
    const known = this.#peeked.get(data);
    if (known && known.type === type) return known.object;
    const { path: outer } = this.context;
    const quiet = { ...this.context, path: [...outer, ...path], issues: [], recovered: undefined };
    const object = this.#open(data, type, quiet);
    if (!this.#own.has(data)) this.#peeked.set(data, { type, object });
    return object;
  }

  /** Puts `data` at a `path` that `find` gave. */
  put(path: string[], data: unknown): void {
    put(this.#parentOf(path), path.at(-1)!, data);
  }

  remove(path: string[]): void {
    delete this.#parentOf(path)[path.at(-1)!];
  }

  removeIfEmpty(section: readonly string[]): void {
    const { path, data } = this.find(section);
    const object = data !== undefined && this.peek(data, undefined, path);
    if (object && !keysOf(object).length) this.remove(path);
  }

  #open(data: unknown, type: Impl | undefined, context: Reading): Dict | undefined {
    const shape = type && bare(type);
    const isTyped = shape && (hasRole(shape, "section") || "entry" in shape || "inner" in shape);
    const asked = isTyped ? type! : recordOf(plain());
    const opened = context.nodes ? context.nodes.open(data, asked, context) : data;
    if (shape && "inner" in shape && opened != null) {
      return this.#open(opened, shape.inner, context);
    }
    return isObject(opened) ? opened : undefined;
  }

  #parentOf(path: string[]): Dict {
    let parent = this.root;
    let type: Impl | undefined = this.current;
    for (const [depth, key] of path.slice(0, -1).entries()) {
      const here = path.slice(0, depth + 1);
      const data = get(parent, key);
      type = type && stepInto(type, key)?.type;
      if (!this.#own.has(data)) {
        const context = { ...this.context, path: [...this.context.path, ...here] };
        const section = data === undefined ? {} : { ...this.#open(data, type, context) };
        if (data === undefined) this.created.push({ section, type, path: here });
        this.#own.add(section);
        put(parent, key, section);
      }
      parent = get(parent, key) as Dict;
    }
    return parent;
  }
}
