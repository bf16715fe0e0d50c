// The lines of prose that stand above a setting.
import type { Impl } from "../../core/_impl.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { fields } from "../../derive/fields.ts";

/** What any format, or an editor that shows it, may take for the end of a comment's line. */
const LINE_END = /\r\n|[\n\v\f\r\x85\u2028\u2029]/g;
/** What YAML or TOML does not allow even in a comment. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\p{Cs}\ufeff\ufffe\uffff]/gu;

export function linesOf(prose = ""): string[] {
  const text = prose.replace(LINE_END, "\n").replace(UNPRINTABLE, "\ufffd").trim();
  return text ? text.split("\n").map((line) => line.trimEnd()) : [];
}

/** The names of an enum, as a file has them. */
function choicesOf(type: Impl): string[] {
  const shape = barePresent(type);
  const names = shape.kind === "enum" ? shape.names : shape;
  if (names.kind !== "literal" || names.spellings.size < 2) return [];
  const list = [...names.spellings.values()].map((name) => JSON.stringify(name)).join(", ");
  const isTagged = shape.kind === "enum" && !shape.external;
  return linesOf(`${isTagged ? `Its "${shape.tag}" is one` : "One"} of: ${list}.`);
}

export function notesOf(type: Impl, description: string | undefined): string[] {
  return [...linesOf(description), ...choicesOf(type)];
}

/** For a struct that is one setting: the keys that it takes, which its default may not show. */
export function notesOnKeys(type: Impl): string[] {
  return fields(type).flatMap(({ written, type, description, required }) => {
    const notes = [...notesOf(type as Impl, description), ...required ? ["Required."] : []];
    const key = linesOf(`Its key ${JSON.stringify(written.join("."))}`).join(" ");
    return notes.length
      ? [`${key}: ${notes[0]}`, ...notes.slice(1).map((note) => "  " + note)]
      : [];
  });
}
