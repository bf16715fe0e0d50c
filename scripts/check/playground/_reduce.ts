import assert from "node:assert/strict";
import type { Checks } from "./_user.ts";

const RESULT = "Reduced file";

export const REDUCE_CHECKS: Checks = {
  async "a file is reduced against the defaults as either is typed"(user) {
    await user.click("Reduce a file", "tab");
    await user.type("Defaults", "a: 1\nb: { c: 2, d: 3 }\n");
    await user.type("Your file", "a: 1\nb:\n  # why\n  c: 5 # five\n  d: 3\n");
    assert.equal(await user.valueIn(RESULT), "b:\n  # why\n  c: 5 # five\n");
    assert.deepEqual(await user.page.locator("#changes li").allTextContents(), ["b.c: 2 -> 5"]);
    await user.paste("Defaults", "a: 0\nb: { c: 2, d: 3 }\n");
    assert.equal(await user.valueIn(RESULT), "a: 1\nb:\n  # why\n  c: 5 # five\n");
  },

  async "the samples reduce to the same changes in each format"(user) {
    await user.click("Reduce a file", "tab");
    for (const format of ["JSONC", "TOML", "YAML"]) {
      await user.pickFormat(format, "your file");
      assert.deepEqual(await user.page.locator("#changes li").allTextContents(), [
        "replicas: 1 -> 3",
        "server.port: 8080 -> 443",
        "server.tls: false -> true",
      ]);
      assert.match(await user.valueIn(RESULT), /one for each zone.*No proxy/s);
      assert.doesNotMatch(await user.valueIn(RESULT), /image|log/);
      await user.pickFormat(format, "the defaults");
    }
  },

  async "a pasted file shows its problem, and stays when its format is picked"(user) {
    await user.click("Reduce a file", "tab");
    const toml = "replicas = 1\n[server]\nport = 1\n";
    await user.paste("Your file", toml);
    assert.match((await user.problemsIn("Your file")).join(), /^Line \d/);
    assert.equal(await user.valueIn(RESULT), "");
    await user.pickFormat("TOML", "your file");
    assert.equal(await user.valueIn("Your file"), toml);
    assert.deepEqual(await user.problemsIn("Your file"), []);
    assert.equal(await user.valueIn(RESULT), "[server]\nport = 1\n");
  },

  async "the result is copied"(user) {
    await user.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await user.click("Reduce a file", "tab");
    await user.click("Copy");
    await user.page.getByText("copied").waitFor();
    const copied = await user.page.evaluate(() => navigator.clipboard.readText());
    assert.equal(copied, await user.valueIn(RESULT));
  },
};
