// Checks of the arguments that a program passes when it defines or uses a type. Mistakes are
// `TypeError`s.
import type { Behaviour, Impl } from "./_impl.ts";
import { isPlain } from "./_objects.ts";

/** Throws for a mistake in the calling program, as opposed to one in the data. */
export function refuseCall(action: string, problem: string): never {
  throw new TypeError(`Cannot ${action}: ${problem}`);
}

/** Thrown inside `field()` for a faulty definition. `field()` catches it and returns `flawed`. */
export class Flaw extends Error {}

/** Throws for a faulty definition of a type or a `field`. `problem` should say how to fix it. */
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

/** Advice for someone who passed `value`, such as `[]`, where a type was expected. */
function hintFor(value: unknown): string {
  if (isSchema(value)) return IMPORT_IT;
  if (Array.isArray(value)) return "for a list, write array(string()) or the like";
  if (isPlain(value)) {
    return 'for an object, write defineStruct({ ... }), and repeat any "renameAll" and "unknownKeys"';
  }
  if (value === null) return "for null, write nullable(string()) or the like";
  if (value === undefined) return "for an absent value, write optional(string()) or the like";
  if (typeof value === "function") return "call it";
  return "give it a default with field(type, { default })";
}

/** Returns a user's `type` as an `Impl`, or throws if it is not a type. */
export function asImpl(type: unknown, field?: string): Impl {
  if (isType(type)) return type;
  invalid(`expected a type, such as string(); ${hintFor(type)}`, field);
}

/** Returns the list that a user passed to the function `name` as `Impl`s, or throws. */
export function asImpls(name: string, types: unknown): Impl[] {
  if (!Array.isArray(types)) invalid(`${name}() takes a list; write ${name}([string(), number()])`);
  return types.map((type) => asImpl(type));
}

/** Returns the first argument of a function such as `toJson` as an `Impl`, or throws. */
export function firstArgument(type: unknown, action: string): Impl {
  if (isType(type)) return type;
  const hint = isSchema(type) ? IMPORT_IT : "the order is (type, value or input, options)";
  refuseCall(action, `expected a type as the first argument; ${hint}`);
}

/**
 * Throws for a call such as `string("a")`, whose one extra argument was meant as a default.
 * `parameters` names the function's real parameters. `types.map(array)` passes two extra arguments,
 * and is allowed.
 */
export function refuseDefault(name: string, given: IArguments, ...parameters: string[]): void {
  if (given.length === parameters.length + 1 && given[parameters.length] !== undefined) {
    invalid(`${name}() takes no default; write field(${name}(${parameters}), { default: value })`);
  }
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
 * A placeholder for a type with a faulty definition, which throws later. In `defineStruct({ port:
 * field(...) })`, `field` runs before the name "port" is known. So the error is thrown when the
 * struct calls `placeIn`, or else on first use.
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

/** A `placeIn` that passes the field's name on to each of `children`. */
export function placeAll(children: readonly Impl[]): Behaviour["placeIn"] {
  return (field) => children.forEach((child) => child.placeIn?.(field));
}

/** The `wrapParent` hook of any of `children`. It is the same function wherever it is set. */
export function wrapParentOf(children: readonly (Impl | undefined)[]): Behaviour["wrapParent"] {
  return children.find((child) => child?.wrapParent)?.wrapParent;
}

/** Returns `parent`, a struct or collection, passed through its children's `wrapParent` if any. */
export function parentOf<T extends Impl>(children: readonly (Impl | undefined)[], parent: T): T {
  return children.find((child) => child?.wrapParent)?.wrapParent?.(parent) ?? parent;
}
