/**
 * The entry of a text that each object of a read came from, so that an update knows it again
 * wherever it was moved. Values stay plain, and an origin goes when its object does.
 */
const origins = new WeakMap<object, unknown>();

function isReference(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export function noteOrigin(value: unknown, origin: unknown): void {
  if (isReference(value)) origins.set(value, origin);
}

export function originOf(value: unknown): unknown {
  return isReference(value) ? origins.get(value) : undefined;
}

/** Makes `to`, which is handed out in place of `from`, the entry that `from` was. */
export function inheritOrigin(from: unknown, to: unknown): void {
  const origin = originOf(from);
  if (origin) noteOrigin(to, origin);
}
