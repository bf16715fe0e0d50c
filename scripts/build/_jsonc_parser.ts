import { readFileSync } from "node:fs";
import { posix } from "node:path";
import jsonc from "jsonc-parser/package.json" with { type: "json" };
import type { Plugin } from "./_rolldown.ts";

const read = (id: string): string => readFileSync(new URL(import.meta.resolve(id)), "utf8");

/**
 * Copies jsonc-parser into the chunk that uses it, with its licence. No import of it works
 * everywhere: its `main` is UMD, whose `require` calls esbuild does not follow, and Node cannot
 * load its `module`, whose imports have no extensions.
 *
 * Its modules are known by their names in the package, so that no path of the machine is built in.
 */
export function inlineJsoncParser(): Plugin {
  const entry = posix.join(jsonc.name, jsonc.module);
  const isInside = (id = ""): boolean => id.startsWith(jsonc.name + "/");
  const licence = read(`${jsonc.name}/LICENSE.md`).replaceAll("\r", "").trim();
  const notice = `/*\nThis file includes ${jsonc.name} ${jsonc.version}.\n\n${licence}\n*/`;
  return {
    name: "inline-jsonc-parser",
    resolveId(id, importer) {
      if (id === jsonc.name) return entry;
      return isInside(importer) ? posix.join(importer!, "..", id + ".js") : null;
    },
    load: (id) => isInside(id) ? read(id) : null,
    banner: ({ moduleIds }) => moduleIds.some(isInside) ? notice : "",
  };
}
