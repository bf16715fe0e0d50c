import { mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, except, ignore, refused } from "../_failure.ts";
import { followLinks } from "./_links.ts";

/** Makes a file's new name outlast a power cut. Windows and some file systems cannot. */
export async function flushFolderOf(path: string): Promise<void> {
  const folder = await open(dirname(path)).catch(ignore);
  await folder?.sync().catch(ignore);
  await folder?.close().catch(ignore);
}

/** New folders are private, as the XDG specification asks. */
function make(folder: string, recursive: boolean): Promise<unknown> {
  return mkdir(folder, { recursive, mode: 0o700 })
    .catch(except("EEXIST")).catch(refused(`the folder ${folder} cannot be made`));
}

/**
 * Makes the missing folders one by one. Deno's recursive `mkdir` asks for permission to read the
 * folder above them, so it serves only where one that is missing is itself out of bounds.
 */
export async function makeFolderFor(path: string): Promise<void> {
  const folder = await followLinks(dirname(path));
  try {
    await make(folder, false);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(folder) === folder) throw error;
    await makeFolderFor(folder).then(
      () => make(folder, false),
      (error) => error.name === "NotCapable" ? make(folder, true) : Promise.reject(error),
    );
  }
}
