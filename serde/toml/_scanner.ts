import { type Context, MAX_DEPTH } from "../../core/_context.ts";
import type { Issue } from "../../core/error.ts";
import { parseError } from "../document/_document.ts";

// deno-lint-ignore no-control-regex
const COMMENT = /[^\0-\x08\n-\x1f\x7f]*/y;

/** What a character that fits nowhere says about how the file came to be. */
function causeOf(text: string, offset: number): string | undefined {
  const char = text[offset];
  if (char === undefined || char === "\t" || char === "\n") return;
  if (char === "\r") {
    if (text[offset + 1] === "\n") return;
    return "a carriage return without a line feed; save the file with LF or CRLF line ends";
  }
  if (char < " " || char === "\x7f") return "a control character";
  if (char === "\ufeff") return "a byte-order mark that is not at the start";
  if (/[^ \S]|\u200b/.test(char)) return "a no-break or other special space; use a plain one";
  if (/[\u2018-\u201f]/.test(char)) return "a typographic quote; use a straight one";
}

/** A position in a TOML text, and the path of what stands there. */
export class Scanner {
  at = 0;
  readonly path: Issue["path"] = [];

  constructor(readonly text: string, private readonly context: Context) {}

  /** The character at the position, or `undefined` at the end. */
  peek(): string | undefined {
    return this.text[this.at];
  }

  /** Steps over `char`, if that is next. */
  take(char: string): boolean {
    if (this.text[this.at] !== char) return false;
    this.at++;
    return true;
  }

  /** Steps over what a sticky pattern matches, and returns that. */
  match(pattern: RegExp): string {
    const start = pattern.lastIndex = this.at;
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  skipBlanks(): void {
    while (this.text[this.at] === " " || this.text[this.at] === "\t") this.at++;
  }

  /** Steps over blanks and a comment. Returns the offset of the comment, or -1 if there is none. */
  skipComment(): number {
    this.skipBlanks();
    const start = this.at;
    if (!this.take("#")) return -1;
    this.match(COMMENT);
    return start;
  }

  takeLineEnd(): boolean {
    if (this.text[this.at] === "\r" && this.text[this.at + 1] === "\n") this.at++;
    return this.take("\n");
  }

  /** Refuses to open a table or an array at the current path, if that is too deep. */
  checkDepth(): void {
    if (this.path.length >= MAX_DEPTH) {
      this.throw(`nested deeper than ${MAX_DEPTH} levels`, this.at, "limit");
    }
  }

  /** Ends the parse with a syntax error. */
  stop(problem: string, offset = this.at): never {
    this.throw(`not valid TOML: ${causeOf(this.text, offset) ?? problem}`, offset);
  }

  private throw(message: string, offset: number, kind?: "limit"): never {
    throw parseError(this.text, this.context, { path: this.path, message, offset, kind });
  }
}
