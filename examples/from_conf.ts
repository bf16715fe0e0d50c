// Moves from conf: keeps what the user chose, and lets go of the defaults that conf wrote beside it.
// Start it with the folder that holds conf's config.json.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import {
  defineEnum,
  defineStruct,
  fromDefaults,
  fromJson,
  omitDefaults,
  overridesOf,
  restoreDefaults,
  withMigrations,
} from "@defaulted/defaulted";
import { jsoncFormat } from "@defaulted/defaulted/serde-jsonc";
import { openSettingsSync } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

/** The defaults that conf was given, and the key in which it keeps its own notes. */
const Old = withMigrations(fromDefaults({ theme: "dark", window: { width: 800, height: 600 } }), [
  { from: "__internal__" },
]);

/** The window has since become larger. */
const Config = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  window: { width: 1024, height: 768 },
});

const folder = process.argv[2] ?? ".";
const [oldPath, path] = [join(folder, "config.json"), join(folder, "settings.jsonc")];
const settings = openSettingsSync(Config, {
  layers: { user: fileLayer(path, { format: jsoncFormat }) },
});

// conf's file stays as it is, for an older version of the program.
if (existsSync(oldPath) && !existsSync(path)) {
  const chosen = omitDefaults(Old, fromJson(Old, readFileSync(oldPath)));
  settings.set(restoreDefaults(overridesOf(Config), chosen, {
    onIssue: ({ path, message }) => console.warn(`Not moved: ${path.join(".")}: ${message}`),
  }));
}

console.log(JSON.stringify(settings.value));
