// A long-running app that reads the files of its earlier versions, warns of typos, and follows edits.
// Start it with the path of a YAML file, edit that file, and stop it with Ctrl+C.
import process from "node:process";
import { defineEnum, defineStruct, number, withMigrations } from "@defaulted/defaulted";
import { yamlFormat } from "@defaulted/defaulted/serde-yaml";
import { openSettingsSync } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const Current = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  net: { timeoutMs: 30_000 },
});

const Config = withMigrations(Current, [
  { from: "colour", to: "theme" },
  {
    from: "timeout",
    to: "net.timeoutMs",
    type: number(),
    convert: (seconds) => seconds * 1000,
  },
  { from: "telemetry" },
]);

const settings = openSettingsSync(Config, {
  layers: { user: fileLayer(process.argv[2] ?? "app.yaml", { format: yamlFormat }) },
  onIssue({ source, line, path, message }) {
    const place = [source, line, path.join(".")].filter(Boolean).join(":");
    console.warn(`warning: ${place}: ${message}`);
  },
  watch: true,
});

function render(): void {
  const { theme, net } = settings.value;
  console.log(`theme ${theme}, timeout ${net.timeoutMs} ms, warnings ${settings.issues.length}`);
}

process.on("SIGINT", () => settings.close());
settings.subscribe(render);
render();
