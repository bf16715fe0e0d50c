// From the migrations as a user lists them to those that a read carries out.
import { asImpl, invalid } from "../../core/_definition.ts";
import type { Impl, Migrating } from "../../core/_impl.ts";
import { type Dict, isObject } from "../../core/_objects.ts";
import { plain } from "../../core/_plain.ts";
import { showPath } from "../../core/error.ts";
import { overlap, rerouted, startsWith, stepsAlong } from "../_paths.ts";

export interface Listed {
  from: string[];
  to?: string[];
  type?: Impl;
  convert?: (old: unknown) => unknown;
}

function pathOf(given: unknown, option: string): string[] {
  const path = typeof given === "string" && given ? given.split(".") : given;
  if (Array.isArray(path) && path.length && path.every((key) => typeof key === "string")) {
    return [...path];
  }
  invalid(`a migration's "${option}" must be a path, such as "net.port" or ["net", "port"]`);
}

/** Checks the form of one migration, and copies it. */
export function listed(migration: unknown): Listed {
  if (!isObject(migration)) invalid("a migration is an object, such as { from, to }");
  const { from, to, type, convert, ...others } = migration as Dict;
  for (const name of Object.keys(others)) invalid(`a migration has no option "${name}"; remove it`);
  if (convert !== undefined && typeof convert !== "function") {
    invalid('a migration\'s "convert" must be a function');
  }
  if (convert && to === undefined) invalid('a migration with "convert" needs a "to"');
  return {
    from: pathOf(from, "from"),
    to: to === undefined ? to : pathOf(to, "to"),
    type: type === undefined ? type : asImpl(type),
    convert: convert as Listed["convert"],
  };
}

/** The type at `path`, where the `later` migrations are yet to come. */
function typeAt(current: Impl, path: string[], later: Listed[]): Impl | undefined {
  const index = later.findIndex(({ from, to }) =>
    startsWith(path, from) && !(to && overlap(from, to))
  );
  if (index < 0) return stepsAlong(current, path)[path.length - 1]?.type;
  const { from, to, type } = later[index];
  const below = path.slice(from.length);
  if (type) return below.length ? typeAt(type, below, []) : type;
  if (!to) return plain();
  return typeAt(current, rerouted(path, from, to) as string[], later.slice(index + 1));
}

/** Where what is at `path` ends up after the `later` migrations, unless one retires it. */
function destinationOf(path: string[], [next, ...later]: Listed[]): string[] | undefined {
  if (!next) return path;
  const { from, to, type, convert } = next;
  if (!startsWith(path, from) || to && overlap(from, to)) return destinationOf(path, later);
  // What a conversion makes of one key inside cannot be told.
  return to && destinationOf(type || convert ? to : rerouted(path, from, to) as string[], later);
}

export function resolve(current: Impl, migrations: Listed[]): Migrating[] {
  return migrations.map(({ from, to, type, convert }, index) => {
    const later = migrations.slice(index + 1);
    const name = `the migration from ${showPath(from)}`;
    const target = to && (typeAt(current, to, later) ??
      invalid(`${name} leads nowhere: the type has no ${showPath(to)}, as a file spells it`));

    const shared = to && overlap(from, to) ? (from.length < to.length ? from : to) : undefined;
    if (!shared && stepsAlong(current, from)[from.length - 1]?.isDeclared) {
      invalid(`${name} would move a key that the type still has; a new meaning takes a new key`);
    }
    if (shared && from.length === to!.length && !type) {
      invalid(`${name} keeps its key, so it needs the old "type"`);
    }
    return {
      from,
      to,
      destination: to && destinationOf(to, later),
      type: type ?? target ?? plain(),
      target,
      convert: convert ?? (type && ((old: unknown) => old)),
      unlessRead: shared && { path: shared, type: typeAt(current, shared, later)! },
    };
  });
}
