// What bundlers make of the package, once it is installed in `folder`.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build, stop } from "esbuild";
import { SUBPATHS } from "../_install.ts";
import { inScratch, run } from "../_run.ts";
import { expectedOf, program } from "./_program.ts";

/** As `npm install` takes it. */
export const VITE = "vite@8.4.4";

type Platform = "node" | "browser";

const SUBPATHS_ON: Record<Platform, string[]> = {
  node: SUBPATHS,
  browser: SUBPATHS.filter((subpath) => !subpath.endsWith("/settings-file")),
};

/** Bundles `source` with Vite, and returns the path of the result. */
function vite(folder: string, name: string, platform: Platform, source: string): string {
  const input = `${name}.js`;
  const output = { entryFileNames: "main.mjs" };
  const config = {
    ssr: { noExternal: true },
    build: { ssr: platform === "node", outDir: name, rolldownOptions: { input, output } },
  };
  writeFileSync(join(folder, input), source);
  writeFileSync(join(folder, "vite.config.js"), `export default ${JSON.stringify(config)};`);
  run(folder, "node", "node_modules/vite/bin/vite.js", "build");
  return join(folder, name, output.entryFileNames);
}

/**
 * Bundles every subpath and runs the result. Node runs the browser's bundles too, since
 * `check:browser` has the real one. Each is run in a folder of its own, away from node_modules.
 */
export async function checkBundles(folder: string): Promise<void> {
  for (const platform of ["node", "browser"] as const) {
    const subpaths = SUBPATHS_ON[platform];
    const contents = program(subpaths, "import");
    const assertRuns = (how: string, file: string): Promise<void> =>
      inScratch((alone) => {
        cpSync(dirname(file), alone, { recursive: true });
        assert.equal(run(alone, "node", basename(file)), expectedOf(subpaths));
        console.log(`ok ${subpaths.length} subpaths, bundled for ${platform} by ${how}`);
      });
    for (const [format, extension] of [["esm", "mjs"], ["cjs", "cjs"]] as const) {
      const outfile = join(folder, `esbuild-${platform}-${format}`, `main.${extension}`);
      const stdin = { contents, resolveDir: folder };
      await build({ stdin, outfile, bundle: true, platform, format });
      await assertRuns(`esbuild as ${format}`, outfile);
    }
    await assertRuns("Vite", vite(folder, `vite-${platform}`, platform, contents));
  }
  await stop();
}

const COMMON_JS = `
const { defineStruct } = require("@defaulted/defaulted");
const { jsoncFormat } = require("@defaulted/defaulted/serde-jsonc");
const { openSettingsSync } = require("@defaulted/defaulted/settings");
const { fileLayer } = require("@defaulted/defaulted/settings-file");

const settings = openSettingsSync(defineStruct({ size: 14, closedCleanly: false }), {
  layers: { user: fileLayer("settings.json", { format: jsoncFormat }) },
});
settings.set("size", 18);
console.log(settings.value.size);
process.on("exit", () => settings.set("closedCleanly", true));
process.exit();
`;

/** A CommonJS program in one bundled file uses the synchronous store up to its last moment. */
export async function checkSyncStore(folder: string): Promise<void> {
  await inScratch(async (alone) => {
    const stdin = { contents: COMMON_JS, resolveDir: folder };
    await build({ stdin, outfile: join(alone, "main.cjs"), bundle: true, platform: "node" });
    assert.equal(run(alone, "node", "main.cjs"), "18\n");
    const stored = JSON.parse(readFileSync(join(alone, "settings.json"), "utf8"));
    assert.deepEqual(stored, { size: 18, closedCleanly: true });
  });
  await stop();
  console.log("ok the synchronous store, in one CommonJS file and in an exit handler");
}

/** The parser of each format, and a mark of it in the built code. */
const PARSERS: Record<string, string> = {
  "serde-yaml": "This file includes js-yaml",
  "serde-jsonc": "This file includes jsonc-parser",
  "serde-toml": "// serde/toml/",
};

/** Importing a subpath loads no parser but its own. Nor does a dynamic import, which counts apart. */
export async function checkParsers(folder: string): Promise<void> {
  const { metafile: { inputs } } = await build({
    stdin: { contents: program(SUBPATHS, "import"), resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    platform: "node",
    metafile: true,
    write: false,
  });
  await stop();
  const importsOf = (file: string): typeof inputs[string]["imports"] =>
    inputs[file].imports.filter(({ kind, external }) => kind === "import-statement" && !external);
  function parsersLoadedBy(entry: string): string[] {
    const loaded = new Set([entry]);
    for (const file of loaded) importsOf(file).forEach(({ path }) => loaded.add(path));
    const code = [...loaded].map((file) => readFileSync(join(folder, file), "utf8")).join("");
    return Object.keys(PARSERS).filter((owner) => code.includes(PARSERS[owner]));
  }
  for (const subpath of SUBPATHS) {
    const entry = importsOf("<stdin>").find(({ original }) => original === subpath)!;
    const own = Object.keys(PARSERS).filter((owner) => subpath.endsWith(owner));
    assert.deepEqual(parsersLoadedBy(entry.path), own, `the parsers of ${subpath}`);
  }
  const lazily = Object.values(inputs).flatMap(({ imports }) => imports)
    .filter(({ kind }) => kind === "dynamic-import").map(({ path }) =>
      parsersLoadedBy(path).join()
    );
  assert.deepEqual(lazily.filter(Boolean).sort(), Object.keys(PARSERS).sort());
  console.log("ok each subpath, and each format of a file layer, loads its own parser alone");
}

/** A type that is defined and never used leaves the bundle, by `@__NO_SIDE_EFFECTS__`. */
export function checkUnusedTypes(folder: string): void {
  const source = `import { array, defineEnum, defineStruct, field } from "${SUBPATHS[0]}";
    const Mode = defineEnum(["on", "off"], { default: "on" });
    const Unused = defineStruct({ modes: field(array(Mode), { rename: "m" }) });`;
  assert.equal(readFileSync(vite(folder, "unused", "browser", source), "utf8").trim(), "");
  console.log("ok Vite drops the types that are not used");
}
