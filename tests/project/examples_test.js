import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { lines, needsFiles, utf16 } from "../support/mod.js";

const pathOf = (example) => fileURLToPath(new URL(`../../examples/${example}`, import.meta.url));

function run(example, args = [], cwd = undefined) {
  const { code, stdout, stderr } = new Deno.Command(Deno.execPath(), {
    args: ["run", "-qA", pathOf(example), ...args],
    cwd,
    env: { NO_COLOR: "1" },
  }).outputSync();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

function withFiles(files, work) {
  const folder = mkdtempSync(join(tmpdir(), "defaulted-"));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

for (const example of ["zod.ts", "hono.ts"]) {
  test(`${example} prints what its comments say`, needsFiles, () => {
    const said = readFileSync(pathOf(example), "utf8").match(/(?<=^console\.log.*; \/\/ ).*/gm);
    assert.deepEqual(run(example), { code: 0, out: lines(...said), err: "" });
  });
}

test("reduce.ts lists the changes and prints the overrides of its own example", needsFiles, () => {
  const changes = [
    "# server.port: 8080 -> 443",
    "# server.tls: false -> true",
    "# retries: 3 -> 0",
  ];
  assert.equal(
    run("reduce.ts").out,
    lines(...changes, "server:", "  port: 443", "  tls: true", "retries: 0"),
  );
});

test("reduce.ts takes the user's files, and gives a bad one a single line", needsFiles, () => {
  const files = {
    base: "a: 1\nb: 2",
    mine: "a: 1\nb: 3",
    broken: "a: 1\na: 2",
    list: "- 1",
    "base.json": '{ "a": 1, "b": 2 }',
    "mine.json": '{ "a": 1, "b": 3 }',
    "mine.TOML": utf16("\ufeffa = 1\r\nb = 3\r\n", true),
    latin1: Uint8Array.of(0x61, 0x3a, 0x20, 0xe9),
  };
  withFiles(files, (folder) => {
    assert.equal(run("reduce.ts", ["base", "mine"], folder).out, "# b: 2 -> 3\nb: 3\n");
    assert.deepEqual(
      run("reduce.ts", ["base.json", "mine.json"], folder),
      { code: 0, out: '{ "b": 3 }\n', err: "b: 2 -> 3\n" },
    );
    assert.equal(run("reduce.ts", ["base", "mine.TOML"], folder).out, "# b: 2 -> 3\r\nb = 3\r\n");
    const failures = [
      [["base", "gone"], `Cannot read gone: no such file in ${realpathSync(folder)}`],
      [["base", "latin1"], "Cannot read latin1: not valid UTF-8"],
      [["base", "."], "Cannot read .: it is a folder"],
      [["base", "broken"], "Cannot read broken: $.a: duplicate key (line 2, column 1)"],
      [
        ["list", "mine"],
        "Cannot read list: $: expected an object, found an array (line 1, column 1)",
      ],
      [["base"], "Usage: npm start -- DEFAULTS.yaml MINE.yaml"],
    ];
    for (const [args, line] of failures) {
      assert.deepEqual(run("reduce.ts", args, folder), { code: 1, out: "", err: line + "\n" });
    }
  });
});
