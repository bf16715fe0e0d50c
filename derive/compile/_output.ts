import type { Impl } from "../../core/_impl.ts";
import type { Code } from "./_code.ts";
import { convertsAs } from "./_forms.ts";

/** The pieces of a generated writer that depend on what it makes. It builds that up in `o`. */
export interface Output {
  /** Converts an expression for plain data, or for `undefined`, which stays that. */
  fromData(data: string): string;
  /** An expression for `x`, a scalar that is its own written form. */
  scalar(type: Impl, code: Code): string;
  null: string;
  /** A statement that adds `y` to an object, for which `o` starts as `undefined`. */
  store(name: string, code: Code): string;
  /** An expression for the finished object. */
  object: string;
  emptyList: string;
  /** A statement that adds item `i` to a list. */
  append(item: string): string;
  /** An expression for the finished list. */
  list: string;
}

export const DATA: Output = {
  fromData: (data) => data,
  scalar: () => "x",
  null: "null",
  store: (name, code) => code.put("(o??={})", name, "y"),
  object: "o??{}",
  emptyList: "[]",
  append: (item) => `o.push(${item});`,
  list: "o",
};

/** In a longer string, `JSON.stringify` finds what needs an escape sooner than a pattern does. */
const SHORT_TEXT = 64;

function quote(text: string): string {
  if (text.length > SHORT_TEXT) return JSON.stringify(text);
  // deno-lint-ignore no-control-regex
  return /["\\\0-\x1f\ud800-\udfff]/.test(text) ? JSON.stringify(text) : '"' + text + '"';
}

/** JSON text. For a few keys, joining it beats building an object for `JSON.stringify`. */
export const TEXT: Output = {
  fromData: (data) => `JSON.stringify(${data})`,
  scalar(type, code) {
    const { kind } = convertsAs(type);
    if (kind === "string") return `${code.value(quote)}(x)`;
    return kind === "plain" ? "JSON.stringify(x)" : '""+x';
  },
  null: '"null"',
  store(name, code) {
    const [first, later] = ["{", ","].map((mark) => code.value(`${mark}${JSON.stringify(name)}:`));
    return `o=(o===undefined?${first}:o+${later})+y;`;
  },
  object: 'o===undefined?"{}":o+"}"',
  emptyList: '"["',
  append: (item) => `o+=(i?",":"")+(${item});`,
  list: 'o+"]"',
};
