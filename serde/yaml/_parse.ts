import { type DocumentEvent, type Event, EVENT_ID } from "js-yaml";
import { abort, type Context, MAX_ISSUES } from "../../core/_context.ts";
import { newIssue } from "../../core/_issue.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import {
  type Document,
  faultAt,
  parseError,
  type Readable,
  refuseNul,
} from "../document/_document.ts";
import { lineStart } from "../document/_lines.ts";
import { isNothing } from "../document/_node.ts";
import type { YamlNode } from "./_node.ts";
import { linesUnder } from "./_entry_lines.ts";
import { eventsOf } from "./_events.ts";
import { isNull, refusesTag, resolveScalar, spellingOf, type YamlVersion } from "./_scalars.ts";
import { buildTree, skipTrivia } from "./_tree.ts";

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
