// One setting at a time: its place among a user's choices, and its value as text.
import { DefaultedError, type FieldInfo, fields, toJson } from "@defaulted/defaulted";
import { fromAssignments } from "@defaulted/defaulted/serde-env";
import { Choices, Config } from "./config.ts";

/** The fields that hold a value, without the sections around them. */
export const SETTINGS: FieldInfo[] = fields(Config).filter(({ kind }) => kind !== "struct");

/** What `choices` has for a setting, or `undefined` if it is not set. */
export function choiceOf(choices: Choices, { path }: FieldInfo): unknown {
  return path.reduce((section: unknown, key) => Object(section)[key], choices);
}

/** A copy of `choices` with one setting or section changed. `undefined` unsets it. */
export function withChoice(choices: Choices, { path }: FieldInfo, value: unknown): Choices {
  return withValueAt(choices, path, value);
}

function withValueAt(section: unknown, [key, ...rest]: string[], value: unknown): object {
  const copy = { ...Object(section) };
  copy[key] = rest.length ? withValueAt(copy[key], rest, value) : value;
  if (copy[key] === undefined) delete copy[key];
  return copy;
}

/** The sections that hold a setting, from the inside out. */
export function sectionsAround({ path }: FieldInfo): FieldInfo[] {
  return fields(Config)
    .filter((info) => info.kind === "struct" && info.path.every((key, at) => key === path[at]))
    .reverse();
}

function jsonOf({ type }: FieldInfo, value: unknown): string {
  return toJson(type, value, { keepDefaults: true });
}

export function isSame(setting: FieldInfo, a: unknown, b: unknown): boolean {
  return a === undefined || b === undefined ? a === b : jsonOf(setting, a) === jsonOf(setting, b);
}

/** Reads what was typed into a box by the setting's type, as a `--set` flag is read. */
export function fromText(setting: FieldInfo, text: string): unknown {
  if (setting.kind === "array" && !text.trim()) return [];
  const path = setting.written;
  const value = choiceOf(fromAssignments(Choices, [`${path.join(".")}=${text}`]), setting);
  if (value !== undefined) return value;
  throw new DefaultedError("read the form", [{ path, message: "needs a value, or a reset" }]);
}

/** The text for a box. A list is `a, b` where that reads back as the same list, and else JSON. */
export function toText(setting: FieldInfo, value: unknown): string {
  if (typeof value === "string") return value;
  const isPlainList = Array.isArray(value) && value.every((item) => /^[\w.*/-]+$/.test(item));
  return isPlainList ? value.join(", ") : jsonOf(setting, value);
}
