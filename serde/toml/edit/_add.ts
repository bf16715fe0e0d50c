// Finds the place and the style for what is new in a table.
import { nextLine } from "../../document/_lines.ts";
import { headersIn, pairsOf, type TomlNode } from "../_node.ts";
import { below, type Keys, type Printed, printEntry, printHeader } from "../_print.ts";
import type { Item } from "../_print_value.ts";
import type { Style } from "../_style.ts";
import { normalKey, type Source } from "./_source.ts";
import { APART, Rank, type Splices } from "./_splices.ts";

/** Where a table is in the edited text. */
export interface InsertionPoint extends Keys {
  /** The table whose section has its pairs: itself, unless it is dotted. */
  section: TomlNode;
}

export interface Addition extends Item {
  name: string;
  /** The old entry that it goes before. Where that is its `model`, it takes that one's line. */
  next?: TomlNode;
}

/** Sections as lines, that keep the text's distance from each other and from what is around. */
export function spaced(sections: string[], { gap }: Style): string {
  const mark = gap && APART;
  return sections.length ? mark + sections.join(gap) + mark : "";
}

/** The style of a section beside that of `model`. */
export function styleAfter(source: Source, model: TomlNode): Style {
  const style = source.styleBeside(model.pairs!.at(-1), model);
  return model.form === "root" ? { ...style, indent: "" } : style;
}

/** A new table is written as the last one beside it is. */
function formOfTables(table: TomlNode): Style["tables"] {
  const sibling = table.entries!.findLast(({ kind, form }) => kind === "map" || form === "items");
  const form = sibling?.form ?? table.form;
  return form === "value" ? "inline" : form === "dotted" ? "dotted" : "header";
}

/** Inserts the new entries of one table. */
export class Adder {
  private readonly lastPair: TomlNode | undefined;
  private readonly headers: TomlNode[];
  private readonly tables: Style["tables"];
  /** What goes after everything else of its kind. */
  private readonly last: Printed = { pairs: "", sections: [] };

  constructor(
    private readonly source: Source,
    private readonly splices: Splices,
    private readonly table: TomlNode,
    private readonly place: InsertionPoint,
  ) {
    this.lastPair = pairsOf(table).at(-1);
    this.headers = headersIn(table);
    this.tables = formOfTables(table);
  }

  add({ name, next, ...item }: Addition): void {
    const { source, splices, place, last } = this;
    const keys = below(place, name);
    const nextPair = next && (next.form === "value" || next.form === "dotted")
      ? pairsOf(next)[0]
      : undefined;
    const { pairs, sections } = this.print(keys, item, nextPair ?? this.lastPair);
    const topOf = (node: TomlNode): number =>
      next === item.model ? source.lineOf(node) : source.topOf(node);

    const disabled = place.section.pairs &&
      source.customsOf(place.section).disabled.get(normalKey(keys.dotted.join(".")));
    if (disabled !== undefined && (!next || next !== item.model)) {
      splices.insert(nextLine(source.text, disabled), pairs, Rank.pair);
    } else if (nextPair) splices.insert(topOf(nextPair), pairs, Rank.pair);
    else last.pairs += pairs;

    const nextHeader = next && sections.length ? headersIn(next)[0] : undefined;
    if (nextHeader) {
      splices.insert(topOf(nextHeader), spaced(sections, source.style), Rank.sectionBefore);
    } else for (const section of sections) last.sections.push(section);
  }

  private print(keys: Keys, item: Item, neighbour: TomlNode | undefined): Printed {
    const { source, place: { section }, tables } = this;
    const relative = this.headers.at(-1) ?? section;
    const lines = section.pairs ? source.styleBeside(neighbour, section) : source.style;
    const out: Printed = { pairs: "", sections: [] };
    printEntry(keys, item, { ...lines, tables, sections: styleAfter(source, relative) }, out);
    return out;
  }

  /** Gives a table that has neither a pair nor a header of its own a header, with `pairs`. */
  declare(pairs = ""): void {
    const { source, place: { path }, headers: [first] } = this;
    const style = styleAfter(source, first);
    const section = printHeader(path, false, style) + source.eol + pairs;
    this.splices.insert(source.topOf(first), spaced([section], style), Rank.sectionBefore);
  }

  finish(): void {
    const { source, splices, table, lastPair, last: { pairs, sections } } = this;
    if (lastPair) splices.insert(nextLine(source.text, lastPair.end), pairs, Rank.pair);
    else if (table.form !== "implied") {
      // The first pair of a file stands apart from the file's heading and from its first section.
      const mark = pairs && table.form === "root" && this.headers.length ? APART : "";
      splices.insert(source.endOf(table), mark + pairs + mark, Rank.pair);
    } else if (pairs) this.declare(pairs);
    const relative = this.headers.at(-1) ?? this.place.section;
    splices.insert(source.endOf(relative), spaced(sections, source.style), Rank.sectionAfter);
  }
}
