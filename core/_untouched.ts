/** A check on a value of any type at all. */
type Trait = "isDefaulted" | "isEmpty";

/** The walk that `isDefaulted` and `isEmpty` share. It is a loop, so no depth overflows it. */
export function untouched(root: unknown, trait: Trait): boolean {
  // `true` while an object's values are being looked at: meeting it again then is a cycle.
  const open = new Map<unknown, boolean>();
  const stack = [root];
  while (stack.length) {
    // deno-lint-ignore no-explicit-any
    const value: any = stack.pop();
    const kind = {}.toString.call(value);
    if (value === open) open.set(stack.pop(), false);
    else if (value == null || value === "" || open.get(value) === false) continue;
    else if (typeof value[trait] === "function") {
      if (!value[trait]()) return false;
    } else if (kind === "[object Object]") {
      if (open.get(value) || Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value)) {
        return false;
      }
      open.set(value, true);
      stack.push(value, open);
      for (const key of Reflect.ownKeys(value)) stack.push(value[key]);
    } else if (
      / (Number|Boolean|BigInt|Date)]/.test(kind)
        ? trait === "isEmpty" || Number(value) !== 0
        : / (Map|Set|Headers|URLSearchParams)]/.test(kind)
        ? !value.keys?.().next().done
        : !/(Array|ArrayBuffer|DataView)]/.test(kind) || (value.length ?? value.byteLength)
    ) return false;
  }
  return true;
}
