// Writes new pairs and sections: a whole document, or what an update adds to one.
import type { Dict } from "../../core/_objects.ts";
import {
  Carried,
  commentsOf,
  dataOf,
  entriesOf,
  isTable,
  isTableList,
  type Item,
  itemsOf,
  printComments,
  printLine,
} from "./_print_value.ts";
import type { Style } from "./_style.ts";

/** Where an entry goes: its keys as they are spelt, from the root and from its section. */
export interface Keys {
  path: string[];
  dotted: string[];
}

export function below({ path, dotted }: Keys, name: string): Keys {
  return { path: [...path, name], dotted: [...dotted, name] };
}

/** Lines for the section that holds an entry, and sections that go somewhere after that one. */
export interface Printed {
  pairs: string;
  sections: string[];
}

/** Adds one entry of a table to `out`. */
export function printEntry(keys: Keys, item: Item, style: Style, out: Printed): void {
  const { data } = item;
  const hadHeader = (data: unknown): boolean => data instanceof Carried && !!data.excerpt;
  const headed = style.tables === "header";
  const own = style.sections ?? style;
  if (isTable(data) && (headed || hadHeader(data))) {
    printSection(keys.path, item, false, own, out.sections);
  } else if (isTableList(data) && (headed || (dataOf(data) as unknown[]).some(hadHeader))) {
    const first = out.sections.length;
    for (const child of itemsOf(item)) printSection(keys.path, child, true, own, out.sections);
    out.sections[first] = printComments(commentsOf(data), own.headerIndent, style.eol) +
      out.sections[first];
  } else if (style.tables === "dotted" && isTable(data) && entriesOf(item, style).length) {
    out.pairs += printComments(commentsOf(data), style.indent, style.eol);
    for (const [name, child] of entriesOf(item, style)) {
      printEntry(below(keys, name), child, style, out);
    }
  } else {
    const key = keys.dotted.join(".").padEnd(style.keyWidth);
    out.pairs += printLine(key + style.equals, item, "", style);
  }
}

function printBody(path: string[], table: Item, style: Style): Printed {
  const out: Printed = { pairs: "", sections: [] };
  const inside: Style = { ...style, tables: "header", keyWidth: 0 };
  for (const [name, child] of entriesOf(table, style)) {
    const inline = child.model?.form === "value";
    const own: Style = inline ? { ...inside, tables: "inline" } : inside;
    printEntry({ path: [...path, name], dotted: [name] }, child, own, out);
  }
  return out;
}

export function printHeader(path: string[], isItem: boolean, { headerIndent }: Style): string {
  return headerIndent + (isItem ? `[[${path.join(".")}]]` : `[${path.join(".")}]`);
}

/** Adds a table under its header to `sections`, and then the tables inside it. */
export function printSection(
  path: string[],
  table: Item,
  isItem: boolean,
  style: Style,
  sections: string[],
): void {
  const { above = [], after = "", excerpt } = table.data instanceof Carried ? table.data : {};
  if (excerpt) return void sections.push(excerpt(path, isItem));
  const body = printBody(path, table, style);
  // The headers of its tables say that it is there, if it has nothing else.
  if (isItem || body.pairs || !body.sections.length || above.length || after) {
    const header = printHeader(path, isItem, style) + after + style.eol;
    sections.push(printComments(above, style.headerIndent, style.eol) + header + body.pairs);
  }
  for (const section of body.sections) sections.push(section);
}

export function printDocument(data: Dict, style: Style): string {
  const { pairs, sections } = printBody([], { data }, style);
  return (pairs ? [pairs, ...sections] : sections).join(style.gap);
}
