import { type DocumentEvent, type Event, EVENT_ID, parseEvents, YAMLException } from "js-yaml";
import { abort, type Context, MAX_DEPTH } from "../../core/_context.ts";
import { lineStart, lineStop } from "../document/_lines.ts";
import { errorAt, refuseNul } from "../document/_locate.ts";
import { isNothing } from "../document/_node.ts";
import type { Document } from "../document/_read.ts";
import { isNull, refusesTag, resolveScalar, type YamlVersion } from "./_scalars.ts";
import { buildTree, NO_BREAK_SPACE, skipTrivia } from "./_tree.ts";

/** The option that reading and updating YAML add to those of every format. */
export interface YamlOptions {
  /**
   * Settles what the two versions read differently, such as `0755`, which is otherwise an error.
   * Helm and Kubernetes files are `"1.1"`, where an untyped `yes` is also a boolean.
   */
  yamlVersion?: YamlVersion;
}

export interface YamlDocument extends Document {
  /** Where content can go in a document that has none. */
  end: number;
}

/** What text that was copied from a page brings along. The parser trips over it, often further on. */
function refuseLookalikes(text: string, end: number, context: Context): void {
  const found = /^(```)|^[ -]*\u00a0|^[^#"'\r\n]*:\u00a0/m.exec(text.slice(0, end));
  if (!found) return;
  const message = found[1] ? "not valid YAML: a Markdown fence; remove it" : NO_BREAK_SPACE;
  throw errorAt(text, context, [{ path: [], message, offset: found.index }]);
}

function eventsOf(text: string, context: Context): Event[] {
  try {
    // The parser also counts scalars and its own looks ahead. The tree holds the exact limit.
    return parseEvents(text, { maxDepth: MAX_DEPTH + 4 });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const offset = Math.min(error.mark?.position ?? 0, text.length);
    refuseLookalikes(text, lineStop(text, offset), context);
    const line = text.slice(lineStart(text, offset), lineStop(text, offset));
    const message = error.reason.includes("maxDepth")
      ? `nested deeper than ${MAX_DEPTH} levels`
      : /^ *\t/.test(line)
      ? "not valid YAML: tabs cannot indent; use spaces"
      // The reasons that quote the text do so after a colon or in double quotes.
      : "not valid YAML: " + error.reason.replace(/(: | ").*/s, "");
    throw errorAt(text, context, [{ path: [], message, offset }]);
  }
}

export function parseYaml(text: string, context: Context & YamlOptions): YamlDocument {
  refuseNul(text, context);
  const events = eventsOf(text, context);
  const first = events[0] as DocumentEvent | undefined;
  const declared = first?.directives.find((directive) => directive.kind === "yaml")?.version;
  const version = context.yamlVersion ?? (declared && (declared === "1.1" ? "1.1" : "1.2"));
  if (version && version !== "1.1" && version !== "1.2") {
    abort(context, 'the yamlVersion option must be "1.1" or "1.2"');
  }

  let start = skipTrivia(text, text[0] === "\ufeff" ? 1 : 0);
  while (text[start] === "%" || /^\.\.\.(\s|$)/.test(text.slice(start, start + 4))) {
    start = skipTrivia(text, lineStop(text, start));
  }
  if (first?.explicitStart) start += 3;
  const empty = !first || events[1].type === EVENT_ID.POP;
  const root = empty ? undefined : buildTree(text, events, start, context);
  const end = skipTrivia(text, root?.end ?? start);
  if (events.some((event, index) => index && event.type === EVENT_ID.DOCUMENT)) {
    const message = "a second document; a file can hold only one";
    throw errorAt(text, context, [{ path: [], message, offset: end }]);
  }
  return {
    text,
    root: root && !isNothing(root) ? root : undefined,
    end,
    scalar: (node, type, context) => resolveScalar(node, type, context, version || undefined),
    isNull,
    refuses: refusesTag,
  };
}
