// The parameters of a query as a type has read them: what the value shows, and what it hides.
import { barePresent } from "../../core/_wrappers.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import { hasItems } from "../_bare_text.ts";
import type { Param } from "./_params.ts";

/** An entry of the query, with the value that it was read as. */
export interface Old extends Child {
  param: Param;
  /** The same field under its other spellings, which do not count. */
  rivals: Param[];
  /** Without these, its parameters stand for its value as a whole. */
  parts?: Parts;
  /** It has parameters that its value does not show, at any depth. */
  hides: boolean;
}

export interface Parts {
  /** By written key, or by index in the value. */
  shown: Map<string, Old>;
  /** What is undeclared, ignored or left out. */
  others: Param[];
}

/** One level of `child`, as far as its parameters can be edited one by one. */
export function levelInQuery({ type, value }: Child): Level {
  const shape = barePresent(type);
  if (shape.kind === "union" || shape.kind === "custom") return { kind: "leaf" };
  const level = levelOf(type, value);
  return level.kind === "items" && !hasItems(shape) ? { kind: "leaf" } : level;
}

function shownIn(param: Param, level: Level): Map<string, Old> | undefined {
  const shown = new Map<string, Old>();
  if (!param.isGiven && level.kind !== "entries") return shown;
  if (level.kind === "leaf") return;
  if (level.kind === "items") {
    const { items } = param;
    // A set may repeat an item, and then its parameters are not its items.
    if (items?.length !== level.items.length || !param.given().length) return;
    return new Map(level.items.map((item, index) => [String(index), oldOf(items[index], item)]));
  }
  for (const [name, child] of level.entries) {
    const spelt = [name, ...child.alias ?? []].flatMap((key) => param.children.get(key) ?? []);
    const own = spelt.find(({ isGiven }) => isGiven) ?? spelt[0];
    if (!own || child.field?.ignore) continue;
    shown.set(name, oldOf(own, child, spelt.filter((other) => other !== own)));
  }
  return shown;
}

/** `param`, which was read as the value of `child`. */
export function oldOf(param: Param, child: Child, rivals: Param[] = []): Old {
  const isOpen = param.children.size && !param.isLeftOut;
  const shown = isOpen ? shownIn(param, levelInQuery(child)) : undefined;
  if (!shown) return { ...child, param, rivals, hides: param.isLeftOut };
  const olds = [...shown.values()];
  const taken = new Set(olds.flatMap(({ param, rivals }) => [param, ...rivals]));
  const others = [...param.children.values()].filter((other) => !taken.has(other));
  const hides = others.length > 0 || olds.some((old) => old.hides);
  return { ...child, param, rivals, parts: { shown, others }, hides };
}
