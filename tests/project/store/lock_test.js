// Locks that others hold or have left.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import process from "node:process";
import { fileLayer, sleep, testInFolder, textLayer, textOf } from "./support.js";
import { defineStruct } from "@defaulted/defaulted";
import { isSync, openSettings } from "../../support/stores.js";
import { start } from "./processes.js";

const write = (path) => textLayer(path).rewrite(() => "mine");

/** Writes while the test goes on. A synchronous store needs another process for that. */
function incrementAside(path) {
  if (isSync()) return start(["count", path, 1]).finish();
  return openSettings(defineStruct({ count: 0 }), { layers: { user: fileLayer(path) } })
    .then((settings) => settings.update((value) => void value.count++));
}

function backdate(path, milliseconds) {
  const then = new Date(Date.now() - milliseconds);
  fs.utimesSync(path, then, then);
}

/** Makes the lock of `path` with a draft in it, and returns the draft's path. */
function leaveDraft(path, pid, birth) {
  const draft = `${path}.lock/${pid}_${birth}_${crypto.randomUUID()}.tmp`;
  fs.mkdirSync(path + ".lock");
  fs.writeFileSync(draft, "");
  return draft;
}

testInFolder("an empty lock, as proper-lockfile makes, is waited for", async (at) => {
  // The marker of a writer that was killed an hour ago does not make this lock ours.
  fs.writeFileSync(at("b.yaml.locking"), "");
  backdate(at("b.yaml.locking"), 3_600_000);
  await Promise.all(["a.yaml", "b.yaml"].map(async (name) => {
    fs.mkdirSync(at(name + ".lock"));
    const { mtimeMs } = fs.statSync(at(name + ".lock"));
    const writing = incrementAside(at(name));
    await sleep(2000);
    // That library takes another timestamp for a sign that it has lost the lock.
    assert.equal(fs.statSync(at(name + ".lock")).mtimeMs, mtimeMs);
    fs.writeFileSync(at(name), "count: 1");
    fs.rmdirSync(at(name + ".lock"));
    await writing;
    assert.equal(textOf(at(name)), "count: 2");
  }));
  assert.deepEqual(fs.readdirSync(at()).sort(), ["a.yaml", "b.yaml"]);
});

/** Writes while the lock is touched after 6 s, so that waiting for it to go stale is an error. */
async function assertTakenOver(path) {
  const timer = setTimeout(backdate, 6000, path + ".lock", 0);
  await write(path).finally(() => clearTimeout(timer));
  assert.equal(textOf(path), "mine");
}

testInFolder("an empty lock that is older than 10 seconds is taken over", async (at) => {
  fs.mkdirSync(at("a.yaml.lock"));
  backdate(at("a.yaml.lock"), 11_000);
  await assertTakenOver(at("a.yaml"));
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
});

testInFolder("an empty lock that a killed writer has marked is taken over", async (at) => {
  let names;
  await textLayer(at("a.yaml")).rewrite(() => void (names = fs.readdirSync(at())));
  assert.deepEqual(names.sort(), ["a.yaml.lock", "a.yaml.locking"]);
  fs.writeFileSync(at("a.yaml.locking"), "");
  fs.mkdirSync(at("a.yaml.lock"));
  await assertTakenOver(at("a.yaml"));
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
});

testInFolder("a writer whose timestamps move in steps of 2 s is not taken for dead", async (at) => {
  const draft = leaveDraft(at("a.yaml"), 1, "");
  const first = Math.floor(Date.now() / 2000) * 2;
  fs.utimesSync(draft, first, first);
  const writing = incrementAside(at("a.yaml"));
  await sleep(2000);
  fs.utimesSync(draft, first + 2, first + 2);
  assert(!fs.existsSync(at("a.yaml")));
  // Once the timestamp stands still for good, the writer is dead.
  await writing;
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
});

/** What a writer with this id puts in its draft's name. It stays the same through `execve`. */
function birthOf(pid) {
  const startTime = textOf(`/proc/${pid}/stat`).split(") ").at(-1).split(" ")[19];
  return `${textOf("/proc/sys/kernel/random/boot_id").slice(0, 8)}.${startTime}`;
}

testInFolder("a lock from before a process became another program is taken over", async (at) => {
  const other = spawn("sleep", ["60"], { stdio: "ignore" });
  try {
    for (const pid of [process.pid, other.pid]) {
      leaveDraft(at("a.yaml"), pid, birthOf(pid));
      await write(at("a.yaml"));
      assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
    }
  } finally {
    other.kill();
    await once(other, "exit");
  }
}, { skip: process.platform !== "linux" && "needs Linux" });
