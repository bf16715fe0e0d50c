import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { refuseMisspelt } from "../../core/_suggest.ts";
import { type Layer, toLayer } from "../layer.ts";
import { failing, misuse } from "./_failure.ts";
import { loaderFor } from "./_formats.ts";
import { readIfThere } from "./_read.ts";
import { watchFile } from "./_watch.ts";

/** The options of {@linkcode fileLayer}. */
export interface FileOptions {
  /** By default the extension tells: `.yaml`, `.yml`, `.json`, `.jsonc` or `.toml`. */
  format?: "yaml" | "jsonc" | "toml";
  /** Never write to this file. */
  readOnly?: boolean;
  /**
   * Overwrite the file where it cannot be replaced: it is mounted on its own, as in a container, or
   * its folder is read-only. A crash or another writer can then damage it.
   */
  inPlaceFallback?: boolean;
}

/**
 * A layer kept in a file of YAML, JSON with comments, or TOML. A missing file is an empty layer,
 * and the first write makes it. A write edits the text in place under a lock, and replaces the file
 * at once, so neither a crash nor another process can make it lose a value.
 *
 * @example A file whose name does not tell its format
 * ```ts
 * import { fileLayer } from "@defaulted/defaulted/settings-file";
 *
 * const system = fileLayer("/etc/apprc", { format: "toml", readOnly: true });
 * ```
 *
 * @throws {TypeError} If `path` is no path, or the format cannot be told.
 */
export function fileLayer(path: string | URL, options?: FileOptions): Layer {
  const source = absolute(path);
  refuseMisspelt("make a file layer", options, ["format", "readOnly", "inPlaceFallback"]);
  const inPlaceFallback = Boolean(options?.inPlaceFallback);
  let finds = 0;
  /** What a pipe gave, as for `--config <(command)`. */
  let piped: Uint8Array | undefined;
  let lastRead: Promise<unknown> = Promise.resolve();

  async function read(): Promise<Uint8Array | undefined> {
    if (piped) return piped;
    const content = await readIfThere(source).catch(failing("read", source));
    if (content) finds++;
    if (content?.isStream) piped = content.bytes;
    return content?.bytes;
  }

  return toLayer({
    kind: "text",
    source,
    readOnly: Boolean(options?.readOnly),
    format: loaderFor(source, options?.format),
    read() {
      // Two reads at once would each get a part of a pipe.
      return lastRead = lastRead.then(read, read);
    },
    async rewrite(edit) {
      if (piped) {
        if (edit(piped) === undefined) return;
        failing("write", source)(new Error("it is a pipe or a device, not a regular file"));
      }
      // Most runs of a program only read, and start sooner without the code that writes.
      const { rewrite } = await import("./write/_rewrite.ts");
      await rewrite(source, edit, inPlaceFallback);
      finds++;
    },
    watch: (onChange) => watchFile(source, () => finds, onChange),
  });
}

/** The place is fixed now, so that it does not move with the working folder. */
function absolute(path: string | URL): string {
  if (path instanceof URL || /^file:\/\//.test(path)) return fileURLToPath(path);
  if (typeof path !== "string" || !path) misuse("expected a path or a file URL");
  if (/^~[\\/]/.test(path)) misuse(`only a shell expands the ~ in ${path}; use os.homedir()`);
  return resolve(path);
}
