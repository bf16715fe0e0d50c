import { begin, finish } from "../core/_context.ts";
import { write } from "../core/_walk.ts";
import { requiresKeys } from "../core/_wrappers.ts";
import type { Given, Type } from "../core/type.ts";
import { fill } from "./_fill.ts";
import { layered } from "./_layered.ts";
import { merge } from "./_merge.ts";
import type { Overrides } from "./overrides_of.ts";

/**
 * The whole value under `layers` of overrides, of which the later ones win. They merge first, and
 * the defaults are filled in once, so `required` and a struct's `check` look at the merged value.
 * It shares nothing with the layers.
 *
 * @example A user's file under the flags
 * ```ts
 * import assert from "node:assert/strict";
 * import { applyOverrides, defineStruct } from "@defaulted/defaulted";
 *
 * const Server = defineStruct({ host: "localhost", port: 80, tls: false });
 *
 * assert.deepEqual(
 *   applyOverrides(Server, { host: "a", port: 8080 }, { port: 80 }),
 *   { host: "a", port: 80, tls: false },
 * );
 * ```
 *
 * @throws {DefaultedError} If a layer does not fit the type, or the merged value is refused.
 */
export function applyOverrides<T>(type: Type<T>, ...layers: Given<Overrides<T>>[]): T {
  const context = begin("apply overrides", { nonFinite: true, isDryRun: true });
  const { type: root, overrides } = layered(type, context.action);
  if (!layers.length && !requiresKeys(root)) return type.default();
  let merged: unknown = {};
  for (const layer of layers) {
    finish(context, write(overrides, layer, context));
    merged = merge(overrides, merged, layer);
  }
  return finish(context, fill(root, merged, context)) as T;
}
