// Layers that are not regular files, as for `--config <(command)`.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { defineStruct } from "@defaulted/defaulted";
import { needs, start } from "./processes.js";
import { assertFails, fileLayer, needsPosix, sleep, testInFolder, textOf } from "./support.js";
import { openSettings } from "../../support/stores.js";

const Counter = defineStruct({ count: 0, note: "" });

testInFolder("a named pipe is read once, and refuses only a write that changes it", async (at) => {
  execFileSync("mkfifo", [at("a.yaml")]);
  const fed = once(spawn("sh", ["-c", 'echo count: 7 > "$0"', at("a.yaml")]), "close");
  const layers = { flag: fileLayer(at("a.yaml")), user: fileLayer(at("b.yaml")) };
  const open = (watch) => openSettings(Counter, { layers, watch });
  const [settings, other] = await Promise.all([open(true), open(false), fed]);
  try {
    await settings.reload();
    await settings.set({ note: "a write reads the layers below" }, "user");
    await settings.set({ count: 7 }, "flag");
    await assertFails(settings.set({ count: 8 }, "flag"), at("a.yaml"), /it is a pipe/);
    assert(fs.statSync(at("a.yaml")).isFIFO());
    fs.rmSync(at("a.yaml"));
    await sleep(500);
    await settings.reload();
    assert.deepEqual([settings.value.count, other.value.count], [7, 7]);
  } finally {
    await settings.close();
  }
}, needsPosix);

/** What a process says that reloads and writes `/dev/fd/3`, which the shell opens as `script` says. */
function reloading(script, path) {
  const through = ["bash", "-ec", `${script}; exec "$@"`, path];
  const flags = globalThis.Deno ? ["run", "-q", "-A"] : [];
  return start(["reload", "/dev/fd/3"], { through, flags, options: { format: "yaml" } }).finish();
}

testInFolder("a shell's process substitution keeps its settings through reload()", async (at) => {
  const [count, message] = await reloading("exec 3< <(echo count: 7)", at());
  assert.equal(count, 7);
  assert.match(message, /it is a pipe/);
}, needs("bash", "-c"));

testInFolder("a deleted file that is still open is read, and never written", async (at) => {
  fs.writeFileSync(at("a.yaml"), "count: 7");
  const [count, message] = await reloading('exec 3< "$0"; rm "$0"', at("a.yaml"));
  assert.deepEqual([count, fs.readdirSync(at())], [7, []]);
  assert.match(message, /not a regular file/);
}, needs("bash", "-c"));

testInFolder("a link to /dev/null is empty, until a file takes its place", async (at) => {
  fs.symlinkSync("/dev/null", at("a.yaml"));
  const settings = await openSettings(Counter, { layers: { user: fileLayer(at("a.yaml")) } });
  assert.equal(settings.value.count, 0);
  fs.rmSync(at("a.yaml"));
  fs.writeFileSync(at("a.yaml"), "count: 7\n");
  await settings.update((value) => value.count++);
  assert.equal(textOf(at("a.yaml")), "count: 8\n");
}, needsPosix);
