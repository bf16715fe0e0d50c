import { join } from "node:path";
import config from "../deno.json" with { type: "json" };
import { ROOT, run } from "./_run.ts";

/** The name of each entry point, as a user imports it. */
export const SUBPATHS: string[] = Object.keys(config.exports).map((key) =>
  config.name + key.slice(1)
);

/** What the tests and the benchmarks import, as `npm install` takes it. */
export const DEV_PACKAGES: string[] = Object.values(config.imports).map((url) => url.slice(4));

/** Makes `folder` an npm project with these packages. */
export function install(folder: string, ...packages: string[]): void {
  Deno.writeTextFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...packages);
}

/** Builds the npm tarball into `folder`, and returns its path. */
export function pack(folder: string): string {
  run(ROOT, "npm", "pack", "--pack-destination", folder);
  return join(folder, `defaulted-defaulted-${config.version}.tgz`);
}

/** The test files that need nothing but the installed package, and so run anywhere. */
export function portableTests(): string[] {
  return [...Deno.readDirSync(join(ROOT, "tests"))]
    .filter(({ name }) => name.endsWith("_test.js"))
    .map(({ name }) => `./tests/${name}`).sort();
}
