// Writes plain data as TOML in a random style, without the library's help.
import * as fc from "fast-check";
import * as smol from "smol-toml";
import { omitDefaults } from "@defaulted/defaulted";
import { finite, isPlain, listOf, mapValues, objectOf, text } from "./random_values.js";

/** Any table or value that TOML can hold, with many tables and arrays of tables in it. */
export const { table: tomlTables, value: tomlValues } = fc.letrec((tie) => ({
  table: objectOf(tie("value")),
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(fc.boolean(), finite, text),
    listOf(tie("value")),
    tie("table"),
    listOf(tie("table")),
  ),
}));

/** Whether `value` is written as a table without a `null`, and is no empty one but by default. */
export function tomlHolds(type, value) {
  const hasNull = (x) => x === null || typeof x === "object" && Object.values(x).some(hasNull);
  const data = omitDefaults(type, value);
  return isPlain(data) && !hasNull(data) &&
    (Object.keys(data).length > 0 || type.isDefaulted(value));
}

/** What smol-toml reads, in ordinary objects and dates. */
export function tomlData(text) {
  const plain = (data) => {
    if (typeof data !== "object") return data;
    if (data instanceof Date) return new Date(+data);
    const entries = Object.entries(data).map(([key, child]) => [key, plain(child)]);
    return Array.isArray(data) ? data.map(plain) : Object.fromEntries(entries);
  };
  return plain(smol.parse(text, { integersAsBigInt: "asNeeded" }));
}

function withoutNulls(data) {
  if (Array.isArray(data)) return data.map(withoutNulls);
  if (!isPlain(data)) return data;
  return mapValues(
    Object.fromEntries(Object.entries(data).filter(([, x]) => x !== null)),
    withoutNulls,
  );
}

/**
 * Takes the same `style` as the other formats' writers. The text is TOML 1.1, and leaves out a key
 * that holds `null`.
 */
export function tomlText(data, style) {
  let rolls = 0;
  let notes = 0;
  const roll = () => style.dice[rolls++ % style.dice.length];
  const equals = style.compact ? "=" : " = ";
  const step = " ".repeat(style.indent);

  function string(text) {
    if (roll() < 3 && /^[ -&(-~]*$/.test(text)) return `'${text}'`;
    return JSON.stringify(text).replaceAll("\x7f", "\\u007f");
  }
  const name = (key) => /^[\w-]+$/.test(key) && roll() < 9 ? key : string(key);
  const names = (keys) => keys.map(name).join(roll() < 9 ? "." : " . ");
  const aside = () => roll() > 7 ? " # aside" : "";
  function above(indent) {
    const note = () => `${indent}# note${notes++}\n`;
    return [note, () => "\n", () => `\n${note()}\n`, () => `\n${note()}`][roll()]?.() ?? "";
  }

  function scalar(data) {
    if (typeof data === "string") {
      const long = roll() < 4 && /^[\w\n ]*$/.test(data);
      return long ? `"""\n${data}"""` : string(data);
    }
    if (typeof data !== "number") return String(data);
    if (!Number.isSafeInteger(data)) return data.toExponential();
    return data > 0 && roll() === 5 ? "0x" + data.toString(16) : String(data);
  }

  /** The pairs that say `data` under `keys`, with dotted keys or without. */
  function pairs(keys, data) {
    return isPlain(data) && Object.keys(data).length && roll() < 4
      ? Object.entries(data).flatMap(([key, child]) => pairs([...keys, key], child))
      : [[keys, data]];
  }

  /** Moves the first of a list to its end, now and then, which splits what belongs together. */
  const shuffled = (list) => list.length > 1 && roll() < 3 ? [...list.slice(1), list[0]] : list;

  function value(data, indent) {
    if (typeof data !== "object") return scalar(data);
    const inner = indent + step;
    const [open, close] = Array.isArray(data) ? "[]" : "{}";
    const entries = open === "["
      ? data.map((item) => value(item, inner))
      : shuffled(Object.entries(data).flatMap(([key, child]) => pairs([key], child)))
        .map(([keys, child]) => names(keys) + equals + value(child, inner));
    if (style.compact || roll() > (open === "[" ? 4 : 1)) {
      const padding = open === "{" && !style.compact ? " " : "";
      return open + padding + entries.join(", ") + padding + close;
    }
    const rows = entries.map((entry, index) => {
      const comma = index < entries.length - 1 || roll() < 6 ? "," : "";
      return `${above(inner)}${inner}${entry}${comma}${aside()}\n`;
    });
    return `${open}${aside()}\n${rows.join("")}${above(inner)}${indent}${close}`;
  }

  /** The sections of a table, in groups that may stand in any order. */
  function sections(path, table, brackets) {
    const indent = style.indentSeq ? step.repeat(Math.max(0, path.length - 1)) : "";
    const own = [];
    const groups = [];
    function place(keys, child) {
      const full = [...path, ...keys];
      if (isPlain(child) && roll() < 6) groups.push(...sections(full, child, "[]"));
      else if (Array.isArray(child) && child.length && child.every(isPlain) && roll() < 7) {
        groups.push(child.flatMap((item) => sections(full, item, "[[]]")).join(""));
      } else if (isPlain(child) && Object.keys(child).length && roll() < 5) {
        // A dotted table needs a pair, and its sections come after that.
        const [[key, first], ...rest] = Object.entries(child);
        own.push([[...keys, key], first]);
        for (const [key, other] of rest) place([...keys, key], other);
      } else own.push([keys, child]);
    }
    for (const [key, child] of Object.entries(table)) place([key], child);
    const body = shuffled(own).map(([keys, child]) =>
      `${above(indent)}${indent}${names(keys)}${equals}${value(child, indent)}${aside()}\n`
    ).join("");
    if (!brackets) return [body, ...shuffled(groups)];
    if (brackets === "[]" && !own.length && groups.length && roll() < 7) return groups;
    const half = brackets.length / 2;
    const header = brackets.slice(0, half) + names(path) + brackets.slice(half);
    const section = `${above(indent)}${indent}${header}${aside()}\n${body}`;
    const leads = brackets !== "[]" || own.some(([keys]) => keys.length > 1);
    return leads ? [section + shuffled(groups).join("")] : shuffled([section, ...groups]);
  }

  const whole = sections([], withoutNulls(data)).join("") + above("");
  const ended = style.terminated ? whole : whole.trimEnd();
  return style.bom + ended.replaceAll("\n", style.eol);
}
