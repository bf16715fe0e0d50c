// Finds settings that are commented out, such as `# size: 14` in a template. An update puts a new
// key below the comment that has that key, and keeps the header of a section that has such
// comments.
import { get, isPlain, mapValues } from "../../core/_objects.ts";
import { tryTo } from "../../core/_trial.ts";
import type { Range } from "./_comments.ts";
import type { Document } from "./_document.ts";
import { lineStart, nextLine, type Splice, spliced } from "./_lines.ts";
import { childOf, isNothing, type Node, ownEntry } from "./_node.ts";
import { movedIn, type Patch } from "./_patch.ts";

/**
 * Matches a comment line that starts with a key, in double quotes, single quotes or none, and then
 * `:` or `=`.
 */
const SETTING =
  /^([ \t]*)(?:#|\/\/) ?(?:(?:(".*?")|'(.*?)')[ \t]*[:=]|([^\s"'#].*?)(?::(?!\S)|[ \t]=)|([\w$][\w$./-]*)[:=])/gm;
const WORD = /^[\p{L}\p{N}_$][\p{L}\p{N}_$./-]*$/u;

interface CommentedOut {
  key: string;
  /**
   * The key has several words, so the comment may be a setting (`# font size: 14`) or a sentence
   * (`# See also: man app`).
   */
  mayBeProse: boolean;
  indent: string;
  /** The offset where the comment's line starts. */
  start: number;
}

export function commentedOutIn(text: string, [from, to]: Range): CommentedOut[] {
  const start = from === lineStart(text, from) ? from : nextLine(text, from);
  return [...text.slice(start, to).matchAll(SETTING)].map((match) => {
    const [, indent, double, single, beforeBlank, word] = match;
    const bare = beforeBlank ?? word;
    const unquoted = double && (tryTo((): string => JSON.parse(double)) ?? double.slice(1, -1));
    const key = unquoted ?? single?.replaceAll("''", "'") ?? bare.trimEnd();
    return { key, mayBeProse: !!bare && !WORD.test(key), indent, start: start + match.index };
  });
}

/**
 * The settings that are commented out between the entries of the mapping `node`, from `from` to
 * `to`.
 */
export function commentedOutAmong(text: string, node: Node, [from, to]: Range): CommentedOut[] {
  const ends = [from, ...node.entries!.map((entry) => Math.max(entry.end, entry.comma))];
  return ends.flatMap((end, index) =>
    commentedOutIn(text, [end, node.entries![index]?.entryStart ?? to])
  );
}

/**
 * The offset of the line after a commented-out setting. A value may take several comment lines, and
 * `rest` matches each further one.
 */
export function endOfCommentedOut(
  text: string,
  { indent, start }: CommentedOut,
  rest: RegExp,
): number {
  let end = nextLine(text, start);
  const continues = (line: string): boolean =>
    line.startsWith(indent) && rest.test(line.slice(indent.length));
  while (continues(text.slice(end, nextLine(text, end)))) end = nextLine(text, end);
  return end;
}

/** The keys that a patch adds to one mapping. `path` leads to that mapping in the edited text. */
interface Addition {
  path: (string | number)[];
  keys: string[];
}

function additionsOf(node: Node | undefined, patch: Patch, path: Addition["path"]): Addition[] {
  if (patch.kind === "replace") {
    return isPlain(patch.data) ? [{ path, keys: Object.keys(patch.data) }] : [];
  }
  if (patch.kind === "list") {
    return patch.items.flatMap(({ from, patch }, index) =>
      patch && from !== undefined ? additionsOf(childOf(node!, from), patch, [...path, index]) : []
    );
  }
  const keys: string[] = [];
  const renamed = new Set(Object.entries(patch.renames ?? {}).flat());
  const inner = Object.entries(patch.edits).flatMap(([key, edit]) => {
    if (edit.kind === "remove" || renamed.has(key)) return [];
    const child = childOf(node!, key);
    if (child) return additionsOf(child, edit, [...path, key]);
    if (!movedIn(edit).size && get(patch.before ?? {}, key) === undefined) keys.push(key);
    return [];
  });
  return [{ path, keys }, ...inner];
}

/** The keys that `patch` adds without saying where, and that `text` has in a comment somewhere. */
function uncommentedBy({ text, root }: Document, patch: Patch): Addition[] {
  const all = additionsOf(root, patch, []).filter(({ keys }) => keys.length);
  const known = new Set(
    all.length ? commentedOutIn(text, [0, text.length]).map(({ key }) => key) : [],
  );
  return all.map(({ path, keys }) => ({ path, keys: keys.filter((key) => known.has(key)) }))
    .filter(({ keys }) => keys.length);
}

/**
 * Moves each entry that `patch` has added to the text of `old` to just below its commented-out
 * line: `size: 16` below `# size: 14`. `movesIn` gives the splices for the added `keys` of one
 * mapping of the edited text. Returns `undefined`, and parses nothing, if no key has such a line.
 */
export function belowCommentedOut<D extends Document>(
  old: Document,
  patch: Patch,
  parseEdited: () => D,
  movesIn: (edited: D, mapping: Node, keys: string[]) => Splice[],
): string | undefined {
  const additions = uncommentedBy(old, patch);
  if (!additions.length) return;
  const edited = parseEdited();
  const splices = additions.flatMap(({ path, keys }) => {
    // A path through a YAML alias leads to the anchor's text, which is left alone.
    let node = edited.root;
    for (const key of path) node = node && !node.target ? childOf(node, key) : undefined;
    return node?.children ? movesIn(edited, node, keys) : [];
  });
  return spliced(edited.text, splices);
}

/** The entries of `node` under `keys`, each with the last of `settings` that has its key. */
export function withSettings(
  node: Node,
  keys: string[],
  settings: CommentedOut[],
): [Node, CommentedOut][] {
  const byKey = new Map(settings.map((setting) => [setting.key, setting]));
  return keys.flatMap((key): [Node, CommentedOut][] => {
    const [entry, setting] = [ownEntry(node, key), byKey.get(key)];
    return entry && setting ? [[entry, setting]] : [];
  });
}

/**
 * Whether the section `node`, or one inside it, looks like part of a template: it has a key both
 * set and commented out, or it is empty and has a commented-out setting.
 */
export function hasCommentedOut(document: Document, node: Node): boolean {
  const body = (node.children || isNothing(node)) && document.bodyOf?.(node);
  const settings = body ? commentedOutIn(document.text, body) : [];
  return settings.some(({ key, mayBeProse }) =>
    node.entries?.length ? childOf(node, key) : !mayBeProse
  ) ||
    !!node.children && node.entries!.some((entry) => hasCommentedOut(document, entry));
}

/**
 * Changes `patch` so that a section with commented-out settings is emptied instead of removed.
 * Without the header `editor:`, uncommenting `# size: 14` below it would set another key.
 */
export function keepingHeaders(document: Document, node: Node | undefined, patch: Patch): Patch {
  if (!node || patch.kind !== "map") return patch;
  const renamed = new Set(Object.values(patch.renames ?? {}));
  const edits = mapValues(patch.edits, (edit, key) => {
    if (renamed.has(key)) return edit;
    const entry = childOf(node, key);
    if (edit.kind !== "remove") return keepingHeaders(document, entry, edit);
    const { inPlace } = edit;
    const stays = inPlace?.kind === "map" && entry && !movedIn(inPlace).size &&
      hasCommentedOut(document, entry);
    return stays ? keepingHeaders(document, entry, inPlace) : edit;
  });
  return { ...patch, edits };
}
