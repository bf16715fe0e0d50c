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

/** The option that YAML adds to those of every format. */
export interface TagOptions {
  /** Makes a custom tag a mapping of one key: `!Ref X` is `{ "!Ref": "X" }`. */
  tags?: boolean;
}

/** The options that reading and updating YAML add to those of every format. */
export interface YamlOptions extends TagOptions {
  /**
   * Settles what readers disagree on, such as `0755`, which is otherwise an error. Under `"1.1"` an
   * untyped `yes` is also a boolean. `"kubernetes"` reads as Helm and kubectl do.
   */
  yamlVersion?: YamlVersion;
}

/** YAML's own among the `options` that a user gave to the function which does `action`. */
export function yamlOptions(action: string, options?: YamlOptions): YamlOptions {
  refuseMisspelt(action, options, ["yamlVersion", "tags"]);
  return { yamlVersion: options?.yamlVersion, tags: options?.tags };
}

export interface YamlDocument extends Document {
  /** The offset after the directives and markers that come before any content. */
  start: number;
  /** Where content can go in a document that has none. */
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

/** The events of each document that has something in it. */
function documentsIn(events: Event[]): Event[][] {
  const starts: number[] = [];
  for (let index = 0; index < events.length; index++) {
    if (events[index].type === EVENT_ID.DOCUMENT) starts.push(index);
  }
  const documents = starts.length === 1
    ? [events]
    : starts.map((start, index) => events.slice(start, starts[index + 1]));
  return documents.filter(([, root]) =>
    root.type === EVENT_ID.SCALAR
      ? Math.max(root.valueStart, root.tagEnd, root.anchorEnd) >= 0
      : root.type !== EVENT_ID.POP
  );
}

/**
 * `start` is after the directives and markers that come before any content. `blank` is where
 * content can go if there is none: after the last `---`, and before a `...` that ends it.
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
  const [events, second] = documentsIn(eventsOf(text, context));
  const directives = (events?.[0] as DocumentEvent | undefined)?.directives;
  const declared = directives?.find((directive) => directive.kind === "yaml")?.version;
  const version = context.yamlVersion ?? (declared && (declared === "1.1" ? "1.1" : "1.2"));
  if (version && !["1.1", "1.2", "kubernetes"].includes(version)) {
    abort(context, 'the yamlVersion option must be "1.1" or "1.2", or "kubernetes"');
  }

  const { start, blank } = endOfMarkers(text);
  const root = events && buildTree(text, events, start, context);
  const end = root ? skipTrivia(text, root.end) : blank;
  if (second) {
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

/** The parser's events for `text`, or its complaint as an error that quotes nothing. */
function eventsOf(text: string, context: Context): Event[] {
  let outcome = parseIndented(text, []);
  if (!Array.isArray(outcome) && outcome.reason === "deficient indentation") {
    outcome = parseLoosely(text);
  }
  if (Array.isArray(outcome)) return outcome;
  throw parseError(text, context, { path: [], ...explain(text, outcome) });
}

interface Complaint {
  reason: string;
  offset: number;
}

/** Parses `text` as if it had a space before each of `places`, but gives its own offsets. */
function parseIndented(text: string, places: number[]): Event[] | Complaint {
  const shifted = [0, ...places].map((start, index) => text.slice(start, places[index])).join(" ");
  const unshift = (offset: number): number =>
    offset - countBefore(places.length, (index) => places[index] + index < offset);
  try {
    // The parser also counts scalars and its own looks ahead. The tree holds the exact limit.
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
 * People close a bracket right under its key, and separate with tabs. Most parsers take both, and
 * this one does once the bracket is indented and the tabs are spaces.
 */
function parseLoosely(text: string): Event[] | Complaint {
  text = text.replace(/\S[ \t]+/g, (run) => run.replaceAll("\t", " "));
  const places = [...text.matchAll(/^ *(?=[\]}])/gm)].map((match) => match.index + match[0].length);
  const events = parseIndented(text, places);
  if (!Array.isArray(events)) return events;
  // A space inside a scalar may have changed where that ends, so those are taken back.
  const scalars = events.filter((event) => event.type === EVENT_ID.SCALAR);
  let next = 0;
  const outside = places.filter((place) => {
    while (scalars[next]?.valueEnd <= place) next++;
    return !(scalars[next]?.valueStart <= place);
  });
  return outside.length < places.length ? parseIndented(text, outside) : events;
}

/** What pasting or merging leaves in a text. The parser trips over it, but often further on. */
const LEFTOVERS: [RegExp, string][] = [
  [/^(```|~~~)/m, "not valid YAML: a Markdown fence; remove it"],
  [/^<{7} /m, "not valid YAML: the marker of a merge conflict"],
  [/^[ -]*\u00a0|^[^#"'\r\n]*:\u00a0/m, NO_BREAK_SPACE],
];

function explain(text: string, { reason, offset }: Complaint): Omit<Fault, "path"> {
  if (reason.includes("maxDepth")) {
    return { message: `nested deeper than ${MAX_DEPTH} levels`, offset, kind: "limit" };
  }
  const stop = lineStop(text, offset);
  for (const [pattern, message] of LEFTOVERS) {
    const found = text.slice(0, stop).search(pattern);
    if (found >= 0) return { message, offset: found };
  }
  const cause = /^ *\t/.test(text.slice(lineStart(text, offset), stop))
    ? "tabs cannot indent; use spaces"
    : reason === "deficient indentation"
    ? "a bracket or quote above is not closed, or this line needs more indentation"
    // The reasons that quote the text do so after a colon or in double quotes.
    : reason.replace(/(: | ").*/s, "");
  return { message: "not valid YAML: " + cause, offset };
}
