// Applies a patch to a TOML text. Each change replaces one range of the old text, so all that did
// not change keeps its bytes.
import type { Dict } from "../../../core/_objects.ts";
import { Moved, movedIn, type Patch, replace, stays } from "../../document/_patch.ts";
import {
  type Edit,
  type Editor,
  overwriting,
  removed,
  resolveMoved,
  resolveMovedAsTable,
  rowsIn,
  type TomlRow,
} from "./_rows.ts";
import { editInline } from "./_inline.ts";
import { headersIn, type TomlDocument, type TomlNode } from "../_node.ts";
import {
  below,
  commentsOf,
  dataOf,
  isTable,
  printComments,
  printHeader,
  printSection,
  printValue,
} from "../_print.ts";
import { Source } from "./_source.ts";
import {
  Adder,
  type Addition,
  erase,
  type InsertionPoint,
  Rank,
  REMOVED,
  spaced,
  Splices,
  styleAfter,
} from "./_splices.ts";

/** An editor with the splices that it has collected, for the whole text or for one moved table. */
interface Pass extends Editor {
  splices: Splices;
}

/**
 * A table's position. After a rename, `newPath` says that headers at and below it must be
 * rewritten, and `newDotted` says the same of the dotted keys of its pairs.
 */
interface TablePosition extends InsertionPoint {
  newPath: boolean;
  newDotted: boolean;
}

/** An old entry that is not removed. */
type KeptRow = { node: TomlNode; key?: string; patch?: Patch };

function editPair(
  pass: Pass,
  node: TomlNode,
  patch: Patch | undefined,
  position: TablePosition,
): void {
  const { source, splices } = pass;
  if (position.newDotted) {
    const width = source.keyWidthOf(node);
    const key = position.dotted.join(".");
    const aligned = source.infoOf(position.section).keyWidths.has(width);
    splices.replace(node.pathStart, node.pathStart + width, aligned ? key.padEnd(width) : key);
  }
  if (!patch) return;
  const style = { ...source.style, indent: source.indentOf(node), equals: source.equalsOf(node) };
  const comments = patch.kind === "replace" ? source.commentsLeftInside(node) : [];
  const value = patch.kind === "replace"
    ? printValue({ data: resolveMoved(pass, patch.data), model: node }, style, comments)
    : pass.spell(node, patch, style, comments);
  splices.insert(source.lineOf(node), printComments(comments, style.indent, source.eol), Rank.line);
  splices.replace(node.start, node.end, value);
}

function editTable(pass: Pass, table: TomlNode, patch: Edit, outer: TablePosition): void {
  const { source, splices } = pass;
  const position = table.form === "dotted"
    ? outer
    : { ...outer, dotted: [], newDotted: false, section: table };
  let adder: Adder | undefined;
  let spellKey: ((key: string) => string) | undefined;
  const add = (addition: Addition): void =>
    (adder ??= new Adder(source, splices, table, position)).add(addition);
  /** New entries, held back until the old entry that they go before is known. */
  const waiting: Addition[] = [];

  const rows = withoutDuplicates(
    rowsIn(pass, table, patch).flatMap((row) => inBracketsIfNeeded(pass, row)),
  );
  rows.forEach((row, index) => {
    if (!row.node) {
      const previous = rows[index - 1];
      const model = previous?.node?.key === row.key && !stays(previous) ? previous.node : undefined;
      spellKey ??= source.keySpeller(table);
      const entry = { name: spellKey(row.key!), data: resolveMoved(pass, row.patch.data) };
      if (model) add({ ...entry, model, next: model });
      else waiting.push(entry);
      return;
    }
    for (const entry of waiting.splice(0)) add({ ...entry, next: row.node });
    if (stays(row)) editEntry(pass, row, position);
    else erase(source, splices, row.node);
  });
  waiting.forEach(add);
  adder?.finish();
  if (table.form === "implied" && !rows.some(stays)) {
    new Adder(source, splices, table, position).declare();
  }
}

/**
 * `[[headers]]` cannot express `[]` or `[{}, 1]`, and dotted keys cannot express `{}`. An entry
 * that becomes such a value is removed, and added again as `key = value`.
 */
function inBracketsIfNeeded(pass: Pass, row: TomlRow): TomlRow[] {
  const { node, key, patch } = row;
  if (node?.form !== "items" && node?.form !== "dotted") return [row];
  if (!patch || patch.kind === "remove") return [row];
  const left = rowsIn(pass, node, patch as Edit).filter(stays);
  if (!left.length) return [removed(row), { key, patch: replace(node.kind === "list" ? [] : {}) }];
  const fits = (item: TomlRow): boolean =>
    !!item.node || isTable(resolveMovedAsTable(pass, item.patch.data));
  if (node.form === "dotted" || left.every(fits)) return [row];
  pass.source.moved.add(node);
  return [removed(row), { key, patch: replace(new Moved(node, patch)) }];
}

/** When a key is added again, removes its earlier duplicates, which could otherwise override it. */
function withoutDuplicates(rows: TomlRow[]): TomlRow[] {
  const addedKeys = new Set(rows.filter(({ node }) => !node).map(({ key }) => key));
  return rows.map((row) => row.node && addedKeys.has(row.key) ? removed(row) : row);
}

function editEntry(pass: Pass, { node, key, patch }: KeptRow, outer: TablePosition): void {
  const { source, splices } = pass;
  const renamed = key !== node.key;
  if (!patch && !renamed && !outer.newPath) return;
  const position: TablePosition = {
    ...outer,
    ...below(outer, renamed ? source.respell(node, key!) : source.nameOf(node)),
    newPath: outer.newPath || renamed,
    newDotted: outer.newDotted || renamed,
  };
  if (node.form === "value") return editPair(pass, node, patch, position);
  if (node.form === "items") return editItems(pass, node, patch as Edit, position);
  if (node.form === "header" && position.newPath) {
    splices.replace(node.pathStart, node.nameEnd, position.path.join("."));
  }
  editTable(pass, node, patch as Edit, position);
}

/**
 * Edits an array of `[[tables]]`. Reordered items swap their text among the positions of the kept
 * items, so other tables and comments between those positions do not move.
 */
function editItems(pass: Pass, list: TomlNode, patch: Edit, position: TablePosition): void {
  const { source, splices } = pass;
  const rows = rowsIn(pass, list, patch);
  const slots = rows.flatMap((row) => row.node && stays(row) ? [row.node] : [])
    .sort((a, b) => b.start - a.start);
  let previous: TomlNode | undefined;
  for (const row of rows) {
    if (!stays(row)) erase(source, splices, row.node);
    else if (!row.node) {
      const model = previous ?? list.entries![0];
      const style = styleAfter(source, model);
      const sections: string[] = [];
      const data = resolveMovedAsTable(pass, row.patch.data);
      printSection(position.path, { data, model }, true, style, sections);
      const text = spaced(sections, style);
      // If the first item is removed, insert below it, so that its comments stay at the top.
      const isFirstRemoved = !stays(rows[0]) && rows[0].node === model;
      const above = previous ?? (isFirstRemoved ? model : undefined);
      if (above) {
        splices.insert(source.endOf(headersIn(above).at(-1)!), text, Rank.sectionAfter);
      } else splices.insert(source.topOf(model), text, Rank.sectionBefore);
    } else if (row.node === (previous = slots.pop()!)) {
      if (position.newPath) {
        splices.replace(previous.pathStart, previous.nameEnd, position.path.join("."));
      }
      if (row.patch || position.newPath) editTable(pass, previous, row.patch as Edit, position);
    } else {
      headersIn(previous).forEach((header, index) => {
        const text = index ? REMOVED : excerptOf(pass, row.node, row.patch as Edit, position, true);
        splices.replace(source.topOf(header), source.endOf(header), text);
      });
    }
  }
}

/** The text of `table` and its subtables after `patch`, without other tables between them. */
function excerptOf(
  editor: Editor,
  table: TomlNode,
  patch: Edit,
  position: TablePosition,
  isItem: boolean,
): string {
  const { source } = editor;
  const splices = new Splices();
  if (position.newPath) {
    const header = printHeader(position.path, isItem, styleAfter(source, table));
    splices.replace(source.lineOf(table), table.end, header);
  }
  editTable({ ...editor, splices }, table, patch, position);
  const headers = headersIn(table);
  headers.slice(1).forEach((header, index) => {
    const gap = source.hasBlankAbove(header) ? REMOVED + source.eol + REMOVED : "";
    splices.replace(source.endOf(headers[index]), source.topOf(header), gap);
  });
  return splices.apply(source, source.topOf(table), source.endOf(headers.at(-1)!));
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
    const whole = resolveMovedAsTable(pass, patch.data);
    pass.splices.insert(0, printComments(commentsOf(whole), "", source.eol), Rank.pair);
    edit = overwriting(table, dataOf(whole) as Dict);
  }
  editTable(pass, table, edit, root);
  const edited = pass.splices.apply(source, 0, source.text.length);
  return source.text === text ? edited : edited.replace(/\r?\n$/, "");
}
