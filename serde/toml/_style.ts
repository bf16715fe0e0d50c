import type { Habits } from "./_spell.ts";

/** How text is laid out at one place. */
export interface Style extends Habits {
  /** The text that models are nodes of. */
  source: string;
  /** The indentation of a pair, of a header, and of an array's items from its key. */
  indent: string;
  headerIndent: string;
  step: string;
  /** The `=` with its blanks, and the width that keys are padded to before it. */
  equals: string;
  keyWidth: number;
  /** What stands inside the braces of an inline table. */
  padding: string;
  /** What stands between sections: a line end, or nothing. */
  gap: string;
  tables: "header" | "dotted" | "inline";
  /** The style of new sections, if it is not this one. */
  sections?: Style;
}

export function plainStyle(): Style {
  return {
    eol: "\n",
    quote: '"',
    source: "",
    indent: "",
    headerIndent: "",
    step: "  ",
    equals: " = ",
    keyWidth: 0,
    padding: " ",
    gap: "\n",
    tables: "header",
  };
}
