// Times the type check of a program with a 500-field struct and its overrides, against
// the built package.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { install, pack } from "../_install.ts";
import { inScratch, run } from "../_run.ts";
import { printTable, runtime, showTime } from "./_measure.ts";

const FIELDS = [
  '"text"',
  "1",
  "true",
  "d.array(d.string())",
  "d.optional(d.number())",
  "d.field(d.integer(), { default: 3 })",
  'd.defineEnum(["a", "b"], { default: "a" })',
  "d.defineStruct({ x: 1, y: d.nullable(d.string()) })",
];

function program(size: number): string {
  const fields = Array.from({ length: size }, (_, i) => `f${i}: ${FIELDS[i % FIELDS.length]}`);
  const reads = fields.map((_, i) => `value.f${i}`);
  return `import * as d from "@defaulted/defaulted";
    const Wide = d.defineStruct({ ${fields.join(",\n")} });
    const value: d.Infer<typeof Wide> = d.fromJson(Wide, d.toJson(Wide, { ...Wide.default(), f1: 2 }));
    export const all = [${reads.join()}].length;
    // @ts-expect-error: the field is a string
    value.f0 = 1;
    const layer: d.Overrides<typeof value> = d.fromJson(d.overridesOf(Wide), "{}");
    export const set = [${reads.join().replaceAll("value.", "layer.")}].length;
    d.toJson(d.overridesOf(Wide), { ...layer, f4: null });
    d.applyOverrides(Wide, layer, { f7: { x: 2 } });
    // @ts-expect-error: the field is a number
    d.applyOverrides(Wide, { f7: { x: "" } });`;
}

await inScratch((folder) => {
  install(folder, pack(folder), "tsc6@npm:typescript@6.0.3");
  const tsc = ["node_modules/tsc6/bin/tsc", "--strict", "--noEmit", "--module", "nodenext"];
  const rows = [8, 500].map((size) => {
    writeFileSync(join(folder, "main.ts"), program(size));
    const times = Array.from({ length: 5 }, () => {
      const start = performance.now();
      run(folder, "node", ...tsc, "--skipLibCheck", "--lib", "es2022,dom", "main.ts");
      return (performance.now() - start) * 1e6;
    });
    return [String(size), showTime(times.sort((a, b) => a - b)[2])];
  });
  console.log(runtime());
  printTable(["Fields", "tsc 6.0.3, start to exit"], rows);
});
