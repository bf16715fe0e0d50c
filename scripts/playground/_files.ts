import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "../_bundle.ts";
import { ROOT } from "../_run.ts";

const FOLDER = join(ROOT, "playground");

/** Everything that the playground's page loads or links to, by its path. */
export async function playgroundFiles(): Promise<Map<string, string>> {
  const read = (name: string): string => readFileSync(join(FOLDER, name), "utf8");
  const styles = readdirSync(join(FOLDER, "styles")).map((name) => `styles/${name}`);
  const files = new Map([["/", read("index.html")]]);
  for (const name of ["icon.svg", "settings/config.ts", ...styles]) {
    files.set(`/${name}`, read(name));
  }
  return files.set("/main.js", await bundle(join(FOLDER, "main.ts")));
}
