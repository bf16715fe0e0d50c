// From the variables of an environment to assignments, and from a path back to its variable.
import { abort, begin, type Context, MAX_ISSUES, type Path } from "../../core/_context.ts";
import type { Impl, Reading } from "../../core/_impl.ts";
import { classOf } from "../../core/_objects.ts";
import type { Issue } from "../../core/error.ts";
import { startsWith } from "../../derive/_places.ts";
import { unknownKey } from "../../derive/_suggest.ts";
import { type Assignment, assignmentsIn, type Entry } from "./_entries.ts";
import { type Names, namesOf } from "./_names.ts";
import { migrationsOf, type Place } from "../_places.ts";
import { entriesTo } from "./_read.ts";

/** Names and texts, as in `process.env`. */
export type Variables = { readonly [name: string]: string | undefined };

interface Variable extends Assignment {
  source: string;
  places: Place[];
}

export function about(issue: Issue, source: string): Issue {
  return { ...issue, message: `${issue.message} (variable ${source})`, source };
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

/** The declared names one level below `parent`, and those below each that `name` starts with. */
function namesNear(name: string, names: Names, parent: Place, path: string[]): string[] {
  return [...parent.inside.values()].filter((place) => !place.isOld).flatMap((place) => {
    const inner = [...path, place.key];
    const own = names.nameOf(inner);
    const leadsThere = name.toUpperCase().startsWith(own.toUpperCase() + "_");
    return leadsThere ? [own, ...namesNear(name, names, place, inner)] : [own];
  });
}

function unknownVariable(source: string, names: Names): Issue {
  const message = unknownKey(source, namesNear(source, names, names.root, []));
  return about({ path: [], message }, source);
}

/** The variables that set something, each section before what is inside it. */
export function variablesIn(variables: Variables, names: Names, context: Reading): Variable[] {
  const found = new Map<Place, Variable>();
  for (const source of namesIn(variables, context).filter(names.hasPrefix)) {
    const text = variables[source];
    if (text === undefined) continue;
    const places = names.placesOf(source);
    if (!places) {
      if (context.unknownKeys === "reject") report(context, unknownVariable(source, names));
      continue;
    }
    const place = places.at(-1)!;
    const path = places.map(({ key }) => key);
    if (typeof text !== "string") {
      const message = `expected text, found a value of class ${classOf(text)}`;
      report(context, about({ path, message }, source));
    } else if (!place.isUnsetBy(text)) {
      const rival = found.get(place);
      if (rival && rival.text !== text) {
        report(
          context,
          about({ path, message: `${source} sets it to another value` }, rival.source),
        );
      }
      found.set(place, { path, text, source, places });
    }
  }
  return [...found.values()].sort((a, b) => a.path.length - b.path.length);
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
  return { ...issue, message: `${issue.message} (variables ${sources.join(", ")})` };
}

/** The path that a variable sets once its key has been migrated. A retired one sets none. */
function currentPath({ path, places }: Variable, root: Place): Readonly<Path> | undefined {
  let current: readonly string[] = path;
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
  type: Impl,
  variables: Variables,
  prefix: string,
  writtenPath: Readonly<Path>,
): string | undefined {
  const context = begin("read the environment", {});
  const names = namesOf(type, prefix, context.action);
  const found = variablesIn(variables, names, context).flatMap((variable) => {
    const path = currentPath(variable, names.root);
    const isOld = variable.places.some((place) => place.isOld);
    return path ? [{ source: variable.source, path, isOld }] : [];
  }).sort((a, b) => +a.isOld - +b.isOld);
  const [nearest] = found.filter(({ path }) => startsWith(writtenPath, path))
    .sort((a, b) => b.path.length - a.path.length);
  return (nearest ?? found.find(({ path }) => startsWith(path, writtenPath)))?.source;
}
