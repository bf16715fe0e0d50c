import { begin, finish } from "../core/_context.ts";
import { firstArgument } from "../core/_definition.ts";
import type { Impl, Writing } from "../core/_impl.ts";
import { write } from "../core/_walk.ts";
import type { Given, Type } from "../core/type.ts";
import { hasSecretOption, replaceSecrets } from "../derive/_secrets.ts";

const MASK = "[secret]";

/**
 * Turns `value` into plain, JSON-safe data for a log. Every default is kept. Each `secret` that is
 * there becomes `"[secret]"`, and so does the input of a schema's one-way transform.
 *
 * @example Log the settings
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field, redact } from "@defaulted/defaulted";
 *
 * const Config = defineStruct({ db: { url: field("", { secret: true }), pool: 4 } });
 * const config = { db: { url: "pg://me:hunter2@host", pool: 4 } };
 *
 * assert.deepEqual(redact(Config, config), { db: { url: "[secret]", pool: 4 } });
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type.
 */
export function redact<T>(type: Type<T>, value: Given<T>): unknown {
  const context: Writing = begin("redact", { keepDefaults: true, isDryRun: true, mask: MASK });
  const root = firstArgument(type, context.action);
  const data = finish(context, write(root, value, context));
  return replaceSecrets(root, data, () => MASK, isHidden);
}

function isHidden(type: Impl): boolean {
  return hasSecretOption(type) || type.kind === "converted" && !!type.conversion.isOneWay;
}
