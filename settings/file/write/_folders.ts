import { mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { ignore, refused } from "../_failure.ts";
import { followLinks } from "./_links.ts";

/** Makes a file's new name outlast a power cut. Windows and some file systems cannot. */
export async function flushFolderOf(path: string): Promise<void> {
  const folder = await open(dirname(path)).catch(ignore);
  await folder?.sync().catch(ignore);
  await folder?.close().catch(ignore);
}

/** New folders are private, as the XDG specification asks. */
export async function makeFolderFor(path: string): Promise<void> {
  const folder = await followLinks(dirname(path));
  await mkdir(folder, { recursive: true, mode: 0o700 })
    .catch(refused(`the folder ${folder} cannot be made`));
}
