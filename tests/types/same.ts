/** Tells apart even what is assignable both ways, such as an intersection and a plain object. */
export type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2)
  ? true
  : false;

/** `same<Expected>()(value, true)` compiles only if `value` has exactly that type. */
export const same =
  <Expected>() => <Actual>(_value: Actual, _same: Same<Actual, Expected>): void => {};
