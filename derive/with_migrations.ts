import { firstArgument, invalid } from "../core/_definition.ts";
import { behaviourOf } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import type { Type } from "../core/type.ts";
import { fieldType } from "./_attributes.ts";
import { moveOldKeys, readMigrated } from "./migrations/_migrate.ts";
import { type Listed, listed, resolve } from "./migrations/_resolve.ts";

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
