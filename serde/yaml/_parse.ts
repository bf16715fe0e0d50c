import { type DocumentEvent, EVENT_ID } from "js-yaml";
import { abort, type Context } from "../../core/_context.ts";
import type { Document, Readable } from "../document/_document.ts";
import { lineStop } from "../document/_lines.ts";
import { errorAt, refuseNul } from "../document/_locate.ts";
import { isNothing } from "../document/_node.ts";
import { eventsOf } from "./_events.ts";
import { isNull, refusesTag, resolveScalar, spellingOf, type YamlVersion } from "./_scalars.ts";
import { buildTree, skipTrivia } from "./_tree.ts";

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

export const YAML: Readable<YamlDocument> = {
  name: "YAML",
  abilities: { nonFinite: true },
  parse: parseYaml,
};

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
  const spelling = spellingOf(version || undefined);
  return {
    text,
    root: root && !isNothing(root) ? root : undefined,
    end,
    scalar: (node, type, context) => resolveScalar(node, type, spelling, context),
    isNull,
    refuses: refusesTag,
  };
}
