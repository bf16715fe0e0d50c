import {
  changes,
  defineStruct,
  field,
  fromDefaults,
  omitDefaults,
  record,
  restoreDefaults,
  type Type,
} from "@defaulted/defaulted";
import { isMapping, type Mapping, show } from "./data.ts";
import { Anything, type Format } from "./formats.ts";

/** A settings file that has been read. */
export interface File {
  format: Format;
  text: string;
  data: Mapping;
}

export function parse(format: Format, text: string): File {
  return { format, text, data: format.meaningOf(text) };
}

/**
 * A struct that declares the entries of `mine` that are no overrides, each with itself as its
 * default. Pruning by it removes those, and lets all else be.
 */
function repeatsIn(mine: Mapping, overrides: Mapping): Type<unknown> | undefined {
  const fields = Object.entries(mine).flatMap(([key, value]) => {
    if (!Object.hasOwn(overrides, key)) return [[key, field(Anything, { default: value })]];
    const override = overrides[key];
    const inner = isMapping(value) && isMapping(override) && repeatsIn(value, override);
    return inner ? [[key, inner]] : [];
  });
  if (!fields.length) return;
  return defineStruct(Object.fromEntries(fields), { unknownKeys: "ignore" });
}

/** The text of `mine` without what repeats a default, and a line for each setting that differs. */
export function reduce(defaults: File, mine: File): { text: string; changes: string[] } {
  const Settings = fromDefaults(defaults.data);
  const value = restoreDefaults(Settings, mine.data);
  const { format, text } = mine;
  const overrides = omitDefaults(Settings, value) as Mapping;
  const Repeats = repeatsIn(format.read(record(Anything), text), overrides);
  return {
    text: Repeats ? format.prune(Repeats, text, Repeats.default()) : text,
    changes: changes(Settings, value).map((change) => {
      const path = change.path.map((key) => /^[\w-]+$/.test(key) ? key : show(key)).join(".");
      return `${path || "$"}: ${show(change.default)} -> ${show(change.value)}`;
    }),
  };
}

/** What means something at the very start of a file alone. */
const OPENING = /^\ufeff?(#(!|cloud-config|:schema).*(\r\n?|\n))?/;

/** The reduced text below its changes as comments, in a format that has those. */
export function withChanges({ text, changes }: ReturnType<typeof reduce>, comment: string): string {
  const eol = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const list = changes.map((change) => `${comment} ${change}${eol}`).join("");
  return text.replace(OPENING, (opening) => opening + list);
}
