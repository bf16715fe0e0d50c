// Helpers for plain JavaScript objects, lists and maps.

export type Dict = Record<string, unknown>;

/** The built-in class of a value, such as `"Map"`. Unlike `instanceof`, it works across realms. */
export function classOf(value: unknown): string {
  return {}.toString.call(value).slice(8, -1);
}

/** An object that can hold the fields of a struct: a plain one, or an instance of a user's class. */
export function isObject(value: unknown): value is Dict {
  return value?.constructor === Object || classOf(value) === "Object";
}

/** Whether `value` is a plain object and not a class instance. It may come from another realm. */
export function isPlain(value: unknown): value is Dict {
  if (!isObject(value)) return false;
  // `getPrototypeOf` is slow, so the usual case returns before the second call.
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || !Object.getPrototypeOf(prototype ?? value);
}

/** Reads a key without finding `constructor` and the like on `Object.prototype`. */
export function get(object: Dict, key: string): unknown {
  return key in {} && !Object.hasOwn(object, key) ? undefined : object[key];
}

/** Sets a key, treating `__proto__` as ordinary data. Does nothing if `value` is `undefined`. */
export function put(object: Dict, key: string, value: unknown): void {
  if (value === undefined) return;
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperties(object, Object.getOwnPropertyDescriptors({ [key]: value }));
}

/** The own keys whose values are not `undefined`. */
export function keysOf(object: Dict): string[] {
  return Object.keys(object).filter((key) => object[key] !== undefined);
}

/** The items of an array or a `Set`, or the pairs of a `Map`. */
export function itemsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  return ["Set", "Map"].includes(classOf(value)) ? [...value as Iterable<unknown>] : undefined;
}

/** Freezes the plain objects and the arrays in `value`. */
export function freeze<T>(value: T): T {
  if (Object.isFrozen(value)) return value;
  if (isPlain(value) || Array.isArray(value)) Object.values(Object.freeze(value)).forEach(freeze);
  else if (["Set", "Map"].includes(classOf(value))) [...value as Iterable<unknown>].forEach(freeze);
  return value;
}

/** Returns the value under `key`. If there is none, stores and returns the result of `make()`. */
export function getOrAdd<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => NoInfer<Value>,
): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, value = make());
  return value;
}

/** Compares as `Map` keys do: `-0` equals `0`, and `NaN` equals `NaN`. */
export function same(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** As `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** A copy of `object` with `change` applied to each value. */
export function mapValues<T, R>(
  object: Record<string, T>,
  change: (value: T, key: string) => R,
): Record<string, R> {
  return Object.fromEntries(Object.entries(object).map(([key, x]) => [key, change(x, key)]));
}

/** What `value` has at the end of `keys`, or `undefined` if something on the way is no object. */
export function valueAt(value: unknown, keys: readonly string[]): unknown {
  return keys.reduce((inner, key) => isObject(inner) ? get(inner, key) : undefined, value);
}
