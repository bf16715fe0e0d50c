// In a settings store, `APP_STORAGE_KEY` without `APP_STORAGE_TYPE` sets one key of the variant
// that a lower layer, such as a file, has chosen. An enum or a union can only be read whole, so
// this file copies its other keys from the lower layers into the tree of variables.
import type { Impl, Reading } from "../../core/_impl.ts";
import { type Dict, get, isPlain, put } from "../../core/_objects.ts";
import { attempt, beginInside, unlessRefused } from "../../core/_trial.ts";
import { read, write } from "../../core/_walk.ts";
import { barePresent, isWhole } from "../../core/_wrappers.ts";
import { type Child, levelOf } from "../../derive/_written.ts";
import { parseJson } from "../_typed_text.ts";
import { migrationsOf, PathNode } from "../_path_node.ts";
import { assignmentsIn, declaredIn, entriesTo, type Entry, entryReader } from "./_entries.ts";
import { currentPath } from "./_variables.ts";

/** Looks up the lower layers' value at a written path. `isDefault` says that no layer sets it. */
export type Lower = (path: string[]) => Child & { isDefault: boolean } | undefined;

export function isEnumOrUnion(node: PathNode): boolean {
  return node.has(({ kind }) => kind === "enum" || kind === "union");
}

/**
 * Sets `inherited` on each enum or union in `tree` that has variables only for its keys, and
 * removes the variables of other variants. Returns the entries that inherited a value.
 */
export function inheritFromLower(tree: Entry, root: PathNode, lower: Lower): Entry[] {
  const given: Entry[] = [];

  function lowerAt(pathNodes: PathNode[]): ReturnType<Lower> {
    const path = currentPath(pathNodes, root);
    const found = path && lower(path);
    // A migration may convert its old key from another type, which the lower value would not fit.
    const isConverted = found && pathNodes.some(({ isOld }) => isOld) &&
      !pathNodes.at(-1)!.types.has(barePresent(found.type));
    return isConverted ? undefined : found;
  }

  /** `json` is this section's data from a variable like `APP_DB={...}`. It beats lower layers. */
  function visit(section: Entry, pathNodes: PathNode[], json: unknown): void {
    for (const [key, entry] of section.children) {
      const node = (pathNodes.at(-1) ?? root).inside.get(key);
      if (!node || !entry.children.size) continue;
      const { assignment } = entry;
      const own = assignment
        ? parseJson(assignment.text)
        : isPlain(json)
        ? get(json, key)
        : undefined;
      if (!isEnumOrUnion(node)) visit(entry, [...pathNodes, node], own);
      else if (!assignment && own === undefined) {
        const found = lowerAt([...pathNodes, node]);
        if (found && inherit(entry, found, found.isDefault)) given.push(entry);
      }
      if (!assignment && !entry.children.size) section.children.delete(key);
    }
  }

  visit(tree, [], undefined);
  return given;
}

function inherit(entry: Entry, lower: Child, isDefault: boolean): boolean {
  if (lower.value == null || hasTag(entry, lower.type) || isDefault && isPlaceholder(lower)) {
    return false;
  }
  const data = unlessRefused(() => writtenForm(lower));
  if (data === undefined && !isDefault) {
    entry.problem = "cannot be set by its keys, since a lower layer's value has no written form";
  }
  if (!isPlain(data) || !extendsLower(entry, lower) || !entry.children.size) return false;
  entry.inherited = inheritable(data, entry, lower, isDefault);
  return true;
}

/** Whether to ignore this default, so that the variables alone choose the variant or member. */
function isPlaceholder({ type, value, field }: Child): boolean {
  // A required key's default is only a placeholder, so its variant was not chosen by anyone.
  if (field?.required && type.isDefaulted(value)) return true;
  // Unions and externally tagged enums have no tag variable, so their keys choose the variant.
  const shape = barePresent(type);
  if (shape.kind === "enum") return !!shape.external;
  return shape.kind === "union" && shape.members.some((member) => member.isDefaulted(value));
}

function hasTag({ children }: Entry, type: Impl): boolean {
  return PathNode.of(type).has((type) =>
    type.kind === "enum" && !type.external && children.has(type.tag)
  );
}

function keysOf({ type, value }: Child): ReadonlyMap<string, Child> | undefined {
  const level = value == null ? undefined : levelOf(type, value);
  return level?.kind === "entries" ? level.entries : undefined;
}

/**
 * Whether the variables of `entry` change keys of the value `lower`, and do not choose another
 * variant or member. If so, this also removes the variables that only other variants declare.
 */
function extendsLower(entry: Entry, lower: Child): boolean {
  const keys = keysOf(lower);
  if (!keys || hasTag(entry, lower.type)) return false;
  const shape = barePresent(lower.type);
  if (shape.kind !== "enum" && shape.kind !== "union") return true;

  const inside = new Map([...keys].map(([key, { type }]) => [key, PathNode.of(type)]));
  const member = shape.kind === "union" && shape.pick(lower.value);
  for (const [key, node] of member ? PathNode.of(member).inside : []) {
    if (node.isOld) inside.set(key, node);
  }
  const declared = declaredIn(entry, { inside, at: (key) => inside.get(key) ?? new PathNode(key) });
  // An assignment is known by its path, since one variable may set several keys.
  const paths = new Set([...declared.values()].flatMap(assignmentsIn).map(({ path }) => path));
  if (shape.kind === "union") {
    return paths.size === assignmentsIn(entry).length &&
      [...declared].every(([key, child]) =>
        !keys.has(key) || isValueOf(keys.get(key)!.type, child)
      );
  }
  // With external tagging, a name such as `APP_STORAGE_S3_KEY` chooses the variant by itself.
  if (shape.external && !declared.size) return false;
  keepOnly(paths, entry);
  return true;
}

function keepOnly(paths: ReadonlySet<readonly string[]>, { children }: Entry): void {
  for (const [key, child] of children) {
    keepOnly(paths, child);
    if (child.assignment && !paths.has(child.assignment.path)) child.assignment = undefined;
    if (!child.assignment && !child.children.size) children.delete(key);
  }
}

/** Whether `type` accepts the entry: `APP_DB_KIND=file` does not fit the literal `"url"`. */
function isValueOf(type: Impl, entry: Entry): boolean {
  const context: Reading = beginInside("read", { nodes: entryReader() });
  return !entry.assignment || !attempt(read, type, entry, context).issues.length;
}

/** The written form of a value, defaults included, or `undefined` if it cannot be written. */
function writtenForm(child: Child): unknown {
  const context = beginInside("write", { keepDefaults: true });
  const data = write(child.type, child.value, context);
  if (context.issues.length) return;
  restoreIgnored(data, child);
  return data;
}

/** Adds `ignore` fields to `data`. Writing skips them, but a lower layer may have set one. */
function restoreIgnored(data: unknown, { type, value }: Child): void {
  if (!isPlain(data) && !Array.isArray(data)) return;
  const level = levelOf(type, value);
  if (level.kind === "items") {
    level.items.forEach((item, index) => restoreIgnored((data as unknown[])[index], item));
  }
  for (const [key, child] of level.kind === "entries" ? level.entries : []) {
    if (child.field?.ignore) put(data as Dict, key, writtenForm(child));
    else restoreIgnored(get(data as Dict, key), child);
  }
}

/**
 * Removes from `data`, the written form of `lower`, what the variables must not inherit:
 * placeholders for required keys, sections that they replace whole, and keys that they set by an
 * old name.
 */
function inheritable(data: Dict, entry: Entry, lower: Child, isDefault: boolean): Dict {
  const shape = barePresent(lower.type);
  const hasPlaceholders = isDefault && !isWhole(lower.type);
  for (const [key, child] of keysOf(lower)!) {
    // A required key's default is only a placeholder, so a variable still has to set the key.
    const isUnfilled = hasPlaceholders && child.field?.required &&
      child.type.isDefaulted(child.value) &&
      !(shape.kind === "enum" && key === shape.tag);
    const inner = entry.children.get(key);
    const part = get(data, key);
    if (!inner || inner.assignment) {
      if (isUnfilled) delete data[key];
    } else if (!extendsLower(inner, child) || !isPlain(part) && inner.children.size) {
      delete data[key];
    } else {
      if (inner.children.size) inheritable(part as Dict, inner, child, hasPlaceholders);
      if (!inner.children.size) entry.children.delete(key);
    }
  }
  // A migration prefers the new key to the old. Remove the inherited new key, so that a variable
  // with the old name still overrides the lower layer.
  for (const { from, to } of [...PathNode.of(lower.type).types].flatMap(migrationsOf)) {
    if (!to || !entriesTo(entry, from)[from.length]?.assignment) continue;
    const section = to.slice(0, -1).reduce<unknown>((at, key) => isPlain(at) && get(at, key), data);
    if (isPlain(section)) delete section[to.at(-1)!];
  }
  return data;
}
