import type { FieldRules } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import { isCheck } from "./_check.ts";
import { Flaw } from "./_default.ts";
import { flattened } from "./_flatten.ts";

/** What the option `name` must be, unless `value` is that. */
function wantedFor(name: string, value: unknown): string | false {
  switch (name) {
    case "default":
      return false;
    case "with":
    case "generate":
      return typeof value !== "function" && "a function";
    case "check":
      return !isCheck(value) && "a function or a Standard Schema";
    case "rename":
    case "description":
      return typeof value !== "string" && "a string";
    case "alias":
      return !(Array.isArray(value) && value.every((key) => typeof key === "string")) &&
        "a list of keys";
    case "ignore":
    case "skip":
    case "required":
    case "always":
    case "cascade":
    case "flatten":
      return typeof value !== "boolean" && "a boolean";
  }
  throw new Flaw(
    `there is no option "${name}"; remove it, or write field(type, { default: value })`,
  );
}

const CONFLICTS = {
  ignore: ["required", "always", "with"],
  skip: ["required", "always", "with", "flatten"],
  generate: ["default", "with", "ignore"],
  flatten: ["with", "ignore", "required", "always", "generate", "cascade", "rename", "alias"],
};

/** The rules that result from the `given` options of a field that has the `earlier` ones. */
export function rulesFrom(given: Dict, earlier?: FieldRules): FieldRules {
  for (const [name, value] of Object.entries(given)) {
    const wanted = wantedFor(name, value);
    if (wanted) throw new Flaw(`"${name}" must be ${wanted}`);
  }
  if (typeof given.default === "function") {
    throw new Flaw('"default" takes a value, which is copied; for a function, use "generate"');
  }

  const all: Dict = { ...earlier, ...given };
  const isOn = (name: string): boolean => {
    if (name === "default") return name in all;
    return name === "cascade" ? all.cascade === false : all[name] === "" || !!all[name];
  };
  for (const [name, others] of Object.entries(CONFLICTS)) {
    const other = isOn(name) && others.find(isOn);
    if (other) throw new Flaw(`"${name}" cannot go with "${other}"; remove one of them`);
  }

  const { default: _, alias, flatten, ...rules } = all;
  return {
    ...rules,
    ...Array.isArray(alias) && { alias: [...alias] },
    flatten: flatten ? flattened : undefined,
  };
}
