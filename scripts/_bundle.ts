import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build, type Plugin, stop } from "esbuild";
// Deno gives the path of a package only once that is loaded.
import "js-yaml";
import "jsonc-parser";
import { ROOT } from "./_run.ts";

/** Finds packages, this one included, where Deno does. */
const AS_DENO: Plugin = {
  name: "as-deno",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind, importer }) => {
      if (kind === "entry-point") return;
      // A package's own dependency, such as react-dom's scheduler, is not in deno.json.
      if (kind === "require-call") return { path: createRequire(importer).resolve(path) };
      // Its `main` is UMD, whose `require` calls esbuild does not follow.
      const name = path === "jsonc-parser" ? "jsonc-parser/lib/esm/main.js" : path;
      return { path: fileURLToPath(import.meta.resolve(name)) };
    });
  },
};

/** One script for a browser, from a file of the checkout and all that it imports. */
export async function bundle(entry: string): Promise<string> {
  try {
    const { outputFiles } = await build({
      entryPoints: [entry],
      absWorkingDir: ROOT,
      bundle: true,
      format: "esm",
      jsx: "automatic",
      plugins: [AS_DENO],
      write: false,
    });
    return outputFiles[0].text;
  } finally {
    await stop();
  }
}
