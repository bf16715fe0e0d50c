import type { Impl } from "../core/_impl.ts";
import { bare, isWhole, writtenStruct } from "../core/_wrappers.ts";
import { isPinned } from "../derive/_struct.ts";

/** Whether `type` is a struct with keys that are written even while it is default. */
export function hasPinnedKeys(type: Impl): boolean {
  const shape = bare(type);
  if (isWhole(type)) return false;
  if ("inner" in shape) return hasPinnedKeys(shape.inner);
  return !!shape.encodeOrOmit && !!writtenStruct(shape)?.fields.some(isPinned);
}
