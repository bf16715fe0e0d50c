// YAML readers disagree on scalars such as `0644`, `off` and `3:00`. Such a scalar is compared by
// its spelling, so that it equals a default only where it does so for every reader.
import {
  array,
  type Issue,
  lazy,
  nullable,
  record,
  string,
  type Type,
  union,
} from "@defaulted/defaulted";
import { fromYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { isMapping, type Mapping, MARK, refuse, show } from "./data.ts";

/** What one reader makes of a text, with `undefined` for each number that is too large for it. */
function readAs(yamlVersion: "1.1" | "1.2" | "kubernetes", text: string): Mapping {
  const tooLarge: Issue["path"][] = [];
  function onIssue(issue: Issue): void {
    if (!issue.message.includes("too large")) refuse(issue);
    tooLarge.push(issue.path);
  }
  const data = fromYaml(yamlMapping(), text, { yamlVersion, tags: true, onIssue });
  for (const path of tooLarge.sort((a, b) => a.length - b.length)) {
    const parent = path.slice(0, -1).reduce((part: unknown, key) => Object(part)[key], data);
    if (Array.isArray(parent)) parent.splice(path.at(-1) as number, 0, undefined);
  }
  return data;
}

/** Every scalar as its source text. */
const Spelled: Type<unknown> = lazy(() =>
  union([nullable(string()), record(Spelled), array(Spelled)])
);

/** A date is text to this library, and to other readers only in quotes. */
const DATE = /^\d{4}-\d\d?-\d\d?($|[Tt ]\d)/;

/**
 * The source text of each scalar. What that would not show is made to: a date in quotes gets a
 * space before it, and a tag that other readers act on becomes a custom one.
 */
function spellingsIn(text: string): Mapping {
  const changed = text
    .replace(/(?<=^|[\s,[{])!!(int|float|bool)(?=\s)/g, "!!str")
    .replace(/(?<=^|[\s,[{])!(?=!(binary|timestamp)\s)/g, "")
    .replace(/(["'])(\d{4}-[^"'\r\n]*\1(?!\s*:))/g, "$1 $2");
  return fromYaml(record(Spelled), changed, { tags: true });
}

function agree(spelled: unknown, readings: unknown[]): unknown {
  const inside = (child: unknown, key: string | number): unknown =>
    agree(child, readings.map((reading) => Object(reading)[key]));
  if (Array.isArray(spelled)) return spelled.map(inside);
  if (isMapping(spelled)) {
    const entries = Object.entries(spelled).map(([key, child]) =>
      [key, inside(child, key)] as const
    );
    // A custom tag and its value are one thing, which is not merged by key.
    const isTag = entries.length === 1 && entries[0][0].startsWith("!");
    return isTag ? `${MARK}${entries[0][0]} ${show(entries[0][1])}` : Object.fromEntries(entries);
  }
  const [value] = readings;
  const isInDoubt = value === undefined || readings.some((reading) => reading !== value) ||
    typeof value === "number" && String(value) !== spelled || DATE.test(String(spelled));
  return isInDoubt ? MARK + spelled : value;
}

/** The data of a YAML text, with a mark and its spelling for each scalar that is in doubt. */
export function agreedOn(text: string): Mapping {
  const readings = (["1.1", "1.2", "kubernetes"] as const).map((version) => readAs(version, text));
  return agree(spellingsIn(text), readings) as Mapping;
}
