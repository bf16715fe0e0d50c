// Checks reading, writing and updating against real Helm charts, with `yaml` as the other parser.
// The folder holds CHART/values.yaml and CHART/overrides/*.
import assert from "node:assert/strict";
import { basename, join } from "node:path";
import * as YAML from "yaml";
import { fromDefaults, type Type } from "@defaulted/defaulted";
import { fromYaml, toYaml, updateYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { argument, isObject, pathsIn } from "./_data.ts";

type Dict = Record<string, unknown>;

const HELM = { yamlVersion: "1.1" } as const;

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

function assertKeepsComments(before: string[], text: string, name: string): void {
  const after = commentLines(text);
  let kept = 0;
  for (const comment of after) if (comment === before[kept]) kept++;
  assert.equal(kept, before.length, `${name} loses the comment ${before[kept]}`);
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
  }
  console.log(
    `ok ${basename(chart)}: ${overrides.length} override files, ${flips} booleans flipped`,
  );
}
