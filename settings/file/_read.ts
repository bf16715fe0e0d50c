import { open } from "node:fs/promises";
import { except } from "./_failure.ts";
import { patiently } from "./_windows.ts";

export interface Content {
  bytes: Uint8Array;
  /** A pipe or a terminal gives its bytes once. Another read would be empty, or never end. */
  isStream: boolean;
}

/**
 * What the file at `path` holds, or `undefined` if there is none, as for `/dev/null/app.toml`. It
 * needs no lock, since a write replaces the file at once.
 */
export function readIfThere(path: string): Promise<Content | undefined> {
  return patiently(async () => {
    const file = await open(path);
    try {
      const status = await file.stat();
      const bytes = await file.readFile();
      // A link to `/dev/null` is an empty file, and may later give way to a real one.
      return { bytes, isStream: status.isFIFO() || !status.isFile() && bytes.length > 0 };
    } finally {
      await file.close();
    }
  }).catch(except("ENOENT", "ENOTDIR"));
}
