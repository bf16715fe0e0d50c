// The time of one write of a settings file on Node, against the built package, beside conf's.
// A write waits for the disk, so this goes by the clock. The contenders take turns.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEV_PACKAGES, install, pack } from "../_install.ts";
import { inScratch, run } from "../_run.ts";
import { printTable, showRatio, showTime } from "./_measure.ts";

const ROUNDS = 41;
const WRITES = 50;

const PROGRAM = `
import fs from "node:fs";
import Conf from "conf";
import { defineStruct } from "@defaulted/defaulted";
import { jsoncFormat } from "@defaulted/defaulted/serde-jsonc";
import { openSettings, openSettingsSync } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const objectOf = (count, prefix, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [prefix + index, make(index)]));

// Four sections of ten settings. The file has all 40, and none at its default.
const sectionOf = (values) => objectOf(10, "setting", (index) => values[index % 3]);
const defaults = sectionOf([0, "", false]);
const stored = objectOf(4, "section", () => sectionOf([1, "some text", true]));
for (const name of ["conf", "sync", "async"]) {
  fs.writeFileSync(name + ".json", JSON.stringify(stored, null, "\\t"));
}

const properties = Object.fromEntries(
  Object.entries(defaults).map(([key, value]) => [key, { type: typeof value, default: value }]),
);
const schema = objectOf(4, "section", () => ({ type: "object", properties, default: {} }));
const Config = defineStruct(objectOf(4, "section", () => defineStruct(defaults)));
const optionsFor = (path) => ({ layers: { user: fileLayer(path, { format: jsoncFormat }) } });

function flush(path, flags, text) {
  const descriptor = fs.openSync(path, flags);
  if (text) fs.writeSync(descriptor, text);
  fs.fsyncSync(descriptor);
  fs.closeSync(descriptor);
}

// The least that a write can do under this lock, if it is to outlast a power cut.
function setBare(_path, setting3) {
  fs.mkdirSync("bare.json.lock");
  flush("bare.json.lock/draft", "w", JSON.stringify({ ...stored, section2: { setting3 } }));
  fs.renameSync("bare.json.lock/draft", "bare.json");
  fs.rmdirSync("bare.json.lock");
  flush(".", "r");
}

const stores = {
  conf: new Conf({ cwd: process.cwd(), configName: "conf", schema }),
  sync: openSettingsSync(Config, optionsFor("sync.json")),
  async: await openSettings(Config, optionsFor("async.json")),
  bare: { set: setBare },
};

const times = { conf: [], sync: [], async: [], bare: [] };
let count = 1;
for (let round = -10; round < ${ROUNDS}; round++) {
  for (const [name, store] of Object.entries(stores)) {
    const started = performance.now();
    for (let done = 0; done < ${WRITES}; done++) await store.set("section2.setting3", ++count);
    if (round >= 0) times[name].push((performance.now() - started) / ${WRITES} * 1e6);
    const written = JSON.parse(fs.readFileSync(name + ".json", "utf8"));
    if (written.section2.setting3 !== count) throw new Error(name + " has not stored its write");
  }
}
const median = (list) => list.sort((a, b) => a - b)[list.length >> 1];
console.log(JSON.stringify(Object.values(times).map(median)));
`;

await inScratch((folder) => {
  install(folder, pack(folder), ...DEV_PACKAGES.filter((name) => name.startsWith("conf@")));
  writeFileSync(join(folder, "program.js"), PROGRAM);
  const times: number[] = JSON.parse(run(folder, "node", "program.js"));
  const version = run(folder, "node", "--version").trim();
  console.log(`Node ${version}, medians of ${ROUNDS} rounds of ${WRITES} writes`);
  printTable(
    ["One `set` in a JSON file of 40 settings", "Time", "Against conf's time"],
    ["conf with a schema", "openSettingsSync", "openSettings", "The lock and the flushes alone"]
      .map((name, index) => [name, showTime(times[index]), showRatio(times[index] / times[0])]),
  );
});
