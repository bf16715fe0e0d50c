// Reads and updates 100 kB of TOML, beside smol-toml and toml-patch. It fails if an update, which
// includes reading its result back, is not five times as fast as toml-patch's.
import assert from "node:assert/strict";
import { patch } from "@decimalturn/toml-patch";
import { parse } from "smol-toml";
import { array, defineStruct, integer, jsonObject, record, string } from "@defaulted/defaulted";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { measure, printTable, runtime, showRatio, showTime } from "./_measure.ts";

const Config = defineStruct({
  services: record(defineStruct({
    image: "",
    port: integer(),
    tags: array(string()),
    limits: defineStruct({ cpu: 1, memory: "1G" }),
  })),
});

let text = "";
for (let index = 0; text.length < 100_000; index++) {
  text += `# Service number ${index}.
[services.s${index}]
image = "example/app:1.${index}" # pinned
port = ${8000 + index}
tags = ["web", "zone-${index % 3}"]
limits = { cpu = 0.5, memory = "2G" }

`;
}
const value = fromToml(Config, text);
const changed = structuredClone(value);
changed.services.s400.port = 1;
const untyped = jsonObject();

const reads = {
  "smol-toml parse": () => parse(text),
  "fromToml, declared type": () => fromToml(Config, text),
  "fromToml, jsonObject": () => fromToml(untyped, text),
};
const updates = {
  "toml-patch patch": () => patch(text, changed),
  "updateToml, declared type": () => updateToml(Config, text, changed),
  "updateToml, jsonObject": () => updateToml(untyped, text, changed),
};
for (const read of Object.values(reads)) assert.deepEqual(structuredClone(read()), value);
for (const update of Object.values(updates)) {
  assert.equal(update(), text.replace("port = 8400", "port = 1"));
}

const [readTimes, updateTimes] = [reads, updates].map((jobs) => Object.entries(measure(jobs, [0])));
console.log(`${runtime()}; ${Math.round(text.length / 1000)} kB`);
printTable(
  ["Job", "Time", "Against the peer"],
  [readTimes, updateTimes].flatMap((times) =>
    times.map(([name, time], index) => {
      const ratio = time / times[0][1];
      const verdict = ratio < 1 ? `${showRatio(1 / ratio)} faster` : `${showRatio(ratio)} slower`;
      return [name, showTime(time), index ? verdict : ""];
    })
  ),
);
for (const [name, time] of updateTimes.slice(1)) assert(time * 5 <= updateTimes[0][1], name);
