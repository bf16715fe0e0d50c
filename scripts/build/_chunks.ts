import { isAbsolute, join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { ROOT } from "../_run.ts";
import type { ChunkingContext } from "./_rolldown.ts";

const ENTRIES = Object.entries(config.exports).map(([subpath, file]) => ({
  name: subpath === "." ? "root" : subpath.replace(/^\.\/(serde-)?/, ""),
  id: join(ROOT, file),
}));

const isInPackage = (id: string): boolean => !isAbsolute(id) && !id.startsWith("node:");

/** A module and all that it imports. A dynamic import is not followed, and so stays lazy. */
function reachedFrom(id: string, graph: ChunkingContext): Set<string> {
  const found = new Set([id]);
  for (const each of found) graph.getModuleInfo(each)?.importedIds.forEach((id) => found.add(id));
  return found;
}

/**
 * Names the chunk of a module. Node's import time grows with the number of files far more than
 * with their size, so chunks are few:
 *
 * - All that the root entry reaches is one chunk.
 * - Each entry has one for what it alone reaches, and one more holds what several do.
 * - What imports a package stands apart. A bundler cannot drop a package that has side effects
 *   from a file that it keeps, and `toYaml` alone should not bring in js-yaml.
 */
export function chunkOf(id: string, graph: ChunkingContext): string | null {
  const users = ENTRIES.filter((entry) => reachedFrom(entry.id, graph).has(id));
  // The bundler itself places what only a dynamic import reaches, and an entry that none imports.
  if (!users.length || users.length === 1 && users[0].id === id) return null;
  if (users.some(({ name }) => name === "root")) return "root";
  const importsPackage = [...reachedFrom(id, graph)].some(isInPackage);
  if (importsPackage) return users.map(({ name }) => name).join("_") + ".parser";
  return users.length > 1 ? "shared" : users[0].name;
}
