import { readdirSync } from "node:fs";
import { join } from "node:path";

/** The paths of what is in a folder. An empty one is an error: a check of nothing would pass. */
export function pathsIn(...parts: string[]): string[] {
  const folder = join(...parts);
  const names = readdirSync(folder).sort();
  if (!names.length) throw new Error(`${folder} is empty`);
  return names.map((name) => join(folder, name));
}

/** The first argument of the script. */
export function argument(usage: string): string {
  if (Deno.args[0]) return Deno.args[0];
  console.error(`Usage: ${usage}`);
  Deno.exit(2);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
