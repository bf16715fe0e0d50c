// Colours one line at a time, by a rough guess. It has no say in how a text is read.
import type { Format } from "../formats.ts";
import { element } from "./dom.ts";

const QUOTED = /"(?:[^"\\]|\\.)*"|'[^']*'/.source;
const LITERAL = /(?<![\w.-])(?:true|false|null|-?\d[\d._]*)(?![\w.-])/.source;

/** The name of each group is a class in the style sheet. */
function tokens(comment: RegExp, key: RegExp): RegExp {
  const groups = { comment: comment.source, key: key.source, string: QUOTED, literal: LITERAL };
  const sources = Object.entries(groups).map(([name, source]) => `(?<${name}>${source})`);
  return new RegExp(sources.join("|"), "g");
}

type Language = Format | "ts";

const TOKENS: Record<Language, RegExp> = {
  yaml: tokens(/(?<!\S)#.*/, /[\w./-]+(?=:(?:\s|$))/),
  jsonc: tokens(/\/\/.*|\/\*.*?(?:\*\/|$)/, /"[^"]*"(?=\s*:)/),
  toml: tokens(/#.*/, /^\[.*?\]+|[\w.-]+(?=\s*=)/),
  ts: tokens(/\/\/.*|\/\*.*|^ *\*.*/, /\w+(?=\()/),
};

/** The patterns are slow on a long line, such as a certificate, so that stays plain. */
const LONGEST = 500;

export function highlight(line: string, language: Language): (Node | string)[] {
  if (line.length > LONGEST) return [line];
  const parts: (Node | string)[] = [];
  let end = 0;
  for (const { 0: token, index, groups = {} } of line.matchAll(TOKENS[language])) {
    const name = Object.keys(groups).find((name) => groups[name])!;
    parts.push(line.slice(end, index), element("span", { class: name }, token));
    end = index + token.length;
  }
  return [...parts, line.slice(end)];
}
