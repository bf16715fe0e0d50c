// Builds dist/, the npm package's code, with `deno pack`. That writes a package.json of its own,
// without `sideEffects`, so only the code and the declarations are taken from its tarball.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { inScratch, ROOT, run } from "./_run.ts";

const BLOCK = 512;

function* filesIn(tar: Uint8Array): Generator<[name: string, content: Uint8Array]> {
  const text = (start: number, length: number): string =>
    new TextDecoder().decode(tar.subarray(start, start + length)).split("\0")[0];
  for (let header = 0; tar[header];) {
    const size = parseInt(text(header + 124, 12), 8);
    yield [text(header, 100), tar.subarray(header + BLOCK, header + BLOCK + size)];
    header += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
}

await inScratch((folder) => {
  const tarball = join(folder, "package.tgz");
  run(ROOT, Deno.execPath(), "pack", "--allow-dirty", "--no-source-maps", "-o", tarball);
  rmSync(join(ROOT, "dist"), { recursive: true, force: true });
  for (const [name, content] of filesIn(gunzipSync(readFileSync(tarball)))) {
    if (!/\.(js|d\.ts)$/.test(name)) continue;
    const path = join(ROOT, name.replace(/^package/, "dist"));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
});
