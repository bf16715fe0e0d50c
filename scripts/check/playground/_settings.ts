import assert from "node:assert/strict";
import { fields } from "@defaulted/defaulted";
import { Config } from "../../../playground/settings/config.ts";
import { type Checks, FILE } from "./_user.ts";

export const SETTINGS_CHECKS: Checks = {
  async "the form describes each setting, and marks those that the file sets"(user) {
    const descriptions = fields(Config).flatMap(({ description }) => description ?? []);
    assert.deepEqual(await user.page.locator(".about").allTextContents(), descriptions);
    assert.equal(await user.valueIn("Font size"), "16");
    assert.equal(await user.markOf("Font size"), "modified");
    assert.equal(await user.markOf("Theme"), "pinned");
    assert.equal(await user.markOf("Font family"), "");
    assert.equal(await user.valueIn("Exclude"), ".git, node_modules");
  },

  async "the form changes its entries in each format, and no other byte"(user) {
    let size = "16";
    for (const format of ["YAML", "JSONC", "TOML"]) {
      await user.pickFormat(format);
      const before = await user.valueIn(FILE);
      const next = String(Number(size) + 11);
      await user.type("Font size", next);
      await user.control("Theme").selectOption("light");
      await user.control("Word wrap").click();
      const after = before.replace(size, next).replace("system", "light").replace("false", "true");
      assert.equal(await user.valueIn(FILE), after);
      assert.deepEqual(await user.drawnIn(FILE), after.split("\n"));
      await user.control("Theme").selectOption("system");
      await user.control("Word wrap").click();
      size = next;
    }
  },

  async "a new setting is added, and its reset gives back the text as it was"(user) {
    for (const format of ["YAML", "JSONC", "TOML"]) {
      await user.pickFormat(format);
      const before = await user.valueIn(FILE);
      await user.type("Exclude", "dist, my files");
      assert.match(await user.valueIn(FILE), /files.*exclude.*dist.*my files/s);
      assert.equal(await user.valueIn("Exclude"), "dist, my files");
      assert.equal(await user.markOf("Exclude"), "modified");
      await user.click("Reset Exclude");
      assert.equal(await user.valueIn(FILE), before);
      assert.equal(await user.valueIn("Exclude"), ".git, node_modules");
      assert.equal(await user.markOf("Exclude"), "");
      assert(await user.hasFocusOn("Exclude"));
    }
  },

  async "a reset keeps the comment above the entry"(user) {
    await user.click("Reset Theme");
    assert.match(await user.valueIn(FILE), /# Pinned, in case the default changes.\n+editor:/);
  },

  async "typing in the file changes the form, and leaves the text as typed"(user) {
    const text = "editor:   { rulers: [80,120], fontSize: 0xE }  # mine\n";
    await user.type(FILE, text);
    assert.equal(await user.valueIn("Rulers"), "80, 120");
    assert.equal(await user.markOf("Font size"), "pinned");
    assert.equal(await user.valueIn("Theme"), "system");
    await user.control("Theme").focus();
    assert.equal(await user.valueIn(FILE), text);
  },

  async "bad entries show with their lines, and stay while other settings change"(user) {
    const text = "theme: dark\neditor:\n  fontSize: 99 # huge\n  wordwrap: false\n";
    await user.type(FILE, text);
    assert.deepEqual(await user.problemsIn(FILE), [
      "Line 3 editor.fontSize: must be from 6 to 72",
      'Line 4 editor.wordwrap: unknown key, did you mean "wordWrap"?',
    ]);
    assert.deepEqual(await user.drawnIn(FILE, ".bad"), text.split("\n").slice(2, 4));
    assert.equal(await user.errorOf("Font size"), "Line 3: must be from 6 to 72");
    assert.equal(await user.valueIn("Font size"), "14");

    await user.control("Theme").selectOption("light");
    assert.equal(await user.valueIn(FILE), text.replace("dark", "light"));
    await user.type("Font size", "20");
    assert.equal(await user.valueIn(FILE), text.replace("dark", "light").replace("99", "20"));
  },

  async "a problem's line is a button that puts the cursor there"(user) {
    await user.type(FILE, "\ntheme: ark\n");
    await user.click("Line 2");
    await user.page.keyboard.type("d");
    assert.equal(await user.valueIn("Theme"), "dark");
    assert.deepEqual(await user.problemsIn(FILE), []);
  },

  async "a reset removes a bad entry, and no other"(user) {
    await user.paste(FILE, "editor:\n  fontSize: big\n  typo: 1\n");
    await user.click("Reset Font size");
    assert.equal(await user.valueIn(FILE), "editor:\n  typo: 1\n");
  },

  async "the form writes nothing over a section that is bad as a whole"(user) {
    const text = "editor: [my, notes]\n";
    await user.paste(FILE, text);
    await user.type("Font size", "20");
    assert.equal(await user.valueIn(FILE), text);
    assert.equal(await user.valueIn("Font size"), "20");
    assert.equal(await user.errorOf("Font size"), "Line 1: mend editor in the file first");
  },

  async "a bad value in the form stays there with its reason, and is not written"(user) {
    const before = await user.valueIn(FILE);
    await user.type("Font size", "");
    assert.equal(await user.errorOf("Font size"), "needs a value, or a reset");
    await user.type("Font size", "5");
    assert.equal(await user.valueIn(FILE), before);
    await user.typeAtEnd(FILE, "# more");
    await user.pickFormat("TOML");
    assert.equal(await user.valueIn("Font size"), "5");
    assert.equal(await user.errorOf("Font size"), "must be from 6 to 72");
    await user.click("Reset Font size");
    assert.equal(await user.valueIn("Font size"), "14");
    assert.equal(await user.errorOf("Font size"), "");
  },

  async "the form is paused while the file does not parse"(user) {
    await user.type(FILE, "theme: light\neditor: { fontSize: 20");
    assert.match((await user.problemsIn(FILE)).join(), /^Line \d not valid YAML/);
    assert(await user.control("Theme").isDisabled());
    assert.equal(await user.valueIn("Theme"), "light");
    await user.typeAtEnd(FILE, " }");
    assert(await user.control("Theme").isEnabled());
    assert.equal(await user.valueIn("Font size"), "20");
  },

  async "a box keeps the line breaks and the commas of a value from the file"(user) {
    await user.paste(FILE, 'editor: { fontFamily: "a\\nb" }\nfiles: { exclude: ["a, b"] }\n');
    await user.typeAtEnd("Font family", "c\n");
    assert.match(await user.valueIn(FILE), /"a\\nbc"/);
    assert.equal(await user.valueIn("Exclude"), '["a, b"]');
  },
};
