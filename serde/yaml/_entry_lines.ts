import type { Range } from "../document/_comments.ts";
import { lineStart, lineStop, nextLine } from "../document/_lines.ts";
import type { YamlNode } from "./_node.ts";

export function columnOf(text: string, offset: number): number {
  return offset - lineStart(text, offset);
}

/**
 * The offset after the last line of an entry at `column`. The comments below it that are indented
 * deeper are its own, as a key that was commented out is, so nothing may come between.
 */
export function endOfEntry(text: string, entry: YamlNode, column: number): number {
  let end = nextLine(text, entry.end);
  for (let line = end; line < text.length; line = nextLine(text, line)) {
    const indent = text.slice(line, lineStop(text, line)).search(/\S/);
    if (indent < 0) continue;
    if (indent <= column || text[line + indent] !== "#") break;
    end = nextLine(text, line);
  }
  return end;
}

/** What follows the colon of an entry in block style, with the comments that are under it. */
export function linesUnder(text: string, entry: YamlNode): Range | undefined {
  if (entry.indicator < 0 || entry.parent!.flow) return;
  return [entry.indicator, endOfEntry(text, entry, columnOf(text, entry.entryStart))];
}
