// Applies a patch to the tables that are spread over lines and sections. What stays is not written
// again: each change is a splice of the old text.
import type { Dict } from "../../../core/_objects.ts";
import { Moved, movedIn, type Patch } from "../../document/_patch.ts";
import { carry, carryAsTable, type Edit, type Editor } from "./_moved_nodes.ts";
import { editInline } from "./_inline.ts";
import { headersIn, type TomlDocument, type TomlNode } from "../_node.ts";
import {
  below,
  Carried,
  isTable,
  printComments,
  printHeader,
  printSection,
  printValue,
} from "../_print.ts";
import { overwriting, type Row, rowsIn, withoutHidden } from "./_rows.ts";
import { Source } from "./_source.ts";
import {
  Adder,
  type Addition,
  erase,
  GONE,
  type InsertionPoint,
  Rank,
  spaced,
  Splices,
  styleAfter,
} from "./_splices.ts";

/** An editor, and the changes that it has made to the whole text or to an excerpt. */
interface Pass extends Editor {
  splices: Splices;
}

/** A place, and whether its keys are others than the text has for it. */
interface Site extends InsertionPoint {
  newPath: boolean;
  newDotted: boolean;
}

function editPair(pass: Pass, node: TomlNode, patch: Patch | undefined, site: Site): void {
  const { source, splices } = pass;
  if (site.newDotted) {
    const width = source.keyWidthOf(node);
    const key = site.dotted.join(".");
    const aligned = source.customsOf(site.section).keyWidths.has(width);
    splices.replace(node.pathStart, node.pathStart + width, aligned ? key.padEnd(width) : key);
  }
  if (!patch) return;
  const style = { ...source.style, indent: source.indentOf(node), equals: source.equalsOf(node) };
  const comments = patch.kind === "replace" ? source.leftInside(node) : [];
  const value = patch.kind === "replace"
    ? printValue({ data: carry(pass, patch.data), model: node }, style, comments)
    : pass.spell(node, patch, style, comments);
  splices.insert(source.lineOf(node), printComments(comments, style.indent, source.eol), Rank.line);
  splices.replace(node.start, node.end, value);
}

function editTable(pass: Pass, table: TomlNode, patch: Edit, outer: Site): void {
  const { source, splices } = pass;
  const site = table.form === "dotted"
    ? outer
    : { ...outer, dotted: [], newDotted: false, section: table };
  let adder: Adder | undefined;
  let spellKey: ((key: string) => string) | undefined;
  const add = (addition: Addition): void =>
    (adder ??= new Adder(source, splices, table, site)).add(addition);
  /** New entries whose place is not known until the next old one. */
  const waiting: Addition[] = [];

  const rows = withoutHidden(rowsIn(table, patch, source.moved).flatMap((row) => refit(pass, row)));
  rows.forEach((row, index) => {
    if (row.fate === "comes") {
      const previous = rows[index - 1];
      const model = previous?.fate === "goes" && previous.node.key === row.key
        ? previous.node
        : undefined;
      spellKey ??= source.keySpeller(table);
      const entry = { name: spellKey(row.key!), data: carry(pass, row.data) };
      if (model) add({ ...entry, model, next: model });
      else waiting.push(entry);
      return;
    }
    for (const entry of waiting.splice(0)) add({ ...entry, next: row.node });
    if (row.fate === "goes") erase(source, splices, row.node);
    else editEntry(pass, row, site);
  });
  waiting.forEach(add);
  adder?.finish();
  if (table.form === "implied" && rows.every((row) => row.fate === "goes")) {
    new Adder(source, splices, table, site).declare();
  }
}

/**
 * Headers cannot say an array that is empty or holds more than tables, and dotted keys cannot say
 * an empty table. Such an entry goes, and comes again in brackets.
 */
function refit(pass: Pass, row: Row): Row[] {
  if (row.fate !== "stays" || !row.patch) return [row];
  const { node, key, patch } = row;
  if (node.form !== "items" && node.form !== "dotted") return [row];
  const left = rowsIn(node, patch as Edit, pass.source.moved).filter(({ fate }) => fate !== "goes");
  const gone: Row = { fate: "goes", node };
  if (!left.length) return [gone, { fate: "comes", key, data: node.kind === "list" ? [] : {} }];
  const fits = (item: Row): boolean =>
    item.fate !== "comes" || isTable(carryAsTable(pass, item.data));
  if (node.form === "dotted" || left.every(fits)) return [row];
  pass.source.moved.add(node);
  return [gone, { fate: "comes", key, data: new Moved(node, patch) }];
}

function editEntry(pass: Pass, row: Row & { fate: "stays" }, outer: Site): void {
  const { source, splices } = pass;
  const { node, key, patch } = row;
  const renamed = key !== node.key;
  if (!patch && !renamed && !outer.newPath) return;
  const site: Site = {
    ...outer,
    ...below(outer, renamed ? source.respell(node, key!) : source.nameOf(node)),
    newPath: outer.newPath || renamed,
    newDotted: outer.newDotted || renamed,
  };
  if (node.form === "value") return editPair(pass, node, patch, site);
  if (node.form === "items") return editItems(pass, node, patch as Edit, site);
  if (node.form === "header" && site.newPath) {
    splices.replace(node.pathStart, node.nameEnd, site.path.join("."));
  }
  editTable(pass, node, patch as Edit, site);
}

/** Items that stay take the places of those that stay, so that what is between those does too. */
function editItems(pass: Pass, list: TomlNode, patch: Edit, site: Site): void {
  const { source, splices } = pass;
  const rows = rowsIn(list, patch, source.moved);
  const slots = rows.flatMap((row) => row.fate === "stays" ? [row.node] : [])
    .sort((a, b) => b.start - a.start);
  let previous: TomlNode | undefined;
  for (const row of rows) {
    if (row.fate === "goes") erase(source, splices, row.node);
    else if (row.fate === "comes") {
      const model = previous ?? list.entries![0];
      const style = styleAfter(source, model);
      const sections: string[] = [];
      printSection(site.path, { data: carryAsTable(pass, row.data), model }, true, style, sections);
      const text = spaced(sections, style);
      // Where the first item goes, what is left of its comments stays on top.
      const firstGoes = rows[0].fate === "goes" && rows[0].node === model;
      const above = previous ?? (firstGoes ? model : undefined);
      if (above) {
        splices.insert(source.endOf(headersIn(above).at(-1)!), text, Rank.sectionAfter);
      } else splices.insert(source.topOf(model), text, Rank.sectionBefore);
    } else if (row.node === (previous = slots.pop()!)) {
      if (site.newPath) splices.replace(previous.pathStart, previous.nameEnd, site.path.join("."));
      if (row.patch || site.newPath) editTable(pass, previous, row.patch as Edit, site);
    } else {
      headersIn(previous).forEach((header, index) => {
        const text = index ? GONE : excerptOf(pass, row.node, row.patch as Edit, site, true);
        splices.replace(source.topOf(header), source.endOf(header), text);
      });
    }
  }
}

/** The sections of a table after `patch`, without those of other tables that stand between. */
function excerptOf(
  editor: Editor,
  table: TomlNode,
  patch: Edit,
  site: Site,
  isItem: boolean,
): string {
  const { source } = editor;
  const splices = new Splices();
  if (site.newPath) {
    const header = printHeader(site.path, isItem, styleAfter(source, table));
    splices.replace(source.lineOf(table), table.end, header);
  }
  editTable({ ...editor, splices }, table, patch, site);
  const headers = headersIn(table);
  headers.slice(1).forEach((header, index) => {
    const gap = source.hasBlankAbove(header) ? GONE + source.eol + GONE : "";
    splices.replace(source.endOf(headers[index]), source.topOf(header), gap);
  });
  return splices.apply(source.text, source.topOf(table), source.endOf(headers.at(-1)!), source.eol);
}

export function editToml(document: TomlDocument, patch: Patch): string {
  const { table, text } = document;
  const source = new Source(document, movedIn(patch));
  const root = { path: [], dotted: [], section: table, newPath: false, newDotted: false };
  const pass: Pass = {
    source,
    splices: new Splices(),
    spell: (node, patch, style, comments) => editInline(pass, node, patch, style, comments),
    excerpt: (table, patch) =>
      headersIn(table)[0] !== table
        ? undefined
        : (path, isItem) => excerptOf(pass, table, patch, { ...root, path, newPath: true }, isItem),
  };
  let edit = patch as Edit;
  if (patch.kind === "replace") {
    const whole = carryAsTable(pass, patch.data);
    const { data, above, after } = whole instanceof Carried ? whole : new Carried(whole, [], "");
    const comments = after ? [...above, after.trim()] : above;
    pass.splices.insert(0, printComments(comments, "", source.eol), Rank.pair);
    edit = overwriting(table, data as Dict);
  }
  editTable(pass, table, edit, root);
  const edited = pass.splices.apply(source.text, 0, source.text.length, source.eol);
  return source.text === text ? edited : edited.replace(/\r?\n$/, "");
}
