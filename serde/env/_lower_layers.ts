// In a store, `APP_STORAGE_KEY` without `APP_STORAGE_TYPE` sets one key of the variant that the lower
// layers have. An enum or a union is read whole, so the rest of it is given to the read as data.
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

/** What the lower layers have at a written path. Unless one of them sets it, it `isDefault`. */
export type Lower = (path: string[]) => Child & { isDefault: boolean } | undefined;

export function isEnumOrUnion(place: PathNode): boolean {
  return place.has(({ kind }) => kind === "enum" || kind === "union");
}

/**
 * Gives each enum and union in `tree` that has variables for its keys alone what is `lower` there,
 * and removes the variables of other variants. Returns the entries that were given something.
 */
export function inheritFromLower(tree: Entry, root: PathNode, lower: Lower): Entry[] {
  const given: Entry[] = [];

  function lowerAt(places: PathNode[]): ReturnType<Lower> {
    const path = currentPath(places, root);
    const found = path && lower(path);
    // The old key of a migration may have had another type.
    const isConverted = found && places.some(({ isOld }) => isOld) &&
      !places.at(-1)!.types.has(barePresent(found.type));
    return isConverted ? undefined : found;
  }

  /** `json` is what a variable for this section, or for one around it, has. That goes first. */
  function visit(section: Entry, places: PathNode[], json: unknown): void {
    for (const [key, entry] of section.children) {
      const place = (places.at(-1) ?? root).inside.get(key);
      if (!place || !entry.children.size) continue;
      const { assignment } = entry;
      const own = assignment
        ? parseJson(assignment.text)
        : isPlain(json)
        ? get(json, key)
        : undefined;
      if (!isEnumOrUnion(place)) visit(entry, [...places, place], own);
      else if (!assignment && own === undefined) {
        const found = lowerAt([...places, place]);
        if (found && inherit(entry, found, found.isDefault)) given.push(entry);
      }
      if (!assignment && !entry.children.size) section.children.delete(key);
    }
  }

  visit(tree, [], undefined);
  return given;
}

function inherit(entry: Entry, lower: Child, isDefault: boolean): boolean {
  if (lower.value == null || hasTag(entry, lower.type) || isDefault && isNoChoice(lower)) {
    return false;
  }
  const data = unlessRefused(() => writtenForm(lower));
  if (data === undefined && !isDefault) {
    entry.problem = "cannot be set by its keys, since a lower layer's value has no written form";
  }
  if (!isPlain(data) || !continues(entry, lower) || !entry.children.size) return false;
  entry.inherited = adapted(data, entry, lower, isDefault);
  return true;
}

/** Whether this default leaves it to the variables to choose a variant or a member. */
function isNoChoice({ type, value, field }: Child): boolean {
  // The default of a required key is a blank, and its variant only happens to be the first.
  if (field?.required && type.isDefaulted(value)) return true;
  // These have no variable for a tag, so their keys are the one way to choose another.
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
 * Whether the variables of `entry` set keys of `lower`, and do not stand for a value of their own.
 * If so, those for the keys of other variants are removed.
 */
function continues(entry: Entry, lower: Child): boolean {
  const keys = keysOf(lower);
  if (!keys || hasTag(entry, lower.type)) return false;
  const shape = barePresent(lower.type);
  if (shape.kind !== "enum" && shape.kind !== "union") return true;

  const inside = new Map([...keys].map(([key, { type }]) => [key, PathNode.of(type)]));
  const member = shape.kind === "union" && shape.pick(lower.value);
  for (const [key, place] of member ? PathNode.of(member).inside : []) {
    if (place.isOld) inside.set(key, place);
  }
  const declared = declaredIn(entry, { inside, at: (key) => inside.get(key) ?? new PathNode(key) });
  const sources = new Set(
    [...declared.values()].flatMap(assignmentsIn).map(({ source }) => source),
  );
  if (shape.kind === "union") {
    return sources.size === assignmentsIn(entry).length &&
      [...declared].every(([key, child]) =>
        !keys.has(key) || isValueOf(keys.get(key)!.type, child)
      );
  }
  // With external tagging, a variable's name has the variant in it.
  if (shape.external && !declared.size) return false;
  keepOnly(sources, entry);
  return true;
}

function keepOnly(sources: ReadonlySet<string | undefined>, { children }: Entry): void {
  for (const [key, child] of children) {
    keepOnly(sources, child);
    if (!sources.has(child.assignment?.source)) child.assignment = undefined;
    if (!child.assignment && !child.children.size) children.delete(key);
  }
}

/** `APP_DB_KIND=file` is for another member of a union than the one whose `kind` is `"url"`. */
function isValueOf(type: Impl, entry: Entry): boolean {
  const context: Reading = beginInside("read", { nodes: entryReader() });
  return !entry.assignment || !attempt(read, type, entry, context).issues.length;
}

/** All of a value as data, or `undefined` if it has no written form. */
function writtenForm(child: Child): unknown {
  const context = beginInside("write", { keepDefaults: true });
  const data = write(child.type, child.value, context);
  if (context.issues.length) return;
  restoreIgnored(data, child);
  return data;
}

/** An `ignore` field is never written, but a file may have given it a value. */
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

/** `data`, which is `lower` written, without what the variables of `entry` must not build on. */
function adapted(data: Dict, entry: Entry, lower: Child, isDefault: boolean): Dict {
  const shape = barePresent(lower.type);
  const hasBlanks = isDefault && !isWhole(lower.type);
  for (const [key, child] of keysOf(lower)!) {
    // The default of a required key is a blank, which some variable still has to fill.
    const isBlank = hasBlanks && child.field?.required && child.type.isDefaulted(child.value) &&
      !(shape.kind === "enum" && key === shape.tag);
    const inner = entry.children.get(key);
    const part = get(data, key);
    if (!inner || inner.assignment) {
      if (isBlank) delete data[key];
    } else if (!continues(inner, child) || !isPlain(part) && inner.children.size) {
      delete data[key];
    } else {
      if (inner.children.size) adapted(part as Dict, inner, child, hasBlanks);
      if (!inner.children.size) entry.children.delete(key);
    }
  }
  // A migration lets the new key win, but here the variable for the old one is the higher layer.
  for (const { from, to } of [...PathNode.of(lower.type).types].flatMap(migrationsOf)) {
    if (!to || !entriesTo(entry, from)[from.length]?.assignment) continue;
    const section = to.slice(0, -1).reduce<unknown>((at, key) => isPlain(at) && get(at, key), data);
    if (isPlain(section)) delete section[to.at(-1)!];
  }
  return data;
}
