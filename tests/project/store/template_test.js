import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { defineStruct, field } from "@defaulted/defaulted";
import { jsoncTemplate } from "@defaulted/defaulted/serde-jsonc";
import { tomlTemplate } from "@defaulted/defaulted/serde-toml";
import { yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { fileLayer, testInFolder, textOf } from "./support.js";
import { openSettings } from "../../support/stores.js";

const Config = defineStruct({
  theme: field("dark", { description: "The colours." }),
  editor: defineStruct({ size: field(14, { description: "In points." }), wrap: true }),
  net: defineStruct({ proxy: defineStruct({ port: 80 }) }),
});
const OVERRIDES = { theme: "dark", editor: { size: 18, wrap: false }, net: { proxy: { port: 1 } } };
const PATHS = ["theme", "editor.size", "editor.wrap", "net.proxy.port"];

const TEMPLATES = { yaml: yamlTemplate, jsonc: jsoncTemplate, toml: tomlTemplate };

for (const [extension, templateOf] of Object.entries(TEMPLATES)) {
  testInFolder(`a .${extension} template is itself again after set() and unset()`, async (at) => {
    const [path, template] = [at("app." + extension), templateOf(Config)];
    writeFileSync(path, template);
    const settings = await openSettings(Config, { layers: { user: fileLayer(path) } });
    for (const paths of [PATHS, PATHS.toReversed(), ["theme", "editor", "net"]]) {
      await settings.set(OVERRIDES);
      assert.match(textOf(path), /size\W+14,?\n *"?size\W+18/);
      for (const key of paths) await settings.unset(key);
      assert.equal(textOf(path), template, paths.join());
    }
  });
}
