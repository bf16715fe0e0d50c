import type { Writing } from "../../core/_impl.ts";
import { attempt } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";
import { barePresent, writtenStruct } from "../../core/_wrappers.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import { type View, WHOLE_VIEW } from "./_patch.ts";

/** The written form of a part of a value. */
export function encoded({ type, value }: Child, context: Writing): unknown {
  // A path says that this is not the whole document.
  return attempt(write, type, value, { ...context, path: [0] }).result;
}

/** What the type of `child` makes of the place that holds its value. */
export function viewOf(child: Child, context: Writing): View {
  let level: Level | undefined;
  return {
    written: () => encoded(child, context),
    at(key) {
      const shape = barePresent(child.type);
      // Which member of a union reads a text can hang on any key of it.
      if (shape.kind === "union") return WHOLE_VIEW;
      level ??= levelOf(child.type, child.value);
      if (level.kind === "leaf") return WHOLE_VIEW;
      if (level.kind === "items") {
        const item = level.order !== "none" && level.items[key as number];
        return item ? viewOf(item, context) : WHOLE_VIEW;
      }
      const entry = level.entries.get(key as string) ??
        [...level.entries.values()].find(({ alias }) => alias?.includes(key as string));
      if (entry) return entry.field?.ignore ? undefined : viewOf(entry, context);
      const form = shape.kind === "enum"
        ? shape.variants.get(Object(child.value)[shape.tag])!.form
        : shape;
      const struct = writtenStruct(form);
      return struct && !struct.rest ? undefined : WHOLE_VIEW;
    },
  };
}
