import { asImpl, firstArgument, invalid } from "../core/_definition.ts";
import { behaviourOf } from "../core/_equal.ts";
import type { Impl, Migrating } from "../core/_impl.ts";
import { type Dict, isObject } from "../core/_objects.ts";
import { plain } from "../core/_plain.ts";
import { showPath } from "../core/error.ts";
import type { Type } from "../core/type.ts";
import { fieldType } from "./_attributes.ts";
import { moveOldKeys, readMigrated } from "./_migrate.ts";
import { overlap, PathIndex, stepsAlong } from "./_paths.ts";

/**
 * One key that has moved, changed its type or been retired. Paths are spelt as in the file, dotted
 * or as arrays.
 *
 * @example Seconds become milliseconds
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, fromJson, type Migration, withMigrations } from "@defaulted/defaulted";
 *
 * const toMs: Migration<number> = { from: "timeout", to: "timeoutMs", convert: (s) => s * 1000 };
 * const Config = withMigrations(defineStruct({ timeoutMs: 0 }), [toMs]);
 *
 * assert.deepEqual(fromJson(Config, '{"timeout":2}'), { timeoutMs: 2000 });
 * ```
 */
export interface Migration<Old = unknown> {
  /** The old key. */
  from: string | readonly string[];
  /**
   * The new key, which wins where both are there. If it is the old one, the migration applies only
   * to what the current type refuses. Without it, the old key is accepted and dropped.
   */
  to?: string | readonly string[];
  /** What the old key is read as. The new key's type, unless given. */
  type?: Type<Old>;
  /**
   * Makes the new key's value from the old one's. `undefined` leaves the setting unset, unless the
   * setting is optional: then it is set to absent.
   */
  convert?(old: Old): unknown;
}

/**
 * `type`, also reading the files of earlier versions. Migrations apply in order, so they chain.
 * Writers write the new form. An update leaves an old key alone until that setting changes, or
 * `migrate: true` is given, and then moves it with its comments.
 *
 * @example A renamed key and a retired one
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, fromJson, withMigrations } from "@defaulted/defaulted";
 *
 * const Config = withMigrations(defineStruct({ theme: "dark" }), [
 *   { from: "colour", to: "theme" },
 *   { from: "telemetry" },
 * ]);
 *
 * assert.deepEqual(fromJson(Config, '{"colour":"light","telemetry":true}'), { theme: "light" });
 * ```
 *
 * @throws {TypeError} If a `to` leads nowhere, or a `from` is a key that the type still has.
 *
 * @__NO_SIDE_EFFECTS__
 */
export function withMigrations<T, const Olds extends readonly unknown[]>(
  type: Type<T>,
  migrations: { readonly [Index in keyof Olds]: Migration<Olds[Index]> },
): Type<T> {
  const current = firstArgument(type, "add migrations");
  if (!Array.isArray(migrations)) invalid("withMigrations() takes a list of migrations");
  const list = migrations.map(listed);
  // What `field()` said of the type has to stay outermost, where a struct looks for it.
  if (current.kind !== "field") return migrated(current, list) as Type<T>;
  const [inner, base] = [current.inner, current.base].map((type) => migrated(type, list));
  return fieldType(inner, base, current.options) as Type<T>;
}

function migrated(current: Impl, list: Listed[]): Impl {
  const migrations = resolve(current, list);
  const around = (inner: Impl): Impl => ({
    kind: "migrated",
    inner,
    migrations,
    around,
    flattenError:
      "a flattened type has no keys of its own to migrate; give the migrations to its holder",
    rebase: (value, cascade) => migrated(cascade(current, value), list),
    ...behaviourOf(inner),
    printJson: inner.printJson,
    moveOldKeys: (data, before, after) => moveOldKeys(current, migrations, data, before, after),
    decode: (data, context) => readMigrated(inner, current, migrations, data, context),
  });
  return around(current);
}

/** One migration, after its form has been checked. */
interface Listed {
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
function listed(migration: unknown): Listed {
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

/** What becomes of the value at a path when the later migrations apply. */
interface Fate {
  /** The type that the value is read as, if there is one. */
  type?: Impl;
  /** The path where the value ends up, unless a migration retires it. */
  destination?: string[];
}

/** Returns a function that follows a path through the migrations after the one at `index`. */
function follower(current: Impl, migrations: Listed[]): (path: string[], index: number) => Fate {
  const byFrom = new PathIndex();
  migrations.forEach(({ from, to }, index) => {
    if (!to || !overlap(from, to)) byFrom.add(from, index);
  });
  // The fate of each `to`. It is filled from the last migration back, so that a chain such as
  // a → b → c → d is followed once, and not once for each link.
  const fates = new Map<number, Fate>();

  function follow(start: string[], after: number): Fate {
    let path = start;
    // Nothing tells where a `convert` puts one key inside its value, so the destination is then
    // that of the whole value.
    let converted: Fate | undefined;
    const ending = (type?: Impl, destination?: string[]): Fate => ({
      type,
      destination: converted ? converted.destination : destination,
    });
    for (let index = byFrom.next(path, after); index < Infinity; index = byFrom.next(path, index)) {
      const { from, to, type, convert } = migrations[index];
      const below = path.slice(from.length);
      const next = fates.get(index);
      if (type) return ending(typeAt(type, below), next?.destination);
      if (!to) return ending(plain());
      if (!below.length) return ending(next!.type, next!.destination);
      if (convert) converted ??= next;
      path = [...to, ...below];
    }
    return ending(typeAt(current, path), path);
  }

  for (let index = migrations.length; index--;) {
    const { to } = migrations[index];
    if (to) fates.set(index, follow(to, index));
  }
  return follow;
}

function typeAt(type: Impl, path: string[]): Impl | undefined {
  return path.length ? stepsAlong(type, path)[path.length - 1]?.type : type;
}

/** Finds the types and the destination of each migration. Throws for one that cannot work. */
function resolve(current: Impl, migrations: Listed[]): Migrating[] {
  const follow = follower(current, migrations);
  return migrations.map(({ from, to, type, convert }, index) => {
    const fate = to && follow(to, index);
    const name = `the migration from ${showPath(from)}`;
    const target = to && (fate!.type ??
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
      destination: fate?.destination,
      type: type ?? target ?? plain(),
      target,
      convert: convert ?? (type && ((old: unknown) => old)),
      mayUnset: !!convert,
      unlessRead: shared && { path: shared, type: follow(shared, index).type! },
    };
  });
}
