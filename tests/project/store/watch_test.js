import assert from "node:assert/strict";
import fs from "node:fs";
import { defineStruct } from "@defaulted/defaulted";
import { needs, start } from "./processes.js";
import { fileLayer, sleep, testInFolder, textOf, until } from "./support.js";
import { openSettings } from "../../support/stores.js";

/** Long enough for a change to have been noticed. */
const QUIET_MS = 500;

/** Watches `path` while `work` runs, which also gets the count at each call of a listener. */
async function watching(path, options, work) {
  const layers = { user: fileLayer(path) };
  const settings = await openSettings(defineStruct({ count: 0 }), {
    layers,
    watch: true,
    ...options,
  });
  const seen = [];
  settings.subscribe(() => seen.push(settings.value.count));
  await work(settings, seen).finally(settings.close);
}

function saveByRename(path, text) {
  fs.writeFileSync(path + ".new", text);
  fs.renameSync(path + ".new", path);
}

testInFolder("watching calls a listener once for each way that a file changes", async (at) => {
  const path = at("not", "yet", "a.yaml");
  await watching(path, {}, async (settings, seen) => {
    const makeFile = (text) => {
      fs.mkdirSync(at("not", "yet"), { recursive: true });
      fs.writeFileSync(path, text);
    };
    const changes = [
      () => makeFile("count: 1"),
      () => saveByRename(path, "count: 2"),
      () => saveByRename(path, "count: 3"),
      () => fs.writeFileSync(path, "count: 4"),
      () => fs.rmSync(path),
      () => settings.set({ count: 5 }),
      () => fs.rmSync(at("not"), { recursive: true }),
      () => makeFile("count: 6"),
    ];
    for (const [index, change] of changes.entries()) {
      await change();
      await until(() => seen.length > index);
    }
    saveByRename(path, "count: 6 # only a comment is new");
    await sleep(QUIET_MS);
    assert.deepEqual(seen, [1, 2, 3, 4, 0, 5, 0, 6]);
  });
});

testInFolder("a file that breaks while watched keeps its value, until it is mended", async (at) => {
  for (const options of [{}, { onIssue() {} }]) {
    fs.writeFileSync(at("a.yaml"), "count: 1");
    await watching(at("a.yaml"), options, async (settings, seen) => {
      saveByRename(at("a.yaml"), "count: [");
      await until(() => settings.issues.length);
      assert.equal(settings.issues[0].source, at("a.yaml"));
      saveByRename(at("a.yaml"), "count: 2");
      await until(() => !settings.issues.length);
      assert.deepEqual(seen, [1, 2]);
    });
  }
});

testInFolder("a file that is read and at once deleted again is not missed", async (at) => {
  await watching(at("a.yaml"), {}, async (settings, seen) => {
    await sleep(QUIET_MS);
    fs.writeFileSync(at("a.yaml"), "count: 1");
    await settings.reload();
    fs.rmSync(at("a.yaml"));
    await until(() => seen.length === 2);
    assert.deepEqual(seen, [1, 0]);
  });
});

testInFolder("a listener that throws stops neither the others nor the watching", async (at) => {
  const child = start(["throw", at("a.yaml")]);
  for (const count of [1, 2]) {
    await until(() => child.said().length === count);
    saveByRename(at("a.yaml"), `count: ${count}`);
  }
  assert.deepEqual(await child.finish(/the listener's fault/), ["watching", 1, 2]);
});

testInFolder("a closed store follows its file no more", async (at) => {
  await watching(at("a.yaml"), {}, async (settings, seen) => {
    await settings.close();
    fs.writeFileSync(at("a.yaml"), "count: 1");
    await sleep(QUIET_MS);
    assert.deepEqual([seen, settings.value.count], [[], 0]);
  });
});

testInFolder("a process that has watched and written exits after close()", async (at) => {
  const child = start(["watch", at("later", "a.yaml")]);
  await until(() => child.said().length);
  fs.mkdirSync(at("later"));
  saveByRename(at("later", "a.yaml"), "count: 1\n");
  assert.deepEqual(await child.finish(), ["watching", 1]);
  assert.equal(textOf(at("later", "a.yaml")), "count: 1\nnote: seen\n");
});

// With inodes of 128 bytes, ext2 keeps whole seconds.
const COARSE_DISK = [
  "unshare",
  "--mount",
  "sh",
  "-ec",
  `image=$(mktemp); trap 'rm "$image"' EXIT; mkfs.ext2 -q -I 128 "$image" 1M >/dev/null 2>&1
  mount -o loop "$image" "$0"; "$@"`,
];

testInFolder("watching sees a save that changes neither size nor timestamp", async (at) => {
  const child = start(["resave", at("a.yaml")], { through: [...COARSE_DISK, at()] });
  assert.deepEqual(await child.finish(), [1, 2]);
}, needs(...COARSE_DISK, "/mnt"));
