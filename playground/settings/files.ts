// There is one file for each format, with its own comments and its own mistakes. Only changes to
// settings pass between them, so switching format never writes over what was typed.
import { defineStruct, field, type Infer, type Issue } from "@defaulted/defaulted";
import { Format } from "../formats.ts";
import { issuesOf } from "../issues.ts";
import { Choices } from "./config.ts";
import { SAMPLES } from "./samples.ts";
import { choiceOf, isSame, SETTINGS, withChoice } from "./setting.ts";
import { issueWith, read, write } from "./text.ts";

const AsInSamples = field(Choices, { default: read("yaml", SAMPLES.yaml).choices });

/** `base` is what the text held when it was last brought in step. */
const fileIn = (format: Format) => defineStruct({ text: SAMPLES[format], base: AsInSamples });

export const Files = defineStruct({
  open: Format,
  /** The latest choices, from whichever file. */
  latest: AsInSamples,
  yaml: fileIn("yaml"),
  jsonc: fileIn("jsonc"),
  toml: fileIn("toml"),
});
export type Files = Infer<typeof Files>;

/**
 * Takes the changes that were made in the open file, and gives it those made in the others. A file
 * that does not parse waits until it does. Returns why a change could not be written, if any.
 */
export function bringInStep(files: Files): Issue[] {
  const file = files[files.open];
  const { choices, issues } = read(files.open, file.text);
  if (!choices) return [];
  const refusals: Issue[] = [];
  for (const setting of SETTINGS) {
    const [mine, base, latest] = [choices, file.base, files.latest].map((x) =>
      choiceOf(x, setting)
    );
    try {
      if (!isSame(setting, mine, base) && !issueWith(setting, issues)) {
        files.latest = withChoice(files.latest, setting, mine);
      } else if (!isSame(setting, latest, base)) {
        file.text = write(files.open, file.text, setting, latest);
      }
      file.base = withChoice(file.base, setting, choiceOf(files.latest, setting));
    } catch (error) {
      refusals.push(...issuesOf(error));
    }
  }
  return refusals;
}
