// Prints what imports from the npm package add to a bundle, and fails where a budget is passed.
import { gzipSync } from "node:zlib";
import { build, stop } from "esbuild";
import { DEV_PACKAGES, install, pack } from "./_install.ts";
import { inScratch } from "./_run.ts";

const NAME = "@defaulted/defaulted";
const FIVE = "defineStruct, array, string, toJson, fromJson";
const SCHEMA = (z: string, withDefault: string): string =>
  `export const Api = ${z}.object({ url: ${withDefault}, tags: ${z}.array(${z}.string()) });`;

const ENTRIES: [label: string, source: string, budget?: number][] = [
  ["an unused import", `import { defineStruct, toJson } from "${NAME}";`, 0],
  ["isDefaulted", `export { isDefaulted } from "${NAME}";`, 500],
  [FIVE, `export { ${FIVE} } from "${NAME}";`, 4700],
  ["the same and field", `export { ${FIVE}, field } from "${NAME}";`, 9000],
  ["the same and compile", `export { ${FIVE}, compile } from "${NAME}";`],
  [
    "defineStruct, array, string, persisted",
    `export { defineStruct, array, string } from "${NAME}";` +
    `export { persisted } from "${NAME}/persisted";`,
    6500,
  ],
  [
    "defineStruct, openSettings, storageLayer",
    `export { defineStruct } from "${NAME}";` +
    `export { openSettings, storageLayer } from "${NAME}/settings";`,
    41_000,
  ],
  ["the whole root entry", `export * from "${NAME}";`],
  ["fromYaml and toYaml", `export { fromYaml, toYaml } from "${NAME}/serde-yaml";`, 21_500],
  ...["serde-url", "serde-env", "schema", "serde-toml", "serde-jsonc", "serde-yaml"].map((
    subpath,
  ): [string, string] => [
    `all of ./${subpath}`,
    `export * from "${NAME}/${subpath}";`,
  ]),
  [
    "Valibot: object, array, string, optional, parse",
    `import * as v from "valibot"; export { parse } from "valibot";` +
    SCHEMA("v", 'v.optional(v.string(), "")'),
  ],
  [
    "zod/mini: the same",
    `import * as z from "zod/mini";` + SCHEMA("z", 'z._default(z.string(), "")'),
  ],
  [
    "zod/mini: the same, with zustand's createStore and persist",
    `import * as z from "zod/mini"; export { createStore } from "zustand/vanilla";` +
    `export { persist } from "zustand/middleware";` + SCHEMA("z", 'z._default(z.string(), "")'),
  ],
  ["zod: the same", `import * as z from "zod";` + SCHEMA("z", 'z.string().default("")')],
];

/** Words that only the parser of each format has. */
const PARSER_MARKS = { yaml: "YAMLException", jsonc: "not valid JSONC", toml: "not valid TOML" };

const failures: string[] = [];
await inScratch(async (folder) => {
  install(
    folder,
    pack(folder),
    ...DEV_PACKAGES.filter((name) => /^(valibot|zod|zustand)@/.test(name)),
  );
  console.log("Bytes, bundled by esbuild, minified and gzipped");
  for (const [label, contents, budget = Infinity] of ENTRIES) {
    const { outputFiles: [{ contents: code }] } = await build({
      stdin: { contents, resolveDir: folder },
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    });
    const size = code.length && gzipSync(code, { level: 9 }).length;
    console.log(String(size).padStart(7), label, budget < Infinity ? `(budget ${budget})` : "");
    if (size > budget) failures.push(`${label} is over its budget`);
    const text = new TextDecoder().decode(code);
    for (const [format, mark] of Object.entries(PARSER_MARKS)) {
      if (text.includes(mark) === contents.includes(`serde-${format}`)) continue;
      failures.push(`${label} ${text.includes(mark) ? "holds" : "lacks"} the parser for ${format}`);
    }
  }
});
await stop();
if (failures.length) throw new Error(failures.join("\n"));
