// Writes plain data as a text in a random style, without the library's help.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as YAML from "./yaml.js";
import { isPlain, mapValues } from "./random_values.js";

/** The choices that make up a style. `dice` decide those that differ from place to place. */
export const styles = fc.record({
  dice: fc.array(fc.nat(9), { minLength: 1, maxLength: 13 }),
  indent: fc.constantFrom(2, 3, 4),
  indentSeq: fc.boolean(),
  compact: fc.boolean(),
  linked: fc.boolean(),
  eol: fc.constantFrom("\n", "\r\n"),
  bom: fc.constantFrom("", "", "\ufeff"),
  terminated: fc.boolean(),
  keepDefaults: fc.boolean(),
}, { noNullPrototype: true });

function roller({ dice }) {
  let rolls = 0;
  return () => dice[rolls++ % dice.length];
}

function saved(text, { eol, bom }) {
  return bom + text.replaceAll("\n", eol);
}

/** Makes equal collections one object, which the printer then writes as an anchor and aliases. */
function linked(data, roll, known = new Map()) {
  if (typeof data !== "object" || !data) return data;
  const child = (x) => linked(x, roll, known);
  let result = Array.isArray(data) ? data.map(child) : mapValues(data, child);
  if (isPlain(data) && Object.keys(data).length && !Object.hasOwn(data, "<<") && roll() < 3) {
    const [first, ...rest] = Object.entries(result);
    const merged = intern(Object.fromEntries([first]), known);
    result = Object.fromEntries([["MERGE", merged], ...rest]);
  }
  return intern(result, known);
}

function intern(object, known) {
  const print = JSON.stringify(object);
  return known.get(print) ?? known.set(print, object).get(print);
}

export function yamlText(data, style) {
  const roll = roller(style);
  const document = new YAML.Document(style.linked ? linked(data, roll) : data, {
    compat: "yaml-1.1",
  });
  let notes = 0;
  YAML.visit(document, {
    Collection(key, node) {
      node.flow = style.compact || roll() === 0 || !node.items.length;
      if (key === "value" && roll() === 1 && node.items.length) {
        node.commentBefore = ` note${notes++}`;
      }
    },
    Scalar(key, node, path) {
      const number = roll();
      if (typeof node.value === "string") {
        const quoted = /[^ -~\n]|^(<<|=)$|^[\s\d.+-]|\s\n/.test(node.value);
        // Indented by more than 20 columns, the yaml package adds a blank line to a folded block.
        const isDeep = path.length * Math.max(2, style.indent) > 20;
        const blocks = ["BLOCK_LITERAL", isDeep ? "BLOCK_LITERAL" : "BLOCK_FOLDED"];
        const types = key === "key" || key === null ? [] : blocks;
        if (node.value !== "MERGE") {
          node.type = quoted ? "QUOTE_DOUBLE" : ["QUOTE_SINGLE", "QUOTE_DOUBLE", ...types][number];
        }
      }
      if (key === null) return;
      if (key !== "value" && number % 3 === 0) node.commentBefore = ` note${notes++}`;
      if (key !== "value" && number === 4) node.spaceBefore = true;
      if (key !== "key" && number > 7) node.comment = " aside";
    },
  });
  if (roll() < 3) document.comment = " note at the end";
  const { indent, indentSeq } = style;
  const options = {
    indent,
    indentSeq,
    directives: roll() < 2 || null,
    lineWidth: 40,
    doubleQuotedAsJSON: true,
  };
  const text = document.toString(options).replaceAll("MERGE", "<<")
    .replace(
      /"(\\.|[^"\n])*"/g,
      (quoted) =>
        quoted.replace(
          /[\x85\u2028\ufeff]/g,
          (char) => "\\u" + char.charCodeAt(0).toString(16).padStart(4, "0"),
        ),
    );
  return saved(style.terminated || /[|>]/.test(text) ? text : text.trimEnd(), style);
}

export function jsoncText(data, style) {
  const roll = roller(style);
  let notes = 0;
  function print(data, indent) {
    if (typeof data !== "object" || !data) return JSON.stringify(data);
    const inner = indent + " ".repeat(style.indent);
    const [open, close] = Array.isArray(data) ? "[]" : "{}";
    const entries = Object.entries(data).map(([key, child]) =>
      (open === "[" ? "" : JSON.stringify(key) + (style.compact ? ":" : ": ")) + print(child, inner)
    );
    if (style.compact || roll() === 0) {
      return open + entries.join(roll() ? "," : " /* aside */, ") + close;
    }
    const rows = entries.map((entry, index) => {
      const above = [`${inner}// note${notes}\n`, `${inner}/* note${notes} */\n`, "\n"][roll()] ??
        "";
      notes++;
      const comma = index < entries.length - 1 || roll() < 3 ? "," : "";
      return above + inner + entry + comma + ([" // aside", " /* aside */"][roll()] ?? "") + "\n";
    });
    return `${open}\n${rows.join("")}${
      roll() < 2 ? `${inner}// note${notes++}\n` : ""
    }${indent}${close}`;
  }
  return saved(
    (roll() < 3 ? "// note at the top\n" : "") + print(data, "") + (style.terminated ? "\n" : ""),
    style,
  );
}

/** The comments above that have a line of their own. */
export function notesIn(text) {
  return text.match(/(?<=^\ufeff? *(#|\/\/|\/\*) )note[\w ]*\w/gm) ?? [];
}

/** Each comment line is still there, once. One that shared its line may have joined them. */
export function assertKeepsNotes(before, after) {
  const had = notesIn(before).sort();
  const has = notesIn(after).filter((note) => had.includes(note));
  assert.deepEqual(has.sort(), had, JSON.stringify([before, after]));
}
