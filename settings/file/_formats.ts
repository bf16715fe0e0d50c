import { extname } from "node:path";
import { wrongChoice } from "../../core/_definition.ts";
import type { TextLayer } from "../_text_layer.ts";
import { misuse } from "./_failure.ts";

// Each import is spelt out, so that bundlers can follow it.
const LOADERS: Record<string, TextLayer["format"]> = {
  yaml: async () => (await import("../../serde/yaml/_editable.ts")).editableYaml(),
  jsonc: async () => (await import("../../serde/jsonc/_editable.ts")).editableJsonc(),
  toml: async (type) => (await import("../../serde/toml/_editable.ts")).editableToml(type, {}),
};

const EXTENSIONS: Record<string, string | undefined> = {
  ".yaml": "yaml",
  ".yml": "yaml",
  ".json": "jsonc",
  ".jsonc": "jsonc",
  ".toml": "toml",
};

/** What loads the code of the format that was `given`, or else that the extension tells. */
export function loaderFor(path: string, given: string | undefined): TextLayer["format"] {
  const format = given ?? EXTENSIONS[extname(path).toLowerCase()];
  const problem = wrongChoice("format", format ?? "", Object.keys(LOADERS));
  if (!format) misuse(`the extension of ${path} tells no format, so ${problem}`);
  return problem ? misuse(problem) : LOADERS[format];
}
