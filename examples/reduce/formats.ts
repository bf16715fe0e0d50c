import {
  array,
  bigint,
  boolean,
  lazy,
  nullable,
  number,
  record,
  string,
  type Type,
  union,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { type Mapping, refuse, withMarks } from "./data.ts";
import { agreedOn } from "./readers.ts";

export interface Format {
  /** What starts a comment, if the format has any. */
  comment?: string;
  read<T>(type: Type<T>, text: string): T;
  /** Updates a text, and removes the keys that repeat their defaults. */
  prune(type: Type<unknown>, text: string, value: unknown): string;
  /** The data of a text, such that equal parts are equal to every reader. */
  meaningOf(text: string): Mapping;
}

/** Any value. Unlike an untyped one, it takes a number that is too long to be exact. */
export const Anything: Type<unknown> = lazy(() =>
  union([nullable(string()), number(), boolean(), record(Anything), array(Anything)])
);

/** Any value, with a bigint for an integer that a number would round. */
const Exact: Type<unknown> = lazy(() =>
  union([nullable(string()), number(), bigint(), boolean(), record(Exact), array(Exact)])
);

/** The data of a text in a format whose readers agree. */
function readExactly(read: typeof fromJsonc, text: string): Mapping {
  // An untyped read says better than a union does what is wrong.
  read(yamlMapping(), text, {
    onIssue: (issue) => issue.message.includes("integer is too large") || refuse(issue),
  });
  return withMarks(read(record(Exact), text)) as Mapping;
}

const AS_HELM = { yamlVersion: "kubernetes", tags: true } as const;

const YAML: Format = {
  comment: "#",
  read: (type, text) => fromYaml(type, text, AS_HELM),
  prune: (type, text, value) => updateYaml(type, text, value, { ...AS_HELM, prune: true }),
  meaningOf: agreedOn,
};

const JSONC: Format = {
  comment: "//",
  read: fromJsonc,
  prune: (type, text, value) => updateJsonc(type, text, value, { prune: true }),
  meaningOf: (text) => readExactly(fromJsonc, text),
};

const TOML: Format = {
  comment: "#",
  read: fromToml,
  prune: (type, text, value) => updateToml(type, text, value, { prune: true }),
  meaningOf: (text) => readExactly(fromToml, text),
};

const BY_EXTENSION: Record<string, Format> = {
  ".json": { ...JSONC, comment: undefined },
  ".jsonc": JSONC,
  ".toml": TOML,
};

/** The format for a file's name. Any other name is YAML. */
export function formatOf(name: string): Format {
  const extension = name.slice(name.lastIndexOf("."));
  return BY_EXTENSION[extension.toLowerCase()] ?? YAML;
}
