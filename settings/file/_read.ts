import { readFile } from "node:fs/promises";
import { except } from "./_failure.ts";
import { patiently } from "./_windows.ts";

/** A file's bytes. It needs no lock, since a write replaces the file at once. */
export function readIfThere(path: string): Promise<Uint8Array | undefined> {
  return patiently(() => readFile(path)).catch(except("ENOENT"));
}
