// Matches the variables of an environment with settings, and names the variable in each issue.
import { abort, type Context, MAX_ISSUES, type Path } from "../../core/_context.ts";
import type { Impl, Reading } from "../../core/_impl.ts";
import { copyIssue, newIssue } from "../../core/_issue.ts";
import { hasItems } from "../../core/_kinds.ts";
import { classOf, get, getOrAdd, isPlain } from "../../core/_objects.ts";
import { attempt, beginInside } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import type { Issue } from "../../core/error.ts";
import { entryTypeOf, startsWith } from "../../derive/_paths.ts";
import { isIndex, migrationsOf, type PathNode } from "../_path_node.ts";
import { parseJson } from "../_typed_text.ts";
import { assignmentsIn, entriesTo, Entry, entryReader } from "./_entries.ts";
import type { IsChosen, Match, Names } from "./_names.ts";
import { type Choice, excludeEachOther } from "./_places.ts";
import { trimmedFor } from "./_values.ts";

/** Names and texts, as in `process.env`. */
export type Variables = { readonly [name: string]: string | undefined };

/** A variable, with one key that it sets. */
export interface Variable extends Match {
  source: string;
  text: string;
}

export function withSource(issue: Issue, source: string): Issue {
  return copyIssue(issue, { message: `${issue.message} (variable ${source})`, source }, {
    namesSource: true,
  });
}

function report(context: Reading, issue: Issue): void {
  if (context.recovered) context.recovered.push({ issues: [issue] });
  else if (context.issues.length < MAX_ISSUES) context.issues.push(issue);
}

function namesIn(variables: Variables, context: Context): string[] {
  // Reject a `Map` or `Deno.env`: neither has own keys, so each would read as an empty environment.
  const hasNames = typeof variables === "object" && variables !== null &&
    !Array.isArray(variables) && typeof variables.get !== "function";
  if (!hasNames) abort(context, "expected an object with a key for each variable");
  return Object.keys(variables);
}

/**
 * Finds the variables that match a setting, once for each setting that they match. `DB` comes
 * before `DB_PORT`, and of the variables for one key the one that counts is last. The others stay,
 * to take its place if it is bad. `nearMisses` are likely typos, such as `APP_PROT`. They are only
 * for `onIssue`, and never fail a read.
 */
export function variablesIn(
  variables: Variables,
  names: Names,
  context: Reading,
): { found: Variable[]; nearMisses: Issue[] } {
  const found = new Map<PathNode, Variable[]>();
  const nearMisses: Issue[] = [];
  const hintFor = hintsFor(names);
  const unknown = (source: string, hint = ""): Issue =>
    withSource(newIssue("unknown-key", [], "unknown key" + hint), source);
  // Without a prefix, the system's `PATH` would be reported as a typo for a setting `PATHS`.
  const wantsNearMisses = context.recovered && names.prefix && !context.unknownKeys;

  function addUnknown(source: string): void {
    if (context.unknownKeys === "reject") report(context, unknown(source, hintFor(source)));
    const hint = wantsNearMisses && hintFor(source);
    if (hint) nearMisses.push(unknown(source, hint));
  }

  function add(source: string, given: unknown, match: Match): void {
    const { path, pathNodes, place, rank } = match;
    if (typeof given !== "string") {
      const message = `expected text, found a value of class ${classOf(given)}`;
      return report(context, withSource(newIssue("invalid", path, message), source));
    }
    const node = pathNodes.at(-1)!;
    const text = trimmedFor(node, given);
    if (node.isUnsetBy(text)) return;
    const all = getOrAdd(found, node, () => []);
    const rivals = all.filter((other) => !excludeEachOther(other.place, place));
    const other = rivals.findLast((other) => other.rank === rank);
    if (other && other.text !== text && rivals[0].rank === rank) {
      const issue = newIssue("duplicate", path, `${source} sets it to another value`);
      report(context, withSource(issue, other.source));
    }
    if (other) all.splice(all.indexOf(other), 1);
    all.push({ ...match, text, source });
  }

  const matched = namesIn(variables, context).flatMap((source): [string, Match?][] => {
    const matches = variables[source] === undefined ? undefined : names.matchesOf(source);
    if (matches?.length === 0 && names.hasPrefix(source)) return [[source]];
    return matches?.map((match) => [source, match]) ?? [];
  });
  for (const [source, match] of matched.sort(([, a], [, b]) => (a?.rank ?? 0) - (b?.rank ?? 0))) {
    if (match) add(source, variables[source], match);
    else addUnknown(source);
  }
  const all = [...found.values()].flat();
  return {
    found: all.sort((a, b) => a.path.length - b.path.length || b.rank - a.rank),
    nearMisses,
  };
}

/**
 * Two variants may give one key different names, so the chosen variant decides which variable
 * counts. It is chosen by the tag's variable, by JSON around the tag, or else by `lowerTag`, which
 * looks up a path in the lower layers. Returns the variables of the chosen variants.
 */
export function forChosenVariants(
  variables: readonly Variable[],
  lowerTag: (path: string[]) => unknown = () => {},
): { found: Variable[]; isChosen: IsChosen } {
  function isChosen({ path, type, name }: Choice): boolean {
    const tagPath = [...path, type.tag];
    const around = variables.filter((variable) => startsWith(tagPath, variable.path));
    for (const { path: { length }, text } of around.filter(applies).reverse()) {
      const tag = length === tagPath.length ? Entry.of(text) : tagPath.slice(length)
        .reduce((data, key) => isPlain(data) ? get(data, key) : undefined, parseJson(text));
      const context = beginInside("read", { nodes: entryReader() });
      const { result, issues } = attempt(read, type.names, tag, context);
      if (!issues.length) return result === name;
    }
    return (lowerTag(tagPath) ?? name) === name;
  }

  function applies({ place }: Variable): boolean {
    return place.variants.every(isChosen);
  }

  // Until a variant is chosen, a name that several of them have matches its key once for each.
  const distinct = new Map<string, Variable>();
  for (const variable of variables.filter(applies)) {
    distinct.set(JSON.stringify([variable.source, variable.path]), variable);
  }
  return { found: [...distinct.values()], isChosen };
}

/** Adds to `issue` the name of the variable that sets its path, or else of the missing one. */
export function withVariable(issue: Issue, root: Entry, names: Names, isChosen: IsChosen): Issue {
  const sources = [...new Set(sourcesAt(issue.path, root, names, isChosen))];
  if (sources.length === 1) return withSource(issue, sources[0]);
  if (!sources.length) return issue;
  return copyIssue(issue, { message: `${issue.message} (variables ${sources.join(", ")})` });
}

function sourcesAt(path: Readonly<Path>, root: Entry, names: Names, isChosen: IsChosen): string[] {
  const entries = entriesTo(root, path);
  const entry = entries[path.length];
  if (entry) {
    return (entry.assignment ? [entry.assignment] : assignmentsIn(entry)).map((x) => x.source!);
  }
  const around = entries.findLast((entry) => entry.assignment)?.assignment;
  const name = around?.source ?? names.nameOf(path.map(String), isChosen);
  if (name !== undefined) return [name];
  // A missing section without a name of its own is set through the variables inside it.
  return names.named.filter((named) => startsWith(named.path, path)).map(({ names }) => names[0]);
}

/** The path of `pathNodes` after migrations, or `undefined` if a migration drops the key. */
export function currentPath(pathNodes: readonly PathNode[], root: PathNode): string[] | undefined {
  const path = pathNodes.map(({ key }) => key);
  let current = path;
  for (const [depth, node] of [...[root, ...pathNodes].entries()].reverse()) {
    const above = path.slice(0, depth);
    for (const { from, to } of [...node.types].flatMap(migrationsOf)) {
      if (!startsWith(current, [...above, ...from])) continue;
      if (!to) return;
      current = [...above, ...to, ...current.slice(depth + from.length)];
    }
  }
  return current;
}

/**
 * The name of the variable that sets `writtenPath`: its own, that of an old key, or the nearest one
 * that holds it in JSON. For a section with none of these, it is the first variable inside.
 */
export function variableAt(
  variables: readonly Variable[],
  root: PathNode,
  writtenPath: Readonly<Path>,
): string | undefined {
  const found = variables.flatMap((variable) => {
    const path = currentPath(variable.pathNodes, root);
    const isOld = variable.pathNodes.some((node) => node.isOld);
    return path ? [{ source: variable.source, path, isOld }] : [];
  }).sort((a, b) => +a.isOld - +b.isOld);
  const [nearest] = found.filter(({ path }) => startsWith(writtenPath, path))
    .sort((a, b) => b.path.length - a.path.length);
  return (nearest ?? found.find(({ path }) => startsWith(path, writtenPath)))?.source;
}

/** A search for a typo compares with every declared name, so searching stops after this many. */
const MAX_COMPARISONS = 200_000;
/** The search for a hint is quadratic in a name's length, so longer names are cut to this. */
const MAX_LENGTH = 1000;

interface Declared {
  /** The variable's full name, prefix included. */
  name: string;
  words: string[];
  node: PathNode;
}

function wordsOf(name: string): string[] {
  return name.toUpperCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** Whether at most `edits` insertions, deletions, changes or swaps of letters turn `a` to `b`. */
function isWithin(edits: number, a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  if (!edits || a === b) return a === b;
  let same = 0;
  while (a[same] === b[same]) same++;
  const after = (i: number, j: number): boolean =>
    isWithin(edits - 1, a.slice(same + i), b.slice(same + j));
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
  return after(1, 1) || after(1, 0) || after(0, 1) || isSwap && after(2, 2);
}

/** Whether the differing words are long enough for two edits to be a typo, unlike `HOST`/`PORT`. */
function differInLongWords(given: string[], declared: string[]): boolean {
  return declared.filter((word) => !given.includes(word)).join("").length > 5;
}

/** Whether `type` takes keys that it does not declare. */
function hasEntries(type: Impl): boolean {
  if (type.kind === "choice") return type.kinds?.includes("object") ?? true;
  if (type.kind === "position") return isPlain(type.default());
  return type.kind !== "custom" && !!entryTypeOf(type, "");
}

function isList(type: Impl): boolean {
  if (type.kind === "choice") return !!type.kinds?.includes("array");
  return type.kind === "position" ? Array.isArray(type.default()) : hasItems(type);
}

/**
 * Returns a function that gives the text to append to "unknown key" for a variable, such as `, did
 * you mean "APP_PORT"?`. It gives `undefined` for a name that resembles no setting, such as the
 * `APP_SERVICE_HOST` that Kubernetes sets.
 */
function hintsFor({ prefix, declared }: Names): (variable: string) => string | undefined {
  /** The declared names without separators, so that `DB__PORT` and `DBPORT` find `DB_PORT`. */
  const byLetters = new Map<string, Declared>();
  let comparisons = 0;

  function typoOf(words: string[]): Declared | undefined {
    if (comparisons > MAX_COMPARISONS) return;
    comparisons += byLetters.size;
    const letters = words.join("");
    let farther: Declared | undefined;
    for (const [other, candidate] of byLetters) {
      if (!isWithin(2, letters, other)) continue;
      if (other.length > 2 && isWithin(1, letters, other)) return candidate;
      if (differInLongWords(words, candidate.words)) farther ??= candidate;
    }
    return farther;
  }

  /** The hint for a name that tries to set an item, as `HOSTS_0`, or an entry, as `LABELS_A`. */
  function collectionHint(words: string[]): string | undefined {
    for (let length = words.length - 1; length > 0; length--) {
      const around = byLetters.get(words.slice(0, length).join(""));
      if (!around) continue;
      if (isIndex(words[length]) && around.node.has(isList)) {
        return `an item has no variable, so write the whole list in ${around.name}`;
      }
      if (around.node.has(hasEntries)) {
        return `only a declared key has a variable, so write it in the JSON of ${around.name}`;
      }
    }
  }

  return (variable) => {
    for (const [rest, { name, node }] of byLetters.size ? [] : declared()) {
      const words = wordsOf(rest);
      byLetters.set(words.join(""), { name, words, node });
    }
    const rest = variable.slice(prefix.length, MAX_LENGTH);
    const words = wordsOf(rest);
    const same = byLetters.get(words.join(""));
    if (same) {
      const lacksSeparator = rest.startsWith("_") && /[^_]$/.test(prefix);
      return `, did you mean "${same.name}"${
        lacksSeparator ? `, or the prefix "${prefix}_"` : ""
      }?`;
    }
    const collection = collectionHint(words);
    const typo = typoOf(words);
    // `HOSTS_0` is one letter away from `HOSTS`, but no typo.
    const isTypo = typo && !(collection && typo.words.every((word, i) => word === words[i]));
    if (!isTypo) return collection && `; ${collection}`;
    return `, did you mean "${typo.name}"?${collection ? ` If not: ${collection}` : ""}`;
  };
}
