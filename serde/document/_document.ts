import type { Context } from "../../core/_context.ts";
import type { Bare } from "../../core/_impl.ts";
import type { Abilities } from "../_begin.ts";
import type { Range } from "./_comments.ts";
import type { Node } from "./_node.ts";
import type { Patch, View } from "./_patch.ts";

/** A parsed text. It has no `root` if there is nothing in it but comments. */
export interface Document {
  text: string;
  root: Node | undefined;
  /**
   * Resolves a scalar for `type`, or without one by its looks. An integer may come as a bigint,
   * and is then fitted to its type.
   */
  scalar(node: Node, type: Bare | undefined, context: Context): unknown;
  /** Whether a scalar is a null. */
  isNull(node: Node): boolean;
  /** Where the lines under the header of a section are, if it has a header and can have comments. */
  bodyOf?(node: Node): Range | undefined;
  /** Records why a node cannot be read at all, if there is such a reason. */
  refuses?(node: Node, context: Context): boolean;
}

/** A format whose texts can be read by a type, and updated in place. */
export interface Editable<D extends Document> {
  /** Completes "Cannot read ..." in an error. */
  name: string;
  abilities?: Abilities;
  /** The user's options that this format alone has. They are put in the context of `parse`. */
  options?: object;
  parse(text: string, context: Context): D;
  /** Applies `patch` to the root. With `mayBeBlank`, nothing need be left of an empty mapping. */
  edit(document: D, patch: Patch, mayBeBlank: boolean, context: Context, view: View): string;
  /** Every comment that shares a line with a value, and maybe the others too, in order. */
  commentsOf(document: D): Range[];
}

/** What reading needs of a format, so that a bundle which only reads has no editor. */
export type Readable<D extends Document> = Omit<Editable<D>, "edit" | "commentsOf">;
