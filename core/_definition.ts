import type { Behaviour, Impl } from "./_impl.ts";
import { isPlain } from "./_objects.ts";

/** Throws for a mistake in the calling program, as opposed to one in the data. */
export function refuseCall(action: string, problem: string): never {
  throw new TypeError(`Cannot ${action}: ${problem}`);
}

/** Thrown inside `field()` for a faulty definition. `field()` catches it and returns `flawed`. */
export class Flaw extends Error {}

/** Throws for a definition that cannot keep the laws. `problem` says how to mend it. */
export function invalid(problem: string, field?: string): never {
  refuseCall(field ? `define field "${field}"` : "define a type", problem);
}

export function isType(value: unknown): value is Impl {
  const type = value as Partial<Impl> | undefined;
  return typeof type?.decode === "function" && typeof type.isDefaulted === "function";
}

export function isSchema(value: unknown): boolean {
  return typeof Object(value)["~standard"]?.validate === "function";
}

export const IMPORT_IT = "pass a schema through fromStandardSchema()";

/** What to write in place of `value`, which is no type. */
function mendFor(value: unknown): string {
  if (isSchema(value)) return IMPORT_IT;
  if (Array.isArray(value)) return "for a list, write array(string()) or the like";
  if (isPlain(value)) return "for an object, write defineStruct({ ... })";
  if (value === null) return "for null, write nullable(string()) or the like";
  if (value === undefined) return "for an absent value, write optional(string()) or the like";
  if (typeof value === "function") return "call it";
  return "give it a default with field(type, { default })";
}

/** Looks inside a `Type` that a user passed in a definition. */
export function asImpl(type: unknown, field?: string): Impl {
  if (isType(type)) return type;
  invalid(`expected a type, such as string(); ${mendFor(type)}`, field);
}

/** Looks inside the list of types that a user passed to the function `name`. */
export function asImpls(name: string, types: unknown): Impl[] {
  if (!Array.isArray(types)) invalid(`${name}() takes a list; write ${name}([string(), number()])`);
  return types.map((type) => asImpl(type));
}

/** Looks inside the `Type` that a user passed first to a function which does `action`. */
export function firstArgument(type: unknown, action: string): Impl {
  if (isType(type)) return type;
  const mend = isSchema(type) ? IMPORT_IT : "the order is (type, value or input, options)";
  refuseCall(action, `expected a type as the first argument; ${mend}`);
}

/**
 * Throws for one argument more than the function `name` has `parameters`, which is meant as a
 * default. A call from `Array.prototype.map` has more still, and passes.
 */
export function refuseDefault(name: string, given: IArguments, ...parameters: string[]): void {
  if (given.length === parameters.length + 1 && given[parameters.length] !== undefined) {
    invalid(`${name}() takes no default; write field(${name}(${parameters}), { default: value })`);
  }
}

/** What is wrong with `value` for an option that takes one of `choices`, if anything is. */
export function wrongChoice(
  option: string,
  value: unknown,
  choices: readonly string[],
): string | undefined {
  if (value == null || choices.includes(value as string)) return;
  return `"${option}" must be one of "${choices.join('", "')}"`;
}

/** Throws unless `value`, given for `option`, is missing or one of `choices`. */
export function checkChoice(
  action: string,
  option: string,
  value: unknown,
  choices: readonly string[],
): void {
  if (value != null && !choices.includes(value as string)) {
    refuseCall(action, `"${option}" must be one of "${choices.join('", "')}"`);
  }
}

/**
 * Stands in for a type with a faulty definition. An argument is evaluated before the struct that
 * holds it, so the error waits for the struct to give it the field's name, or for the first use.
 */
export function flawed(problem: string): Impl {
  const refuse = (): never => invalid(problem);
  return {
    kind: "flawed",
    placeIn: (field) => invalid(problem, field),
    default: refuse,
    isDefaulted: refuse,
    encode: refuse,
    decode: refuse,
  };
}

/** The `placeIn` of a type with several children. */
export function placeAll(children: readonly Impl[]): Behaviour["placeIn"] {
  return (field) => children.forEach((child) => child.placeIn?.(field));
}

/** The `wrapParent` of the first of `children` that has one. All have the same. */
export function wrapParentOf(children: readonly (Impl | undefined)[]): Behaviour["wrapParent"] {
  return children.find((child) => child?.wrapParent)?.wrapParent;
}

/** A struct or a collection, as the types of its `children` need it. */
export function parentOf<T extends Impl>(children: readonly (Impl | undefined)[], parent: T): T {
  return children.find((child) => child?.wrapParent)?.wrapParent?.(parent) ?? parent;
}
