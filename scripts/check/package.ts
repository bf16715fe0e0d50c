// Installs the package outside the checkout, in each way that the README gives, and uses it
// as it is and through bundlers.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { install, pack, SUBPATHS } from "../_install.ts";
import { inScratch, ROOT, run } from "../_run.ts";
import { checkBundles, checkParsers, checkSyncStore, checkUnusedTypes, VITE } from "./_bundles.ts";
import { expectedOf, program } from "./_program.ts";

/** The last major version with `moduleResolution: "node"`, which knows no `exports`. */
const OLD_TYPESCRIPT = "typescript-5@npm:typescript@5.9.3";

const byImport = program(SUBPATHS, "import");

// An import that had fallen back to `any` would leave these errors unmet.
const typed = byImport + `
// @ts-expect-error: the field is a number
const wrong: string = value.timeoutSecs;

// A library that emits declarations must be able to spell each of these types.
export const results = {
  struct: Api,
  variants: d.defineEnum({ A: { n: 1 }, B: d.jsonValue() }, { default: "A" }),
  changes: d.changes(Api, value),
  format: d.skipSerializingDefaults(Api, JSON),
  issues: new d.DefaultedError("read", []).issues,
  schema: schema.toStandardSchema(Api),
};
` +
  byImport.match(/(?<=import \* as )\w+/g)!.map((binding) =>
    `// @ts-expect-error: there is no such export\n${binding}.missing;\n`
  ).join("");

function assertRuns(
  how: string,
  folder: string,
  file: string,
  source: string,
  ...command: string[]
): void {
  writeFileSync(join(folder, file), source);
  assert.equal(run(folder, command[0], ...command.slice(1), file), expectedOf(SUBPATHS));
  console.log("ok", how);
}

await inScratch(async (folder) => {
  const tarball = pack(folder);
  install(folder, tarball, "publint@0.3.25", "typescript@7.1.2", OLD_TYPESCRIPT, VITE);
  run(folder, "npx", "publint", "--strict", tarball);
  console.log("ok publint");
  assertRuns("the tarball, by import", folder, "main.mjs", byImport, "node");
  assertRuns("the tarball, by require", folder, "main.cjs", program(SUBPATHS, "require"), "node");
  await checkBundles(folder);
  await checkSyncStore(folder);
  await checkParsers(folder);
  checkUnusedTypes(folder);
  for (
    const [file, module, resolution, compiler = "typescript"] of [
      ["main.mts", "nodenext", "nodenext"],
      ["main.cts", "nodenext", "nodenext"],
      ["main.ts", "esnext", "bundler"],
      ["main.ts", "commonjs", "node", "typescript-5"],
    ]
  ) {
    writeFileSync(join(folder, file), typed);
    const tsc = [
      join("node_modules", compiler, "bin", "tsc"),
      "--strict",
      "--skipLibCheck",
      "false",
    ];
    const options = ["--module", module, "--moduleResolution", resolution, "--target", "es2022"];
    run(folder, "node", ...tsc, "--declaration", "--outDir", "out", ...options, file);
    console.log(`ok the types of every subpath, in ${file} with ${resolution} resolution`);
  }
});

await inScratch((folder) => {
  install(folder, "git+" + pathToFileURL(ROOT).href);
  assertRuns("the last commit, installed through git", folder, "main.mjs", byImport, "node");
});

await inScratch((scratch) => {
  const folder = join(scratch, "app");
  mkdirSync(folder);
  writeFileSync(join(folder, "deno.json"), JSON.stringify({ links: [ROOT] }));
  const deno = [
    Deno.execPath(),
    "run",
    "-q",
    "--check",
    "--allow-read=saved",
    "--allow-write=saved",
  ];
  assertRuns("a Deno project that links the checkout", folder, "main.ts", typed, ...deno);
});
