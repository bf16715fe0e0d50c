// Runs speed.ts on Node, against the built package. Its arguments are passed on.
import { join } from "node:path";
import { build, stop } from "esbuild";
import { DEV_PACKAGES, install, pack } from "../_install.ts";
import { inScratch, ROOT, run } from "../_run.ts";

await inScratch(async (folder) => {
  install(folder, pack(folder), ...DEV_PACKAGES);
  const outfile = join(folder, "speed.js");
  await build({
    entryPoints: [join(ROOT, "scripts/bench/speed.ts")],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  await stop();
  console.log(run(Deno.cwd(), "node", outfile, ...Deno.args));
});
