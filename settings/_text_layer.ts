import type { Impl } from "../core/_impl.ts";
import type { Document, Editable } from "../serde/document/_document.ts";

/** What a layer holds: a string in a storage, bytes in a file. */
export type Text = string | Uint8Array;

/** A place that holds a text, which people and other programs may change at any time. */
export interface TextLayer {
  kind: "text";
  /** Names the place in issues and errors: a file's path, or a storage key. */
  source: string;
  readOnly: boolean;
  /** Loads the code that reads and edits the text, for a type of overrides. */
  format(overrides: Impl): Promise<Editable<Document>>;
  /** The text as it is now, or `undefined` if there is none. */
  read(): Promise<Text | undefined>;
  /**
   * Keeps other writers out, reads the text, and stores what `edit` makes of it. Nothing is touched
   * if `edit` throws or gives `undefined`. It is called again if the text changes meanwhile.
   * The promise resolves when the new text is safely stored.
   */
  rewrite(edit: (text: Text | undefined) => Text | undefined): Promise<void>;
  /**
   * Calls `onChange` soon after the text may have changed, until the returned function is called.
   * It never throws later, and a call without a change does no harm.
   */
  watch(onChange: () => void): () => void;
}
