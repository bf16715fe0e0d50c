// Builds the `View` through which an editor asks how the type reads each position in a text.
import { equal } from "../../core/_equal.ts";
import type { Struct, Writing } from "../../core/_impl.ts";
import { attempt, type Trial } from "../../core/_trial.ts";
import { read, write } from "../../core/_walk.ts";
import { barePresent, writtenStruct } from "../../core/_wrappers.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import type { Document } from "./_document.ts";
import type { Editing } from "./_editing.ts";
import { Node } from "./_node.ts";
import { CAUTIOUS_VIEW, type View } from "./_patch.ts";
import { readingOf } from "./_read.ts";

/** The plain data that a part of a value is written as. Issues are ignored. */
export function encoded(child: Child, context: Writing): unknown {
  return tryWriting(child, context).result;
}

export function tryWriting({ type, value, parent }: Child, context: Writing): Trial {
  const container = parent && { value: parent.value, depth: 0 };
  // The path must not be empty, or the value would be written by the rules for a whole document.
  return attempt(write, type, value, { ...context, path: [parent?.key ?? 0], container });
}

/**
 * The struct that declares the keys of this value, unless that struct also keeps undeclared keys.
 */
function closedStructOf({ type, value }: Child): Struct | undefined {
  const shape = barePresent(type);
  const form = shape.kind === "enum" ? shape.variants.get(Object(value)[shape.tag])?.form : shape;
  const struct = form && writtenStruct(form);
  return struct?.rest ? undefined : struct;
}

/** The view of the position that holds the value of `child`, in the old text `document`. */
export function viewOf(child: Child, editing: Editing, document: Document): View {
  const { type, value } = child;
  let level: Level | undefined;
  const tryReading = (node: Node): Trial =>
    attempt(read, type, node, { ...readingOf(document, editing.context), path: [0] });
  return {
    written: () => encoded(child, editing.writing),
    reads(node) {
      const { result, issues } = tryReading(node);
      return !issues.length && equal(type, result, value);
    },
    takesNothing() {
      const [bare, empty] = [new Node("scalar", 0), new Node("map", 0)].map(tryReading);
      return !bare.issues.length && !empty.issues.length && equal(type, bare.result, empty.result);
    },
    get strict() {
      return (editing.options.unknownKeys ?? closedStructOf(child)?.unknownKeys) !== "ignore";
    },
    at(key) {
      // Changing any key may make another member of a union read the text.
      if (barePresent(type).kind === "union") return CAUTIOUS_VIEW;
      level ??= levelOf(type, value);
      if (level.kind === "leaf") return CAUTIOUS_VIEW;
      if (level.kind === "items") {
        const item = level.order !== "none" && level.items[key as number];
        return item ? viewOf(item, editing, document) : CAUTIOUS_VIEW;
      }
      const entry = level.entries.get(key as string);
      if (entry) return entry.field?.ignore ? undefined : viewOf(entry, editing, document);
      if (!closedStructOf(child)) return CAUTIOUS_VIEW;
      const aliased = [...level.entries.values()].find(({ alias }) =>
        alias?.includes(key as string)
      );
      return aliased && viewOf(aliased, editing, document);
    },
  };
}

/**
 * `view` without the answers that depend on the new value, for an edit whose resulting value is not
 * known yet.
 */
export function withoutValue(view: View | undefined): View {
  return view
    ? { ...CAUTIOUS_VIEW, takesNothing: view.takesNothing, at: (key) => withoutValue(view.at(key)) }
    : CAUTIOUS_VIEW;
}
