// Checks reading, writing, updating, layers and `npm start` against real Helm charts, with `yaml` as
// the other parser. The folder holds CHART/values.yaml and CHART/overrides/*.
import assert from "node:assert/strict";
import { basename, join } from "node:path";
import * as YAML from "yaml";
import { applyOverrides, fromDefaults, overridesOf, type Type } from "@defaulted/defaulted";
import { fromYaml, toYaml, updateYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { formatOf } from "../../examples/reduce/formats.ts";
import {
  type File,
  parse as parseFile,
  reduce,
  withChanges,
} from "../../examples/reduce/overrides.ts";
import { argument, isObject, pathsIn } from "./_data.ts";

type Dict = Record<string, unknown>;

const HELM = { yamlVersion: "kubernetes" } as const;

function parse(text: string): Dict {
  return YAML.parse(text, { version: "1.1" }) ?? {};
}

/** A plain deep merge, in which lists are replaced whole. */
function merge(base: unknown, override: unknown): unknown {
  if (!isObject(base) || !isObject(override)) return override;
  const merged = Object.entries(override).map(([key, value]) => [key, merge(base[key], value)]);
  return { ...base, ...Object.fromEntries(merged) };
}

function assertRepeatsNoDefault(base: Dict, override: Dict, path: string): void {
  for (const [key, value] of Object.entries(override)) {
    assert.notDeepEqual(merge(base[key], value), base[key], `${path}.${key} repeats its default`);
    if (isObject(base[key]) && isObject(value)) {
      assertRepeatsNoDefault(base[key], value, `${path}.${key}`);
    }
  }
}

/** The comments that have a line of their own. A `#` inside a block scalar is none. */
function commentLines(text: string): string[] {
  const comments: string[] = [];
  let offset = 0;
  for (const token of new YAML.Lexer().lex(text)) {
    // deno-lint-ignore no-control-regex
    if (/^[\x02\x18\x1f]$/.test(token) && !text.startsWith(token, offset)) continue;
    const before = text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset);
    if (token[0] === "#" && !before.trim()) comments.push(token);
    offset += token.length;
  }
  return comments;
}

function assertHasInOrder(lines: string[], wanted: string[], complaint: string): void {
  let found = 0;
  for (const line of lines) if (line === wanted[found]) found++;
  assert.equal(found, wanted.length, `${complaint} ${wanted[found]}`);
}

function assertKeepsComments(before: string[], text: string, name: string): void {
  assertHasInOrder(commentLines(text), before, `${name} loses the comment`);
}

function* booleansIn(section: Dict): Generator<[section: Dict, key: string]> {
  for (const [key, value] of Object.entries(section)) {
    if (typeof value === "boolean") yield [section, key];
    else if (isObject(value)) yield* booleansIn(value);
  }
}

/** Flips each boolean in turn, and returns how many there are. */
function assertFlipsOneLine(type: Type<Dict>, text: string): number {
  const value = fromYaml(type, text, HELM);
  const lines = text.split("\n");
  const booleans = [...booleansIn(value)];
  for (const [section, key] of booleans) {
    section[key] = !section[key];
    const updated = updateYaml(type, text, value, HELM).split("\n");
    section[key] = !section[key];
    assert.equal(updated.length, lines.length, key);
    assert.equal(updated.filter((line, index) => line !== lines[index]).length, 1, key);
  }
  assert(booleans.length);
  return booleans.length;
}

/** Runs the job of `npm start`, and returns how many lines it removes. */
function assertReduces(defaults: File, text: string, name: string): number {
  const reduced = reduce(defaults, parseFile(defaults.format, text));
  const output = withChanges(reduced, "#");
  const base = parse(defaults.text);
  assert.deepEqual(merge(base, parse(output)), merge(base, parse(text)), name);
  assertRepeatsNoDefault(base, parse(output), name);
  assertKeepsComments(commentLines(text), output, name);
  assertHasInOrder(text.split("\n"), reduced.text.split("\n"), `${name} gains the line`);
  return text.split("\n").length - reduced.text.split("\n").length;
}

/** Later layers win, and a section that one replaces starts again from its defaults. */
function assertStacks(type: Type<Dict>, defaults: Dict, texts: string[], name: string): void {
  const layers = texts.map((text) => fromYaml(overridesOf(type), text, HELM));
  const expected = merge(defaults, texts.map(parse).reduce(merge, {}));
  assert.deepEqual(applyOverrides(type, ...layers), expected, name);
}

for (const chart of pathsIn(argument("deno task check:helm FOLDER"))) {
  const bytes = Deno.readFileSync(join(chart, "values.yaml"));
  const text = new TextDecoder().decode(bytes);
  const defaults = parse(text);
  const comments = commentLines(text);
  assert(comments.length);
  const type = fromDefaults<Dict>(fromYaml(yamlMapping(), bytes, HELM));
  assert.deepEqual(type.default(), defaults);
  assert.deepEqual(updateYaml(type, bytes, fromYaml(type, bytes, HELM), HELM), bytes);
  const flips = assertFlipsOneLine(type, text);

  const overrides = pathsIn(chart, "overrides");
  const file = parseFile(formatOf("values.yaml"), text);
  assertReduces(file, text, chart);
  let removed = 0;
  for (const path of overrides) {
    const override = Deno.readTextFileSync(path);
    const expected = merge(defaults, parse(override));
    const value = fromYaml(type, override, HELM);
    assert.deepEqual(value, expected, path);

    const written = parse(toYaml(type, value));
    assertRepeatsNoDefault(defaults, written, path);
    assert.deepEqual(merge(defaults, written), expected, path);

    const updated = updateYaml(type, text, value, HELM);
    assert.deepEqual(parse(updated), expected, path);
    assertKeepsComments(comments, updated, path);
    assert.equal(updateYaml(type, override, value, HELM), override, path);

    removed += assertReduces(file, override, path);
    // A whole values.yaml that was edited is what people most often have.
    assertReduces(file, updated, path);
  }
  const texts = overrides.map((path) => Deno.readTextFileSync(path));
  assertStacks(type, defaults, texts, chart);
  assertStacks(type, defaults, texts.toReversed(), chart);
  console.log(
    `ok ${basename(chart)}: ${overrides.length} override files, ${flips} booleans flipped, ` +
      `${removed} repeated lines removed`,
  );
}
