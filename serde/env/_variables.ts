// From the variables of an environment to assignments, and from a path back to its variable.
import { abort, type Context, MAX_ISSUES, type Path } from "../../core/_context.ts";
import type { Reading } from "../../core/_impl.ts";
import { copyIssue, newIssue } from "../../core/_issue.ts";
import { classOf } from "../../core/_objects.ts";
import type { Issue } from "../../core/error.ts";
import { startsWith } from "../../derive/_paths.ts";
import { type Assignment, assignmentsIn, type Entry } from "./_entries.ts";
import type { Names } from "./_names.ts";
import { migrationsOf, type PathNode } from "../_path_node.ts";
import { hintsFor } from "./_hints.ts";
import { entriesTo } from "./_read.ts";
import { trimmedFor } from "./_values.ts";

/** Names and texts, as in `process.env`. */
export type Variables = { readonly [name: string]: string | undefined };

export interface Variable extends Assignment {
  source: string;
  places: PathNode[];
}

export function about(issue: Issue, source: string): Issue {
  return copyIssue(issue, { message: `${issue.message} (variable ${source})`, source }, {
    namesSource: true,
  });
}

function report(context: Reading, issue: Issue): void {
  if (context.recovered) context.recovered.push({ issues: [issue] });
  else if (context.issues.length < MAX_ISSUES) context.issues.push(issue);
}

function namesIn(variables: Variables, context: Context): string[] {
  // A `Map` or `Deno.env` would pass for an environment with nothing in it.
  const hasNames = typeof variables === "object" && variables !== null &&
    !Array.isArray(variables) && typeof variables.get !== "function";
  if (!hasNames) abort(context, "expected an object with a key for each variable");
  return Object.keys(variables);
}

/**
 * The variables that set something, each section before what is inside it, and the issues of those
 * that look as if they were meant to. Those are for `onIssue` alone, and never fail a read.
 */
export function variablesIn(
  variables: Variables,
  names: Names,
  context: Reading,
): { found: Variable[]; nearMisses: Issue[] } {
  const found = new Map<PathNode, Variable>();
  const nearMisses: Issue[] = [];
  const hintFor = hintsFor(names);
  const unknown = (source: string, hint = ""): Issue =>
    about(newIssue("unknown-key", [], "unknown key" + hint), source);
  // Without a prefix, `PATH` would be taken for a slip for `PATHS`.
  const wantsNearMisses = context.recovered && names.prefix && !context.unknownKeys;

  for (const source of namesIn(variables, context).filter(names.hasPrefix)) {
    const given = variables[source];
    if (given === undefined) continue;
    const places = names.placesOf(source);
    if (!places) {
      if (context.unknownKeys === "reject") report(context, unknown(source, hintFor(source)));
      const hint = wantsNearMisses && hintFor(source);
      if (hint) nearMisses.push(unknown(source, hint));
      continue;
    }
    const place = places.at(-1)!;
    const path = places.map(({ key }) => key);
    if (typeof given !== "string") {
      const message = `expected text, found a value of class ${classOf(given)}`;
      report(context, about(newIssue("invalid", path, message), source));
      continue;
    }
    const text = trimmedFor(place, given);
    if (place.isUnsetBy(text)) continue;
    const rival = found.get(place);
    if (rival && rival.text !== text) {
      report(
        context,
        about(newIssue("duplicate", path, `${source} sets it to another value`), rival.source),
      );
    }
    found.set(place, { path, text, source, places });
  }
  return { found: [...found.values()].sort((a, b) => a.path.length - b.path.length), nearMisses };
}

/** Names the variable that `issue` is about: the one that sets its path, or else the one that would. */
export function withVariable(issue: Issue, root: Entry, names: Names): Issue {
  const entries = entriesTo(root, issue.path);
  const around = entries.findLast((entry) => entry.assignment)?.assignment;
  const entry = entries[issue.path.length];
  if (!entry) return about(issue, around?.source ?? names.nameOf(issue.path.map(String)));
  const sources = (entry.assignment ? [entry.assignment] : assignmentsIn(entry))
    .map(({ source }) => source!);
  if (sources.length === 1) return about(issue, sources[0]);
  if (!sources.length) return issue;
  return copyIssue(issue, { message: `${issue.message} (variables ${sources.join(", ")})` });
}

/** The path that `places` lead to once old keys have been migrated. A retired key has none. */
export function currentPath(places: readonly PathNode[], root: PathNode): string[] | undefined {
  const path = places.map(({ key }) => key);
  let current = path;
  for (const [depth, place] of [...[root, ...places].entries()].reverse()) {
    const above = path.slice(0, depth);
    for (const { from, to } of [...place.types].flatMap(migrationsOf)) {
      if (!startsWith(current, [...above, ...from])) continue;
      if (!to) return;
      current = [...above, ...to, ...current.slice(depth + from.length)];
    }
  }
  return current;
}

/**
 * The variable that sets the setting at `writtenPath`: its own, or that of an old key, or the nearest
 * that holds it as JSON. For a section without one, it is the first variable inside.
 */
export function variableAt(
  variables: readonly Variable[],
  root: PathNode,
  writtenPath: Readonly<Path>,
): string | undefined {
  const found = variables.flatMap((variable) => {
    const path = currentPath(variable.places, root);
    const isOld = variable.places.some((place) => place.isOld);
    return path ? [{ source: variable.source, path, isOld }] : [];
  }).sort((a, b) => +a.isOld - +b.isOld);
  const [nearest] = found.filter(({ path }) => startsWith(writtenPath, path))
    .sort((a, b) => b.path.length - a.path.length);
  return (nearest ?? found.find(({ path }) => startsWith(path, writtenPath)))?.source;
}
