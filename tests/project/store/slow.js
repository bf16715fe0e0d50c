// Processes that race, die and stall. `deno task check:store` runs this on each runtime, and on a
// mix of them.
import assert from "node:assert/strict";
import fs from "node:fs";
import process from "node:process";
import { defineStruct } from "@defaulted/defaulted";
import { fromYaml } from "@defaulted/defaulted/serde-yaml";
import { isDeno, start } from "./processes.js";
import {
  assertFails,
  fileLayer,
  isWindows,
  needsPosix,
  sleep,
  testInFolder,
  textOf,
  until,
} from "./support.js";
import { asyncOnly, isSync, openSettings } from "../../support/stores.js";

const Counter = defineStruct({ count: 0, note: "" });
const open = (path) => openSettings(Counter, { layers: { user: fileLayer(path) } });
const upTo = (last) => Array.from({ length: last }, (_, index) => index + 1);
const sorted = (lists) => lists.flat().sort((a, b) => a - b);
const yaml = (count) => `# Above\ncount: ${count} # Beside\n\n# Below\n`;

// Under Wine, each call to the system goes through a server and takes many times as long.
const [INCREMENTS, KILLS, RECOVERY_MS] = isWindows ? [100, 6, 5000] : [200, 25, 2000];

/** Runs `work` while another process holds the lock of `a.yaml`, with its event loop busy. */
async function whileHeld(at, work) {
  fs.writeFileSync(at("a.yaml"), yaml(0));
  const holder = start(["hold", at("a.yaml"), at("go")]);
  try {
    await until(() => holder.said().length);
    await work(holder, () => fs.writeFileSync(at("go"), ""));
  } finally {
    await holder.kill();
  }
}

for (
  const [name, textWith] of Object.entries({
    "a.yaml": yaml,
    "a.json": (count) => `// Above\n{\n  "count": ${count} // Beside\n}\n`,
    "a.toml": (count) => `# Above\ncount = ${count} # Beside\n`,
  })
) {
  testInFolder(
    `six processes of both stores lose none of their increments in ${name}`,
    async (at) => {
      fs.writeFileSync(at(name), textWith(0));
      const counts = await Promise.all(
        upTo(6).map((number) => {
          const options = { isSync: number % 2 === 0 };
          return start(["count", at(name), INCREMENTS], { options }).finish();
        }),
      );
      assert.equal(textOf(at(name)), textWith(6 * INCREMENTS));
      assert.deepEqual(sorted(counts), upTo(6 * INCREMENTS));
      assert.deepEqual(fs.readdirSync(at()), [name]);
    },
    asyncOnly,
  );
}

testInFolder(
  `a writer killed ${KILLS} times loses nothing, and the next goes on soon`,
  async (at) => {
    fs.writeFileSync(at("a.yaml"), yaml(0));
    const next = await open(at("a.yaml"));
    const waits = [];
    let locksLeft = 0;
    for (let kill = 0; kill < KILLS; kill++) {
      const writer = start(["count", at("a.yaml"), Infinity]);
      await until(() => writer.said().length);
      await sleep(Math.random() * 50);
      const killed = performance.now();
      const resolved = (await writer.kill()).at(-1);
      // The write under way may have been stored too.
      const { count } = fromYaml(Counter, textOf(at("a.yaml")));
      assert([resolved, resolved + 1].includes(count), `${resolved} resolved, ${count} stored`);
      assert.equal(textOf(at("a.yaml")), yaml(count));
      if (fs.existsSync(at("a.yaml.lock"))) locksLeft++;
      await next.set({ count: count + 1 });
      waits.push(performance.now() - killed);
      assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
    }
    const longest = Math.round(Math.max(...waits));
    console.log(
      `Measured: ${locksLeft} of ${KILLS} kills left a lock; the longest wait was ${longest} ms`,
    );
    assert(locksLeft > 0 && longest < RECOVERY_MS);
  },
);

testInFolder("six processes that wait for a holder all go on when it is killed", async (at) => {
  await whileHeld(at, async (holder) => {
    const waiters = upTo(6).map(() => start(["count", at("a.yaml"), 10]));
    await sleep(3000);
    assert.deepEqual(waiters.flatMap((waiter) => waiter.said()), []);
    await holder.kill();
    assert.deepEqual(sorted(await Promise.all(waiters.map((each) => each.finish()))), upTo(60));
    assert.deepEqual([textOf(at("a.yaml")), fs.readdirSync(at())], [yaml(60), ["a.yaml"]]);
  });
});

testInFolder("a busy holder is waited for, and after 10 seconds named in an error", async (at) => {
  await whileHeld(at, async (holder, release) => {
    const settings = await open(at("a.yaml"));
    const began = performance.now();
    const cause = new RegExp(`process ${holder.pid} has held the lock .*a\\.yaml\\.lock for 10 s`);
    await assertFails(settings.set({ count: 9 }), at("a.yaml"), cause);
    assert.equal(Math.floor((performance.now() - began) / 1000), 10);
    assert.deepEqual([settings.value.count, textOf(at("a.yaml"))], [0, yaml(0)]);

    const waiter = start(["count", at("a.yaml"), 1]);
    await sleep(2500);
    release();
    assert.deepEqual([await holder.finish(), await waiter.finish()], [["holding"], [2]]);
  });
});

testInFolder("a holder that is stopped and goes on later loses no write", async (at) => {
  await whileHeld(at, async (holder, release) => {
    holder.signal("SIGSTOP");
    const waiter = start(["count", at("a.yaml"), 1]);
    const isKnownAlive = process.platform === "linux" &&
      ![holder.runtime, waiter.runtime].some(isDeno);
    await (isKnownAlive ? sleep(3000) : waiter.finish());
    release();
    holder.signal("SIGCONT");
    // Taken for dead, it edits again, from what the other one wrote.
    assert.deepEqual(
      [await holder.finish(), await waiter.finish()],
      isKnownAlive ? [["holding"], [2]] : [["holding", "holding"], [1]],
    );
    assert.equal(textOf(at("a.yaml")), yaml(2));
  });
}, needsPosix);

testInFolder("an empty lock that is kept fresh is named in an error, and stays", async (at) => {
  fs.mkdirSync(at("a.yaml.lock"));
  const timer = setInterval(() => fs.utimesSync(at("a.yaml.lock"), new Date(), new Date()), 2000);
  const writing = (await open(at("a.yaml"))).set({ count: 1 });
  await assertFails(writing, at("a.yaml"), /another program has held the lock .*a\.yaml\.lock/)
    .finally(() => clearInterval(timer));
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml.lock"]);
}, asyncOnly);

testInFolder("an abandoned empty lock goes stale, even if dated in the future", async (at) => {
  fs.mkdirSync(at("a.yaml.lock"));
  const tomorrow = new Date(Date.now() + 86_400_000);
  fs.utimesSync(at("a.yaml.lock"), tomorrow, tomorrow);
  await (await open(at("a.yaml"))).set({ count: 1 });
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
});

testInFolder("a file in the lock's place is left alone, and named in an error", async (at) => {
  fs.writeFileSync(at("a.yaml.lock"), "another program's");
  const writing = (await open(at("a.yaml"))).set({ count: 1 });
  await assertFails(writing, at("a.yaml"), /in place of the lock .*a\.yaml\.lock/);
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml.lock"]);
});

const needsWindows = { skip: !isWindows && "needs Windows" };

testInFolder("on Windows, a write waits while a scanner has the file open", async (at) => {
  // Opened plainly, a file cannot be replaced. With libuv's UV_FS_O_EXLOCK, it cannot be read.
  await Promise.all([0, 0x10000000].map(async (flags) => {
    const path = at(`${flags}.yaml`);
    fs.writeFileSync(path, yaml(0));
    const settings = await open(path);
    const scanner = fs.openSync(path, flags);
    let isOver = false;
    // A synchronous write would keep this thread from closing the file.
    const writing = (isSync() ? start(["count", path, 1]).finish() : settings.set({ count: 1 }))
      .finally(() => isOver = true);
    await sleep(7500);
    fs.closeSync(scanner);
    assert(!isOver, "the open file kept the write waiting");
    await writing;
    assert.equal(textOf(path), yaml(1));
  }));
}, needsWindows);
