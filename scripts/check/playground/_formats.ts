import assert from "node:assert/strict";
import { type Checks, FILE } from "./_user.ts";

export const FORMAT_CHECKS: Checks = {
  async "settings follow a switch of format, and each file keeps its own text"(user) {
    const yaml = "# mine\neditor:\n  fontSize: 20 # why\n  typo: 1\n";
    await user.paste(FILE, yaml);
    await user.pickFormat("TOML");
    const toml = await user.valueIn(FILE);
    assert.match(toml, /fontSize = 20 # for the big monitor/);
    assert.doesNotMatch(toml, /theme|wordWrap/);
    await user.paste(FILE, toml.replace("20", "21") + "# in TOML\n");
    await user.pickFormat("JSONC");
    assert.match(await user.valueIn(FILE), /"fontSize": 21/);
    await user.pickFormat("YAML");
    assert.equal(await user.valueIn(FILE), yaml.replace("20", "21"));
    await user.pickFormat("TOML");
    assert.match(await user.valueIn(FILE), /# in TOML\n$/);
  },

  async "a bad entry does not unset its setting in the other files"(user) {
    const yaml = (await user.valueIn(FILE)).replace("16", "big");
    await user.paste(FILE, yaml);
    await user.pickFormat("TOML");
    assert.match(await user.valueIn(FILE), /fontSize = 16 # for the big monitor/);
    await user.pickFormat("YAML");
    assert.equal(await user.valueIn(FILE), yaml);
  },

  async "a file that does not parse is kept, and once mended no change is lost"(user) {
    const broken = (await user.valueIn(FILE)).replace("system", "light") + "files: {";
    await user.paste(FILE, broken);
    await user.pickFormat("TOML");
    assert(await user.page.getByText("settings.yaml does not parse").isVisible());
    await user.type("Font size", "30");
    await user.pickFormat("YAML");
    assert.equal(await user.valueIn(FILE), broken);

    await user.typeAtEnd(FILE, "}");
    await user.control("Theme").focus();
    assert.equal(await user.valueIn(FILE), broken.replace("16", "30") + "}");
    await user.pickFormat("TOML");
    assert.match(await user.valueIn(FILE), /theme = "light".*fontSize = 30/s);
  },

  async "a change waits for a bad section of another file to be mended"(user) {
    await user.paste(FILE, "editor: [my, notes]\n");
    await user.pickFormat("TOML");
    await user.type("Font size", "30");
    await user.pickFormat("YAML");
    assert.equal(await user.valueIn(FILE), "editor: [my, notes]\n");
    await user.paste(FILE, "editor:\n  fontSize: 16\n");
    await user.control("Theme").focus();
    assert.equal(await user.valueIn("Font size"), "30");
  },
};
