// The layer that reads settings from environment variables.
import type { Path } from "../core/_context.ts";
import { equal } from "../core/_equal.ts";
import type { Impl, Reading } from "../core/_impl.ts";
import { newIssue } from "../core/_issue.ts";
import type { Dict } from "../core/_objects.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import type { Issue } from "../core/error.ts";
import { type Child, finderIn } from "../derive/_written.ts";
import { beginReading, finishReading } from "../serde/_begin.ts";
import type { ReadOptions } from "../serde/_options.ts";
import {
  type Assignment,
  assignmentsIn,
  entryReader,
  readAssignments,
} from "../serde/env/_entries.ts";
import { inheritFromLower, isEnumOrUnion, type Lower } from "../serde/env/_lower_layers.ts";
import { NAME_OPTIONS, type NameOptions, namesOf } from "../serde/env/_names.ts";
import {
  currentPath,
  forChosenVariants,
  variableAt,
  type Variables,
  variablesIn,
  withVariable,
} from "../serde/env/_variables.ts";
import { type EnvRead, type Layer, toLayer } from "./layer.ts";

/**
 * A read-only layer of environment variables, which are named and parsed as in `fromEnv`. A
 * variable can set one key inside an enum or a union: `APP_STORAGE_KEY` without `APP_STORAGE_TYPE`
 * changes `key` in the variant that the lower layers have chosen.
 *
 * @example A variable sets a nested key
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { envLayer, openSettings } from "@defaulted/defaulted/settings";
 *
 * const Config = defineStruct({ editor: { fontSize: 14 } });
 * const env = envLayer({ APP_EDITOR_FONT_SIZE: "18" }, { prefix: "APP_" });
 * const settings = await openSettings(Config, { layers: { env } });
 *
 * assert.equal(settings.value.editor.fontSize, 18);
 * assert.equal(settings.inspect("editor.fontSize").source, "APP_EDITOR_FONT_SIZE");
 * ```
 */
export function envLayer(variables: Variables, options?: NameOptions): Layer {
  refuseMisspelt("make a layer", options, NAME_OPTIONS);
  const naming = { prefix: options?.prefix, deriveNames: options?.deriveNames };
  return toLayer({
    kind: "env",
    read: (overrides, options) => readLayer(overrides, variables, naming, options),
  });
}

function readLayer(
  type: Impl,
  variables: Variables,
  naming: NameOptions,
  options: ReadOptions,
): EnvRead {
  const begin = (issues: Issue[]): Reading & ReadOptions =>
    beginReading("read the environment", {
      ...options,
      onIssue: (issue: Issue) => void issues.push(issue),
    }, { nodes: entryReader() });
  const nameIssues: Issue[] = [];
  const nameContext = begin(nameIssues);
  const names = namesOf(type, naming, nameContext.action);
  const { root } = names;
  const { found: all, nearMisses } = finishReading(
    nameContext,
    variablesIn(variables, names, nameContext),
  );
  const needsLower = all.some(({ pathNodes }) => pathNodes.slice(0, -1).some(isEnumOrUnion));

  /** Turns the variables into overrides. `lower` looks up the lower layers' value at a path. */
  function readOver(lower: Lower): EnvRead {
    const issues = [...nameIssues];
    const context = begin(issues);
    const { found, isChosen } = forChosenVariants(all, (path) => lower(path)?.value);
    let inUse = new Set<Assignment>();
    let inheriting = new Set<Assignment>();
    const result = readAssignments(type, found, context, {
      explain: (issue, tree) => withVariable(issue, tree, names, isChosen),
      prepare(tree) {
        const entries = needsLower ? inheritFromLower(tree, root, lower) : [];
        inheriting = new Set(entries.flatMap(assignmentsIn));
        inUse = new Set(assignmentsIn(tree));
      },
    });
    const overrides = finishReading(context, result) as Dict;
    const keys = found.filter((variable) => inheriting.has(variable)).map((
      { source, pathNodes },
    ) => ({
      source,
      path: currentPath(pathNodes, root) ?? [],
      enumPath: currentPath(pathNodes.slice(0, pathNodes.findIndex(isEnumOrUnion) + 1), root) ?? [],
    }));
    return {
      overrides,
      issues,
      nearMisses,
      sourceAt: (path) => variableAt(found.filter((variable) => inUse.has(variable)), root, path),
      enumPaths: keys.map(({ enumPath }) => enumPath),
      issuesIfSaved: (before, after) => savedVariableIssues(keys, type, overrides, before, after),
      readOver: needsLower
        ? (merged, whole) => readOver(lowerOf({ type, value: merged }, whole))
        : undefined,
    };
  }
  return readOver(() => undefined);
}

/**
 * Looks a path up in the lower layers' `merged` overrides, or else in their `whole` value with
 * defaults.
 */
function lowerOf(merged: Child, whole: Child): Lower {
  const [inLayers, inWhole] = [merged, whole].map(finderIn);
  return (path) => {
    const set = inLayers(path);
    const found = set?.value === undefined ? inWhole(path) : set;
    return found && { ...found, isDefault: found !== set };
  };
}

/**
 * A variable that sets one key inside a lower layer's enum or union. For the `source`
 * `APP_STORAGE_KEY`, `path` is `["storage", "key"]` and `enumPath` is `["storage"]`.
 */
interface EnumKeyVariable {
  source: string;
  path: Path;
  enumPath: Path;
}

/**
 * An issue for each variable whose value, perhaps a secret, a write would copy into a higher layer.
 * That happens when `update` changes another key of the enum, which is saved whole. `own` is the
 * variables' overrides, and `before` and `after` are those of the layer being written.
 */
function savedVariableIssues(
  keys: EnumKeyVariable[],
  type: Impl,
  own: Dict,
  before: Dict,
  after: Dict,
): Issue[] {
  const [inOwn, inBefore, inAfter] = [own, before, after].map((value) => finderIn({ type, value }));
  return keys.flatMap(({ source, path, enumPath }) => {
    const [fromVariable, saved] = [inOwn(path), inAfter(path)];
    // If the written layer had the enum before, its keys came from there and not from a variable.
    if (!fromVariable || !saved || inBefore(enumPath)?.value !== undefined) return [];
    if (!equal(fromVariable.type, saved.value, fromVariable.value)) return [];
    const reason = "since what holds this key is set whole; use set()";
    return newIssue("invalid", path, `would save the variable ${source}, ${reason}`);
  });
}
