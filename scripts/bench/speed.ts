// Runs the library and its peers side by side. A ratio above 1 means that the library is faster.
//   --values FILE   adds the races on a Helm chart's values.yaml
//   --chart FILE    draws the main shape's times as SVG
//   --main          runs the main shape alone
//   --compile       races compiled against plain types instead, on shapes that suit it least
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { fromYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { againstPlain } from "./_against_plain.ts";
import { drawChart, type Panel } from "./_chart.ts";
import { measure, printTable, runtime, showRatio, showTime } from "./_measure.ts";
import { chartRaces, mainRaces, otherRaces } from "./_races.ts";
import type { Defaults } from "./_shapes.ts";

const { values: flags } = parseArgs({
  options: {
    values: { type: "string" },
    chart: { type: "string" },
    main: { type: "boolean" },
    compile: { type: "boolean" },
  },
});

function againstPeers(): void {
  // Every race is set up and checked before any is timed, so the code has met all of the shapes.
  const races = [
    ...mainRaces(),
    ...flags.main ? [] : otherRaces(),
    ...flags.values
      ? chartRaces(fromYaml(yamlMapping(), readFileSync(flags.values)) as Defaults)
      : [],
  ];

  const rows: string[][] = [];
  const panels: Panel[] = [];
  for (const { shape, job, inputs, ours, peers } of races) {
    const times = measure(Object.assign({}, ours, ...peers), inputs);
    if (shape === "main") panels.push({ title: job === "test" ? job : `${job} JSON`, times });
    for (const group of peers) {
      const [peer] = Object.keys(group).sort((a, b) => times[a] - times[b]);
      const against = (name: string): string =>
        `${showRatio(times[peer] / times[name])} (${showTime(times[name])})`;
      rows.push([
        shape,
        job,
        `${peer} (${showTime(times[peer])})`,
        against("plain"),
        against("compiled"),
      ]);
    }
  }

  printTable(["Shape", "Job", "Peer", "Plain", "Compiled"], rows);
  if (flags.chart) {
    writeFileSync(flags.chart, drawChart(`Time per call on 40 fields. ${runtime()}`, panels));
  }
}

console.log(runtime());
if (flags.compile) againstPlain();
else againstPeers();
