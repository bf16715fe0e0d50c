import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { inScratch, ROOT, run } from "../_run.ts";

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

/** Writes the `.d.ts` files, laid out like the source. They come from `deno pack`'s tarball. */
export function writeDeclarations(dist: string): Promise<void> {
  return inScratch((folder) => {
    const tarball = join(folder, "package.tgz");
    run(ROOT, Deno.execPath(), "pack", "--allow-dirty", "--no-source-maps", "-o", tarball);
    for (const [name, content] of filesIn(gunzipSync(readFileSync(tarball)))) {
      if (!name.endsWith(".d.ts")) continue;
      const path = join(dist, name.replace(/^package\//, ""));
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
  });
}
