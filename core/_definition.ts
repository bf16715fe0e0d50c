import type { Impl } from "./_impl.ts";

/** Throws for a definition that cannot keep the laws. `problem` says how to mend it. */
export function invalid(problem: string, field?: string): never {
  throw new TypeError(`Cannot define ${field ? `field "${field}"` : "a type"}: ${problem}`);
}

/** Looks inside a `Type` that a user passed. */
export function asImpl(type: unknown, field?: string): Impl {
  return (type as Impl)?.decode && (type as Partial<Impl>).isDefaulted
    ? type as Impl
    : invalid("expected a type, such as string()", field);
}

/**
 * Stands in for a type with a faulty definition. An argument is evaluated before the struct that
 * holds it, so the error waits for the struct to give it the field's name, or for the first use.
 */
export function flawed(problem: string): Impl {
  const refuse = (): never => invalid(problem);
  return {
    kind: "flawed",
    check: (field) => invalid(problem, field),
    default: refuse,
    isDefaulted: refuse,
    encode: refuse,
    decode: refuse,
  };
}

/** The `check` of a type with several children. */
export function checkAll(children: readonly Impl[]): Impl["check"] {
  return (field) => children.forEach((child) => child.check?.(field));
}

/** Looks through every `lazy`. */
export function resolved(type: Impl): Impl {
  while (type.resolve) type = type.resolve();
  return type;
}

/** Whether `type` is a struct that cannot be read from an object without keys. */
export function requiresKeys(type: Impl): boolean {
  const { flat, slots } = resolved(type);
  return !!(flat?.slots ?? slots)?.some((slot) => slot.type.required);
}
