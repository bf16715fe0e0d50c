import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { needsFiles } from "../support/mod.js";

const PROGRAM = `
  import { defineStruct, record } from "@defaulted/defaulted";
  import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
  import { fromToml } from "@defaulted/defaulted/serde-toml";
  import { fromYaml } from "@defaulted/defaulted/serde-yaml";

  const Hosts = record(defineStruct({ name: "", port: 0 }));
  const heapUsed = () => (gc(), gc(), Deno.memoryUsage().heapUsed);
  const lines = (line) => Array.from({ length: 15_000 }, (_, i) => line(i)).join("\\n");
  const reads = [
    [fromYaml, lines((i) => \`host\${i}:\\n  name: n\${i}\\n  port: \${i}\`)],
    [fromJsonc, "{" + lines((i) => \`"host\${i}": { "name": "n\${i}", "port": \${i} },\`) + "}"],
    [fromToml, lines((i) => \`[host\${i}]\\nname = "n\${i}"\\nport = \${i}\`)],
  ];
  const kept = [];
  const keepOne = (read, text) => void kept.push(read(Hosts, text).host7);
  for (const [read, text] of reads) {
    const before = heapUsed();
    keepOne(read, text);
    console.log(read.name, (heapUsed() - before) / text.length, kept.at(-1).port);
  }
`;

// A function that waits to be optimised on another thread keeps its variables alive meanwhile.
const V8_FLAGS = "--v8-flags=--expose-gc,--no-concurrent-recompilation";

test("one object that is kept from a read does not keep the parsed tree", needsFiles, () => {
  const output = execFileSync(Deno.execPath(), ["eval", V8_FLAGS, PROGRAM], {
    cwd: fileURLToPath(new URL("../../", import.meta.url)),
    env: { ...Deno.env.toObject(), NO_COLOR: "1" },
    encoding: "utf8",
  });
  const rows = output.trim().split("\n").map((line) => line.split(" "));
  assert.equal(rows.length, 3);
  for (const [name, bytesPerCharacter, port] of rows) {
    assert.equal(port, "7");
    assert(+bytesPerCharacter < 4, `${name} keeps ${bytesPerCharacter} times the text`);
  }
});
