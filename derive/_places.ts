// Finding a place in a type by the keys of the written form.
import type { Path } from "../core/_context.ts";
import type { Impl } from "../core/_impl.ts";
import { barePresent, writtenStruct } from "../core/_wrappers.ts";
import { spellingsOf } from "./_struct.ts";

/** One key of a written form. */
export interface Place {
  type: Impl;
  /** The keys that are read as it, its own first. */
  spellings: readonly string[];
  /** A field has it. Any key is a place in a record, but none is declared. */
  declared: boolean;
}

/** The place under the written `key` of `parent`, if it has one. Kept keys have none. */
export function placeIn(parent: Impl, key: string): Place | undefined {
  const shape = barePresent(parent);
  const struct = shape.kind === "section" ? shape.struct : writtenStruct(shape);
  const field = struct?.fields.find((field) => spellingsOf(field).includes(key));
  if (field) return { type: field.type, spellings: spellingsOf(field), declared: true };
  const any = (type: Impl): Place => ({ type, spellings: [key], declared: false });
  if (shape.kind === "record" || shape.kind === "map" && !shape.pair) return any(shape.entry);
  if (shape.kind === "merging") return any(shape.defaults.get(key) ?? shape.entry);
  if (shape.kind === "position") return any(shape.anything);
  if (shape.kind === "plain") return any(shape);
  return shape.kind === "choice" ? placeIn(shape.pick({}), key) : undefined;
}

/** The places along `path`, as far as there are any. */
export function placesAlong(type: Impl, path: readonly string[]): Place[] {
  const places: Place[] = [];
  for (const key of path) {
    const place = placeIn(places.at(-1)?.type ?? type, key);
    if (!place) break;
    places.push(place);
  }
  return places;
}

export function startsWith(path: Readonly<Path>, prefix: Readonly<Path>): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => key === path[index]);
}

/** Whether one path is the other, or leads into it. */
export function overlap(a: Readonly<Path>, b: Readonly<Path>): boolean {
  return startsWith(a, b) || startsWith(b, a);
}

/** Where `path` is, once what was at `from` is at `to`. */
export function rerouted(path: Path, from: Readonly<Path>, to: Readonly<Path>): Path {
  return startsWith(path, from) ? [...to, ...path.slice(from.length)] : path;
}
