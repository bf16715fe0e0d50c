// Two versions of a program share one file. `deno task check:store` installs 0.2.0 as the package
// "released", and runs this.
import assert from "node:assert/strict";
import fs from "node:fs";
import { defineStruct } from "@defaulted/defaulted";
import { fromYaml, yamlFormat } from "@defaulted/defaulted/serde-yaml";
import { openSettings, openSettingsSync } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";
import { asyncOnly } from "../../support/stores.js";
import { start } from "./processes.js";
import { sleep, testInFolder, textOf, until } from "./support.js";

const Counter = defineStruct({ count: 0, note: "" });
const yaml = (count) => `# Above\ncount: ${count} # Beside\n`;
const upTo = (last) => Array.from({ length: last }, (_, index) => index + 1);

const WRITERS = [
  { program: "released_program.js" },
  { options: { isSync: true } },
  { options: { isSync: false } },
];

testInFolder("six processes of 0.2.0 and both stores lose none of 600 updates", async (at) => {
  fs.writeFileSync(at("a.yaml"), yaml(0));
  const counts = await Promise.all(
    [...WRITERS, ...WRITERS].map((writer) => start(["count", at("a.yaml"), 100], writer).finish()),
  );
  assert.deepEqual(counts.flat().sort((a, b) => a - b), upTo(600));
  assert.deepEqual([textOf(at("a.yaml")), fs.readdirSync(at())], [yaml(600), ["a.yaml"]]);
}, asyncOnly);

testInFolder(
  "a writer of either version that is killed among the others loses nothing",
  async (at) => {
    fs.writeFileSync(at("a.yaml"), yaml(0));
    for (let round = 0; round < 6; round++) {
      const writers = WRITERS.map((writer) => start(["count", at("a.yaml"), Infinity], writer));
      const said = [];
      // Each in turn is the first to die, and those that are left must go on.
      while (writers.length) {
        const counts = writers.map((writer) => writer.said().length);
        await until(() => writers.some((writer, index) => writer.said().length > counts[index]));
        await sleep(Math.random() * 50);
        said.push(...await writers.splice(round % writers.length, 1)[0].kill());
      }
      const { count } = fromYaml(Counter, textOf(at("a.yaml")));
      assert.equal(textOf(at("a.yaml")), yaml(count));
      // Two writers that gave out one count would have lost an update.
      assert.equal(new Set(said).size, said.length);
      // Each of the three may have stored a write that it did not live to tell of.
      const unsaid = count - Math.max(...said);
      assert(unsaid >= 0 && unsaid <= 3, `${Math.max(...said)} resolved, ${count} stored`);
    }
  },
  asyncOnly,
);

testInFolder("both stores in one thread, and 0.2.0 in a process, lose no update", async (at) => {
  fs.writeFileSync(at("a.yaml"), yaml(0));
  const layers = { user: fileLayer(at("a.yaml"), { format: yamlFormat }) };
  const stores = [openSettingsSync(Counter, { layers }), await openSettings(Counter, { layers })];
  const released = start(["count", at("a.yaml"), 200], WRITERS[0]);
  await until(() => released.said().length);
  await Promise.all(stores.map(async (settings) => {
    for (let done = 0; done < 200; done++) {
      await settings.update((value) => void value.count++);
      await sleep(Math.random() * 8);
    }
  }));
  await released.finish();
  assert.deepEqual([textOf(at("a.yaml")), fs.readdirSync(at())], [yaml(600), ["a.yaml"]]);
}, asyncOnly);
