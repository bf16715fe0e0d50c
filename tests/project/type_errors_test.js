import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { needsFiles } from "../support/mod.js";

test("a default that is no variant is one short type error, which names them", needsFiles, () => {
  const folder = mkdtempSync(join(tmpdir(), "defaulted-"));
  const file = join(folder, "mistakes.ts");
  writeFileSync(
    file,
    `import { defineEnum } from "${new URL("../../derive/enum.ts", import.meta.url)}";
    defineEnum(["light", "dark"], { default: "blue" });
    defineEnum({ Idle: {}, Busy: { n: 1 } }, { default: "Gone" });`,
  );
  const { stderr } = spawnSync(process.execPath, ["check", "--no-config", file], {
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1" },
  });
  rmSync(folder, { recursive: true });
  assert.deepEqual(stderr.match(/(?<=\[ERROR\]: ).*/g), [
    `Type '"blue"' is not assignable to type '"light" | "dark"'.`,
    `Type '"Gone"' is not assignable to type '"Idle" | "Busy"'.`,
  ]);
});
