import { extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { checkChoice } from "../../core/_definition.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import type { FileFormat, FormatInside } from "../../serde/document/_document.ts";
import { awaited, runAsync, runSync, type Task, wait } from "../_task.ts";
import { type Layer, type TextLayer, toLayer } from "../layer.ts";
import { Expansions } from "./_expand.ts";
import { writeWithoutExpansions } from "./_expand_write.ts";
import { fileError, readIfThere } from "./_system.ts";
import { watchFile } from "./_watch.ts";
import { rewrite } from "./write/_rewrite.ts";

/** The options of {@linkcode fileLayer}. */
export interface FileOptions {
  /**
   * `yamlFormat`, `jsoncFormat` or `tomlFormat`, which a synchronous store needs. Otherwise the code
   * is imported by this name, or by the extension: `.yaml`, `.yml`, `.json`, `.jsonc` or `.toml`.
   */
  format?: "yaml" | "jsonc" | "toml" | FileFormat;
  /** A missing file is a problem, as it should be for a `--config` flag. */
  mustExist?: boolean;
  /** Never write to this file. */
  readOnly?: boolean;
  /**
   * Overwrite the file where it cannot be replaced: it is mounted on its own, as in a container, or
   * its folder is read-only. A crash or another writer can then damage it.
   */
  inPlaceFallback?: boolean;
  /**
   * Is given each string value as the file is read, for `${VAR}`, `~` or paths beside the file.
   * `path` has the keys and list indexes that lead to it, such as `["servers", 0, "url"]`. Text that
   * it changes is read as an environment variable's is, and is never written. What it throws is a
   * bad entry, whose issue shows the error's message.
   */
  expand?: (text: string, path: readonly (string | number)[]) => string;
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
  refuseMisspelt("make a file layer", options, [
    "format",
    "mustExist",
    "readOnly",
    "inPlaceFallback",
    "expand",
  ]);
  const { format, mustExist, readOnly, inPlaceFallback, expand } = options ?? {};
  if (expand !== undefined && typeof expand !== "function") misuse('"expand" must be a function');
  let accesses = 0;
  /** What a pipe gave, as for `--config <(command)`. */
  let piped: Uint8Array | undefined;
  let lastRead: Promise<Uint8Array | undefined> = Promise.resolve(undefined);

  function checked<Content>(action: "read" | "write", content: Content): Content {
    if (content || !mustExist) return content;
    throw fileError(action, source, new Error("the file does not exist"));
  }

  function* read(): Task<Uint8Array | undefined> {
    if (piped) return piped;
    let content;
    try {
      content = yield* readIfThere(source);
    } catch (error) {
      throw fileError("read", source, error);
    }
    if (content) accesses++;
    if (content?.isStream) piped = content.bytes;
    return checked("read", content?.bytes);
  }

  const readNext = (): Promise<Uint8Array | undefined> => runAsync(read());
  return toLayer({
    kind: "text",
    source,
    readOnly: Boolean(readOnly),
    format: typeof format === "object" && format ? formatOf(format) : importerFor(source, format),
    read: () =>
      wait({
        now: () => runSync(read()),
        // Two reads at once would each get a part of a pipe.
        later: () => lastRead = lastRead.then(readNext, readNext),
      }),
    *rewrite(edit) {
      if (piped) {
        if (!edit(piped)) return;
        throw fileError("write", source, new Error("it is a pipe or a device, not a regular file"));
      }
      yield* rewrite(
        source,
        (text) => edit(checked("write", text) ?? new Uint8Array()),
        Boolean(inPlaceFallback),
      );
      accesses++;
    },
    watch: (onChange) => watchFile(source, () => accesses, onChange),
    expander: expand && {
      read: (model, format, document, earlier) =>
        new Expansions(expand, model, format, document, earlier as Expansions),
      write: writeWithoutExpansions,
    },
  });
}

function misuse(problem: string): never {
  throw new TypeError(`Cannot make a file layer: ${problem}`);
}

/** Makes `path` absolute now, so that a later `chdir` does not change which file is used. */
function absolute(path: string | URL): string {
  if (path instanceof URL || /^file:\/\//.test(path)) return fileURLToPath(path);
  if (typeof path !== "string" || !path) misuse("expected a path or a file URL");
  if (/^~[\\/]/.test(path)) misuse(`only a shell expands the ~ in ${path}; use os.homedir()`);
  return resolve(path);
}

function formatOf(format: FileFormat): TextLayer["format"] {
  const { editable } = format as FormatInside;
  if (typeof editable !== "function") {
    misuse('"format" must be yamlFormat, jsoncFormat, tomlFormat, or the name of one');
  }
  return (type) => awaited(editable(type));
}

// Each import is spelt out, so that bundlers can follow it.
const IMPORTS: Record<string, () => Promise<FileFormat>> = {
  yaml: async () => (await import("../../serde/yaml/yaml_format.ts")).yamlFormat,
  jsonc: async () => (await import("../../serde/jsonc/jsonc_format.ts")).jsoncFormat,
  toml: async () => (await import("../../serde/toml/toml_format.ts")).tomlFormat,
};

const EXTENSIONS: Record<string, string | undefined> = {
  ".yaml": "yaml",
  ".yml": "yaml",
  ".json": "jsonc",
  ".jsonc": "jsonc",
  ".toml": "toml",
};

/** Imports the code of the format that was `given`, or else that the extension tells. */
function importerFor(path: string, given: string | undefined): TextLayer["format"] {
  const name = given ?? EXTENSIONS[extname(path).toLowerCase()];
  if (!name) {
    misuse(
      `the extension of ${path} tells no format, so "format" must be one of "yaml", "jsonc", "toml"`,
    );
  }
  checkChoice("make a file layer", "format", name, Object.keys(IMPORTS));
  const refuse = (): never => {
    throw new TypeError(
      `Cannot open ${path} synchronously: add import { ${name}Format } from ` +
        `"@defaulted/defaulted/serde-${name}", and give fileLayer { format: ${name}Format }`,
    );
  };
  let imported: Promise<FileFormat> | undefined;
  return function* (type) {
    const format = yield* wait({ now: refuse, later: () => imported ??= IMPORTS[name]() });
    return (format as FormatInside).editable(type);
  };
}
