import type { Impl, Reading } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import type { Issue } from "../core/error.ts";
import { beginReading, finishReading } from "../serde/_begin.ts";
import type { ReadOptions } from "../serde/_options.ts";
import { type Assignment, assignmentsIn, type Entry, entryReader } from "../serde/env/_entries.ts";
import { inheritFromLower, isEnumOrUnion, type Lower } from "../serde/env/_lower_layers.ts";
import { namesOf } from "../serde/env/_names.ts";
import { readAssignments } from "../serde/env/_read.ts";
import {
  currentPath,
  variableAt,
  type Variables,
  variablesIn,
  withVariable,
} from "../serde/env/_variables.ts";
import type { EnvRead } from "./_source.ts";
import { type Layer, toLayer } from "./layer.ts";

/**
 * A read-only layer of environment variables, which are named and read as by `fromEnv`. A variable
 * for a key inside an enum or a union, with none for the tag, sets that key in the variant or member
 * that the lower layers have.
 *
 * @example A variable sets a nested key
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { envLayer, openSettings } from "@defaulted/defaulted/settings";
 *
 * const Config = defineStruct({ editor: defineStruct({ fontSize: 14 }) });
 * const env = envLayer({ APP_EDITOR_FONT_SIZE: "18" }, { prefix: "APP_" });
 * const settings = await openSettings(Config, { layers: { env } });
 *
 * assert.equal(settings.value.editor.fontSize, 18);
 * assert.equal(settings.inspect("editor.fontSize").source, "APP_EDITOR_FONT_SIZE");
 * ```
 */
export function envLayer(variables: Variables, options?: { prefix?: string }): Layer {
  refuseMisspelt("make a layer", options, ["prefix"]);
  const prefix = options?.prefix ?? "";
  return toLayer({
    kind: "env",
    read: (overrides, unknownKeys) => readLayer(overrides, variables, prefix, unknownKeys),
  });
}

function readLayer(
  type: Impl,
  variables: Variables,
  prefix: string,
  unknownKeys: ReadOptions["unknownKeys"],
): EnvRead {
  const begin = (issues: Issue[]): Reading & ReadOptions =>
    beginReading("read the environment", {
      unknownKeys,
      onIssue: (issue: Issue) => void issues.push(issue),
    }, { nodes: entryReader() });
  const ofNames: Issue[] = [];
  const naming = begin(ofNames);
  const names = namesOf(type, prefix, naming.action);
  const { root } = names;
  const { found, nearMisses } = finishReading(naming, variablesIn(variables, names, naming));
  const needsLower = found.some(({ places }) => places.slice(0, -1).some(isEnumOrUnion));

  function over(lower: Lower): EnvRead {
    const issues = [...ofNames];
    const context = begin(issues);
    let inUse = new Set<Assignment>();
    let inherits = new Set<string | undefined>();
    const overrides = readAssignments(type, found, context, {
      explain: (issue, tree) => withVariable(issue, tree, names),
      prepare(tree: Entry) {
        const entries = needsLower ? inheritFromLower(tree, root, lower) : [];
        inherits = new Set(entries.flatMap(assignmentsIn).map(({ source }) => source));
        inUse = new Set(assignmentsIn(tree));
      },
    });
    return {
      overrides: finishReading(context, overrides) as Dict,
      issues,
      nearMisses,
      sourceAt: (path) => variableAt(found.filter((variable) => inUse.has(variable)), root, path),
      keysInside: found.filter(({ source }) => inherits.has(source)).map(({ source, places }) => ({
        source,
        path: currentPath(places, root) ?? [],
        holder: currentPath(places.slice(0, places.findIndex(isEnumOrUnion) + 1), root)!,
      })),
      over: needsLower ? over : undefined,
    };
  }
  return over(() => undefined);
}
