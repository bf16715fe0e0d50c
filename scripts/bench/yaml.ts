// Reads and updates a large values.yaml, beside js-yaml and the `yaml` package.
import assert from "node:assert/strict";
import { load } from "js-yaml";
import { parseDocument } from "yaml";
import { fromDefaults } from "@defaulted/defaulted";
import { fromYaml, updateYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { argument } from "../check/_data.ts";
import { measure, printTable, runtime, showRatio, showTime } from "./_measure.ts";
import { type Defaults, isSection } from "./_shapes.ts";

function pathOfBoolean(section: Defaults): string[] | undefined {
  for (const [key, value] of Object.entries(section)) {
    const rest = typeof value === "boolean" ? [] : isSection(value) && pathOfBoolean(value);
    if (rest) return [key, ...rest];
  }
}

const text = Deno.readTextFileSync(argument("deno task bench:yaml VALUES.yaml"));
const options = { yamlVersion: "1.1" } as const;
const untyped = yamlMapping();
const defaults = fromYaml(untyped, text, options) as Defaults;
const chart = fromDefaults(defaults);

const path = pathOfBoolean(defaults)!;
const flipped = chart.default();
const section = path.slice(0, -1).reduce((section, key) => section[key] as Defaults, flipped);
const flag = section[path.at(-1)!] = !section[path.at(-1)!];

const reads = {
  "js-yaml load": () => load(text),
  "fromYaml, fromDefaults type": () => fromYaml(chart, text, options),
  "fromYaml, yamlMapping": () => fromYaml(untyped, text, options),
};
const updates = {
  "yaml parse, set and print": (): string => {
    const document = parseDocument(text);
    document.setIn(path, flag);
    return String(document);
  },
  updateYaml: () => updateYaml(chart, text, flipped, options),
};
for (const read of Object.values(reads)) assert.deepEqual(read(), defaults);
for (const update of Object.values(updates)) assert.deepEqual(load(update()), flipped);

console.log(`${runtime()}; ${Math.round(text.length / 1000)} kB`);
printTable(
  ["Job", "Time", "Against the peer's time"],
  [reads, updates].flatMap((group) => {
    const times = Object.entries(measure(group, [0]));
    return times.map(([name, time]) => [name, showTime(time), showRatio(time / times[0][1])]);
  }),
);
