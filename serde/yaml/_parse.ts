// Parses a YAML text into a `Document`, and turns js-yaml's errors into ours.
import { type DocumentEvent, type Event, EVENT_ID, parseEvents, YAMLException } from "js-yaml";
import { abort, type Context, MAX_DEPTH, MAX_ISSUES } from "../../core/_context.ts";
import { newIssue } from "../../core/_issue.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import {
  type Document,
  type Fault,
  faultAt,
  parseError,
  type Readable,
  refuseNul,
} from "../document/_document.ts";
import { countBefore, lineStart, lineStop } from "../document/_lines.ts";
import { isNothing } from "../document/_node.ts";
import { linesUnder, type YamlNode } from "./_node.ts";
import { isNull, refusesTag, resolveScalar, spellingOf, type YamlVersion } from "./_scalars.ts";
import { buildTree, NO_BREAK_SPACE, skipTrivia } from "./_tree.ts";

/** The option that all YAML functions take, beside the options common to every format. */
export interface TagOptions {
  /** Makes a custom tag a mapping of one key: `!Ref X` is `{ "!Ref": "X" }`. */
  tags?: boolean;
}

/** The options for reading and updating YAML, beside the options common to every format. */
export interface YamlOptions extends TagOptions {
  /**
   * How to read scalars that YAML versions disagree on, such as `0755`, which are otherwise an
   * error. Under `"1.1"` an untyped `yes` is also a boolean. `"kubernetes"` reads as Helm and
   * kubectl do.
   */
  yamlVersion?: YamlVersion;
}

/** Picks the YAML options out of the caller's `options`, and throws if one is misspelt. */
export function yamlOptions(action: string, options?: YamlOptions): YamlOptions {
  refuseMisspelt(action, options, ["yamlVersion", "tags"]);
  return { yamlVersion: options?.yamlVersion, tags: options?.tags };
}

export interface YamlDocument extends Document {
  /** The offset after the directives and markers that come before any content. */
  start: number;
  /** The offset at which to insert content, if the document has none. */
  end: number;
  /** Custom tags are read and written as mappings. */
  tags?: boolean;
}

export const YAML: Readable<YamlDocument> = {
  name: "YAML",
  abilities: { nonFinite: true },
  parse: parseYaml,
};

const MARKER = /(---|\.\.\.)(?=\s|$)|%[^\r\n]*/y;

/** Removes the empty documents, such as a lone `---`, that `events` start with. */
function dropEmptyDocuments(events: Event[]): void {
  const first = events.findIndex((event) =>
    event.type === EVENT_ID.SCALAR
      ? Math.max(event.valueStart, event.tagEnd, event.anchorEnd) >= 0
      : event.type !== EVENT_ID.DOCUMENT && event.type !== EVENT_ID.POP
  );
  // The event before the first content opens its document.
  events.splice(0, first < 0 ? events.length : first - 1);
}

/**
 * Skips the `%` directives and the `---` and `...` markers at the top of `text`, and gives the
 * offset after them as `start`. `blank` is where to insert content if the text has none: after the
 * last `---`, and before a `...` that closes the document.
 */
function endOfMarkers(text: string): { start: number; blank: number } {
  let start = text[0] === "\ufeff" ? 1 : 0;
  let blank = skipTrivia(text, start);
  for (;;) {
    const next = MARKER.lastIndex = skipTrivia(text, start);
    const marker = lineStart(text, next) === next && MARKER.exec(text)?.[0];
    if (!marker) return { start, blank };
    start = next + marker.length;
    if (marker === "---") blank = skipTrivia(text, start);
  }
}

function refusesKey({ badKey }: YamlNode, context: Context): boolean {
  if (badKey === undefined) return false;
  const message = "a key must be a scalar; quote text that has brackets";
  const fault = faultAt(badKey, newIssue("invalid", [...context.path], message));
  if (context.issues.length < MAX_ISSUES) context.issues.push(fault);
  return true;
}

export function parseYaml(text: string, context: Context & YamlOptions): YamlDocument {
  refuseNul(text, context);
  const events = eventsOf(text, context);
  dropEmptyDocuments(events);
  const directives = (events[0] as DocumentEvent | undefined)?.directives;
  const declared = directives?.find((directive) => directive.kind === "yaml")?.version;
  const version = context.yamlVersion ?? (declared && (declared === "1.1" ? "1.1" : "1.2"));
  if (version && !["1.1", "1.2", "kubernetes"].includes(version)) {
    abort(context, 'the yamlVersion option must be "1.1" or "1.2", or "kubernetes"');
  }

  const { start, blank } = endOfMarkers(text);
  const root = events.length ? buildTree(text, events, start, context) : undefined;
  const end = root ? skipTrivia(text, root.end) : blank;
  dropEmptyDocuments(events);
  if (events.length) {
    const message = "a second document; a file can hold only one";
    throw parseError(text, context, { path: [], message, offset: end });
  }
  const spelling = spellingOf(version || undefined);
  return {
    text,
    root: root && !isNothing(root) ? root : undefined,
    start,
    end,
    tags: context.tags,
    scalar: (node, type, context) => resolveScalar(node, type, spelling, context),
    isNull,
    bodyOf: (node) => linesUnder(text, node),
    refuses: (node, context) => refusesTag(node, context) || refusesKey(node, context),
  };
}

const OFFSETS = [
  "start",
  "valueStart",
  "valueEnd",
  "anchorStart",
  "anchorEnd",
  "tagStart",
  "tagEnd",
];

/** Parses `text` with js-yaml. An error never quotes the text, which may hold a secret. */
function eventsOf(text: string, context: Context): Event[] {
  let outcome = parseIndented(text, []);
  if (!Array.isArray(outcome) && outcome.reason === "deficient indentation") {
    outcome = parseLoosely(text);
  }
  if (Array.isArray(outcome)) return outcome;
  throw parseError(text, context, { path: [], ...explain(text, outcome) });
}

interface ParseFailure {
  reason: string;
  offset: number;
}

/**
 * Parses `text` with a space inserted at each offset in `places`. The offsets in the result refer
 * to the original `text`.
 */
function parseIndented(text: string, places: number[]): Event[] | ParseFailure {
  const shifted = [0, ...places].map((start, index) => text.slice(start, places[index])).join(" ");
  const unshift = (offset: number): number =>
    offset - countBefore(places.length, (index) => places[index] + index < offset);
  try {
    // js-yaml's depth also counts scalars and lookahead, so it gets some slack. `buildTree`
    // enforces the exact limit.
    const events = parseEvents(shifted, { maxDepth: MAX_DEPTH + 4 });
    for (const event of places.length ? events as unknown as Record<string, number>[] : []) {
      for (const key of OFFSETS) if (key in event) event[key] = unshift(event[key]);
    }
    return events;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const offset = Math.min(unshift(error.mark?.position ?? 0), text.length);
    return { reason: error.reason, offset };
  }
}

/**
 * Accepts two habits that most parsers allow and js-yaml refuses: a closing bracket in the column
 * of its key, and a tab between tokens. It indents such brackets and turns such tabs into spaces.
 */
function parseLoosely(text: string): Event[] | ParseFailure {
  text = text.replace(/\S[ \t]+/g, (run) => run.replaceAll("\t", " "));
  const places = [...text.matchAll(/^ *(?=[\]}])/gm)].map((match) => match.index + match[0].length);
  const events = parseIndented(text, places);
  if (!Array.isArray(events)) return events;
  // A `]` at the start of a line may be text inside a scalar. Parse again without indenting those.
  const scalars = events.filter((event) => event.type === EVENT_ID.SCALAR);
  let next = 0;
  const outside = places.filter((place) => {
    while (scalars[next]?.valueEnd <= place) next++;
    return !(scalars[next]?.valueStart <= place);
  });
  return outside.length < places.length ? parseIndented(text, outside) : events;
}

/** Mistakes that come from pasting or merging. js-yaml often reports them only on a later line. */
const COMMON_MISTAKES: [RegExp, string][] = [
  [/^(```|~~~)/m, "not valid YAML: a Markdown fence; remove it"],
  [/^<{7} /m, "not valid YAML: the marker of a merge conflict"],
  [/^[ -]*\u00a0|^[^#"'\r\n]*:\u00a0/m, NO_BREAK_SPACE],
];

function explain(text: string, { reason, offset }: ParseFailure): Omit<Fault, "path"> {
  if (reason.includes("maxDepth")) {
    return { message: `nested deeper than ${MAX_DEPTH} levels`, offset, kind: "limit" };
  }
  const stop = lineStop(text, offset);
  for (const [pattern, message] of COMMON_MISTAKES) {
    const found = text.slice(0, stop).search(pattern);
    if (found >= 0) return { message, offset: found };
  }
  const cause = /^ *\t/.test(text.slice(lineStart(text, offset), stop))
    ? "tabs cannot indent; use spaces"
    : reason === "deficient indentation"
    ? "a bracket or quote above is not closed, or this line needs more indentation"
    // Cut off any quotation of the text, which js-yaml puts after a colon or in double quotes.
    : reason.replace(/(: | ").*/s, "");
  return { message: "not valid YAML: " + cause, offset };
}
