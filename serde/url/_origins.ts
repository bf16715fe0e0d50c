// The parameters that each object of a read came from, so that an update knows it again.
import { Param } from "./_params.ts";

const origins = new WeakMap<object, Param>();

export function noteParam(node: unknown, value: unknown): void {
  if (node instanceof Param && typeof value === "object" && value) origins.set(value, node);
}

export function paramOf(value: unknown): Param | undefined {
  return origins.get(value as object);
}
