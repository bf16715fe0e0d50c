import type { Issue } from "../core/error.ts";

type Position = Pick<Issue, "line" | "column">;

const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && value as number >= 0;

/** A line and a column that a parser counts from `first`. */
function countedFrom(first: 0 | 1, line: unknown, column: unknown): Position | undefined {
  if (!isCount(line) || !isCount(column)) return undefined;
  return { line: line + 1 - first, column: column + 1 - first };
}

function atOffset(text: unknown, offset: unknown): Position | undefined {
  if (typeof text !== "string" || !isCount(offset) || offset > text.length) return undefined;
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** V8's `JSON.parse` has the offset only in its message, after anything that it quotes. */
function offsetIn(message: unknown): number {
  return Number(/ JSON at position (\d+)( \(line \d+ column \d+\))?$/.exec(String(message))?.[1]);
}

/** Where in `text` another library's parser stopped, as far as its error tells. */
export function positionOf(error: unknown, text: unknown): Position | undefined {
  // Only enumerable keys: on Bun, Safari and Firefox every error has a hidden `line` or
  // `lineNumber`, which is a place in the program.
  const { line, column, col, lineNumber, columnNumber, linePos, mark, location, index } = {
    ...Object(error),
  };
  return countedFrom(1, line, column) ?? // smol-toml
    countedFrom(1, lineNumber, columnNumber) ?? // json5
    countedFrom(1, linePos?.[0]?.line, linePos?.[0]?.col) ?? // yaml
    countedFrom(1, location?.start?.line, location?.start?.column) ?? // toml, and Peggy's parsers
    countedFrom(0, mark?.line, mark?.column) ?? // js-yaml
    countedFrom(0, line, col) ?? // @iarna/toml
    atOffset(text, index) ?? // toml-eslint-parser, comment-json
    atOffset(text, offsetIn(Object(error).message));
}
