import { isAbsolute } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { ROOT } from "../_run.ts";
import { chunkOf } from "./_chunks.ts";
import { inlineJsYaml } from "./_js_yaml.ts";
import { inlineJsoncParser } from "./_jsonc_parser.ts";
import { build, type Plugin } from "./_rolldown.ts";

const ANNOTATION = "@__NO_SIDE_EFFECTS__";

/** Vite overlooks `@__NO_SIDE_EFFECTS__` in a doc comment, so it gets a comment of its own. */
const separateAnnotations: Plugin = {
  name: "separate-annotations",
  transform: (code) =>
    code
      .replaceAll(`/** ${ANNOTATION} */`, `/* ${ANNOTATION} */`)
      .replaceAll(` *\n * ${ANNOTATION}\n */`, ` */\n/* ${ANNOTATION} */`),
};

/**
 * Rolldown prints "\ufeff" as the character itself. One such character makes Node decode and keep
 * the whole file at two bytes a character, which slows the import.
 */
const escapeNonAscii: Plugin = {
  name: "escape-non-ascii",
  generateBundle(_options, bundle) {
    const escape = (char: string): string =>
      "\\u" + char.charCodeAt(0).toString(16).padStart(4, "0");
    for (const file of Object.values(bundle)) {
      if (file.type === "chunk") file.code = file.code.replace(/[\u0080-\uffff]/g, escape);
    }
  },
};

/** Any other package, and a `node:` module, stays an import. */
const keepImports: Plugin = {
  name: "keep-imports",
  resolveId: (id) => id.startsWith(".") || isAbsolute(id) ? null : { id, external: true },
};

/** Writes a `.js` file for each entry, and the chunks that they share: one copy of each module. */
export async function writeCode(dist: string): Promise<void> {
  const entries = Object.values(config.exports).map((file) => [file.slice(2, -3), file]);
  await build({
    cwd: ROOT,
    input: Object.fromEntries(entries),
    platform: "neutral",
    tsconfig: false,
    plugins: [
      inlineJsYaml(),
      inlineJsoncParser(),
      keepImports,
      separateAnnotations,
      escapeNonAscii,
    ],
    optimization: { inlineConst: { mode: "all" } },
    preserveEntrySignatures: "allow-extension",
    output: {
      dir: dist,
      chunkFileNames: "chunks/[name].js",
      codeSplitting: {
        groups: [{ name: chunkOf, debugName: "chunkOf" }],
        includeDependenciesRecursively: false,
      },
      // Editors read the docs from the declarations. Here they would only slow the import.
      comments: { jsdoc: false },
      minify: "dce-only",
      minifyInternalExports: false,
    },
  });
}
