import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "../_bundle.ts";
import { ROOT } from "../_run.ts";
import { docsFiles } from "./_docs.ts";

const FOLDER = join(ROOT, "playground");

const read = (path: string): string => readFileSync(join(ROOT, path), "utf8");
const escaped = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** The page, with the README's install command and the real sources in place of its comments. */
function page(): string {
  const command = /(?<=`)npm install [^`]+/.exec(read("README.md"))?.[0];
  if (!command) throw new Error("Cannot make the playground: README.md has no install command");
  return read("playground/index.html")
    .replace("<!-- install -->", () => escaped(command))
    .replace(/<!-- source (\S+) -->/g, (_, path) => escaped(read(path)));
}

/** Everything that the playground's page loads or links to, by its path. */
export async function playgroundFiles(): Promise<Map<string, string>> {
  const styles = readdirSync(join(FOLDER, "styles")).map((name) => `styles/${name}`);
  const files = new Map([["/", page()], ...docsFiles()]);
  for (const name of ["icon.svg", ...styles]) files.set(`/${name}`, read(`playground/${name}`));
  return files.set("/main.js", await bundle(join(FOLDER, "main.ts")));
}
