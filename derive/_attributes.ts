import { equal } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { fits } from "../core/_trial.ts";
import { Flaw } from "./_default.ts";
import { flattened } from "./_flatten.ts";

/** The options of `field()` other than `default`. They outlast a change of the default. */
export interface Options {
  with?: (value: unknown) => boolean;
  ignore?: boolean;
  required?: boolean;
  always?: boolean;
  generate?: () => unknown;
  cascade?: boolean;
  rename?: string;
  alias?: readonly string[];
  flatten?: boolean;
}

/** A type made by `field()`. It remembers its parts, so that it can be made again around a new default. */
export interface Decorated extends Impl {
  base?: Impl;
  options?: Options;
}

/** Throws for options that contradict each other. */
export function checkOptions(options: Options & { default?: unknown }): void {
  const kinds: Record<string, string> = {
    with: "function",
    generate: "function",
    rename: "string",
    ...Object.fromEntries(
      ["ignore", "required", "always", "cascade", "flatten"].map((name) => [name, "boolean"]),
    ),
  };
  const given = new Set<string>();
  for (const [name, value] of Object.entries(options)) {
    if (name === "alias") {
      if (!Array.isArray(value)) throw new Flaw('"alias" must be a list of keys');
    } else if (name !== "default") {
      if (!Object.hasOwn(kinds, name)) throw new Flaw(`there is no option "${name}"; remove it`);
      // deno-lint-ignore valid-typeof
      if (typeof value !== kinds[name]) throw new Flaw(`"${name}" must be a ${kinds[name]}`);
    }
    if (name === "default" || (name === "cascade" ? !value : value !== false)) given.add(name);
  }
  if (typeof options.default === "function") {
    throw new Flaw('"default" takes a value, which is copied; for a function, use "generate"');
  }
  const conflicts = {
    ignore: ["required", "always", "with"],
    generate: ["default", "with", "ignore"],
    flatten: ["with", "ignore", "required", "always", "generate", "cascade", "rename", "alias"],
  };
  for (const [name, others] of Object.entries(conflicts)) {
    const other = given.has(name) && others.find((other) => given.has(other));
    if (other) throw new Flaw(`"${name}" cannot go with "${other}"; remove one of them`);
  }
}

/** What the struct that holds the field needs to know. */
export function placement(options: Options): Partial<Impl> {
  const { rename, alias, required, always, ignore, generate, flatten } = options;
  return {
    ...rename !== undefined && { rename },
    ...alias && { alias: [...alias] },
    required,
    ignore,
    generate,
    pinned: required || always,
    flatten: flatten ? flattened : undefined,
  };
}

/** The behaviour that `with`, `ignore` and `generate` put in place of the type's own test. */
function test(base: Impl, { with: accepts, ignore, generate }: Options): Partial<Impl> | undefined {
  const own = { whole: true, prunes: true, preset: undefined };
  if (generate) {
    return {
      ...own,
      default: () => generate(),
      isDefaulted: () => false,
      encode: (value, context) => base.encode(value, context),
    };
  }
  if (ignore) {
    return {
      ...own,
      isDefaulted: () => true,
      equals: () => true,
      encode: (value, context, omit) =>
        omit && !context.copying ? undefined : base.encode(value, context),
    };
  }
  if (!accepts) return;
  return {
    ...own,
    isDefaulted: (value) => !!accepts(value),
    equals: (a, b) => equal(base, a, b) || !!accepts(b) && fits(base, a) && !!accepts(a),
    encode(value, context, omit) {
      // Encoding comes first, so that the user's function is shown values of its type only.
      const problems = context.issues.length;
      const data = base.encode(value, context);
      const valid = context.issues.length === problems;
      return omit && !context.keepDefaults && valid && accepts(value) ? undefined : data;
    },
  };
}

export function decorate(base: Impl, options: Options): Decorated {
  return { ...base, ...placement(options), ...test(base, options), base, options };
}
