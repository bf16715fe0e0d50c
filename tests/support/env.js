// The environment as a format for the laws. Any type can stand in a section, where JSON holds
// whatever has no variable of its own.
import { defineStruct } from "@defaulted/defaulted";
import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";

export const PREFIX = { prefix: "APP_" };

const NO_NAMES = /would both be APP_|must be a struct/;
const NO_VARIABLE =
  /only a declared key|cannot hold a NUL|no text would read back|has no key to write/;

/** Whether variables can hold `value`. Only the refusals that the manual states count as a no. */
function holds(type, value) {
  try {
    toEnv(type, value, PREFIX);
    toEnv(type, value, { ...PREFIX, keepDefaults: true });
    return true;
  } catch (error) {
    if (error instanceof TypeError && NO_NAMES.test(error.message)) return false;
    if (error.issues?.every(({ message }) => NO_VARIABLE.test(message))) return false;
    throw error;
  }
}

export const ENVIRONMENT = {
  write: (type, value, options) => toEnv(type, value, { ...PREFIX, ...options }),
  read: (type, variables, options) => fromEnv(type, variables, { ...PREFIX, ...options }),
  holds,
};

/** A type with `type` two levels down, and a function that puts a value there. */
export function inSection(type) {
  const Outer = defineStruct({ section: defineStruct({ value: type }) });
  return [Outer, (value) => ({ section: value === undefined ? {} : { value } })];
}
