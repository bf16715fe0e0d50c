// Reads and edits the text of a settings file.
import { DefaultedError, type FieldInfo, type Issue } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import type { Format } from "../formats.ts";
import { issuesOf } from "../issues.ts";
import { Choices } from "./config.ts";
import { choiceOf, sectionsAround, withChoice } from "./setting.ts";

const READERS = { yaml: fromYaml, jsonc: fromJsonc, toml: fromToml };
const UPDATERS = { yaml: updateYaml, jsonc: updateJsonc, toml: updateToml };

export interface Reading {
  /** Absent where the text does not parse. */
  choices?: Choices;
  issues: readonly Issue[];
}

/** With `onIssue`, a bad entry counts as not set, and the rest is still read. */
export function read(format: Format, text: string): Reading {
  const issues: Issue[] = [];
  try {
    const choices = READERS[format](Choices, text, { onIssue: (issue) => issues.push(issue) });
    return { choices, issues };
  } catch (error) {
    return { issues: issuesOf(error) };
  }
}

/** The first problem with a field's entry, with something in it, or with a section around it. */
export function issueWith({ written }: FieldInfo, issues: readonly Issue[]): Issue | undefined {
  return issues.find(({ path }) =>
    written.slice(0, path.length).every((key, at) => key === path[at])
  );
}

/** `text` with one setting changed, and every other byte as it was. `undefined` unsets it. */
export function write(format: Format, text: string, setting: FieldInfo, value: unknown): string {
  const issue = issueWith(setting, read(format, text).issues);
  if (issue && issue.path.length < setting.written.length) {
    // To write one setting there would replace all that was typed for its section.
    const message = `mend ${issue.path.join(".")} in the file first`;
    throw new DefaultedError("write a setting", [{ ...issue, path: setting.written, message }]);
  }
  // A bad entry reads as not set already, so it takes a good value before it can be removed.
  if (issue && value === undefined) text = edit(format, text, setting, setting.default);
  return edit(format, text, setting, value);
}

function edit(format: Format, text: string, setting: FieldInfo, value: unknown): string {
  const issues: Issue[] = [];
  const before = READERS[format](Choices, text, { onIssue: (issue) => issues.push(issue) });
  let after = withChoice(before, setting, value);
  for (const section of sectionsAround(setting)) {
    // A section that only seems empty would take its bad entries along.
    const isEmpty = !Object.keys(choiceOf(after, section)!).length && !issueWith(section, issues);
    if (isEmpty) after = withChoice(after, section, undefined);
  }
  // With `onIssue`, an update leaves bad entries as they were typed.
  return UPDATERS[format](Choices, text, after, { onIssue() {} });
}
