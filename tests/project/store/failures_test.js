// Writes that the system refuses. Each limit is real, and holds for one child process.
import assert from "node:assert/strict";
import fs from "node:fs";
import { defineStruct } from "@defaulted/defaulted";
import { after, needs, OBEYING_MODES, start, WITH_OWN_MOUNTS } from "./processes.js";
import { assertFails, fileLayer, testInFolder, textOf } from "./support.js";
import { openSettings } from "../../support/stores.js";

const TEXT = "count: 7 # mine\n";
const ADVICE = "give fileLayer the option inPlaceFallback to overwrite the file instead";

/** The write must fail for this cause and change nothing. One that needs no change must succeed. */
async function assertRefused(path, through, code, cause) {
  assert.deepEqual(await start(["fail", path], { through }).finish(), [{
    name: "DefaultedError",
    message: `Cannot write ${path}: 1 problem\n  $: ${cause}`,
    source: path,
    code,
    value: { count: 7, note: "" },
    text: TEXT,
    names: ["a.yaml"],
  }]);
}

testInFolder("a disk that fills up during a write is an error, and nothing changes", async (at) => {
  const script = `mount -t tmpfs -o size=64k none "$0"; printf '${TEXT}' > "$0/a.yaml"`;
  const through = [...WITH_OWN_MOUNTS, ...after(script, at())];
  await assertRefused(at("a.yaml"), through, "ENOSPC", "the disk is full");
}, needs(...WITH_OWN_MOUNTS));

testInFolder("so is a disk with no room even for the lock", async (at) => {
  const script = `mount -t tmpfs -o nr_inodes=3 none "$0"; printf '${TEXT}' > "$0/a.yaml"`;
  const through = [...WITH_OWN_MOUNTS, ...after(script, at())];
  await assertRefused(at("a.yaml"), through, "ENOSPC", "the disk is full");
}, needs(...WITH_OWN_MOUNTS));

testInFolder("so is a read-only file system", async (at) => {
  fs.writeFileSync(at("a.yaml"), TEXT);
  const through = [...WITH_OWN_MOUNTS, ...after('mount --bind -o ro "$0" "$0"', at())];
  await assertRefused(at("a.yaml"), through, "EROFS", "the file system is read-only");
}, needs(...WITH_OWN_MOUNTS));

testInFolder("so is a read-only folder", async (at) => {
  fs.writeFileSync(at("a.yaml"), TEXT);
  fs.chmodSync(at(), 0o500);
  const cause = "permission is denied: its folder is read-only; " + ADVICE;
  await assertRefused(at("a.yaml"), OBEYING_MODES, "EACCES", cause)
    .finally(() => fs.chmodSync(at(), 0o700));
}, needs(...OBEYING_MODES));

testInFolder("so is a file that is mounted on its own", async (at) => {
  fs.writeFileSync(at("a.yaml"), TEXT);
  const through = [...WITH_OWN_MOUNTS, ...after('mount --bind "$0" "$0"', at("a.yaml"))];
  const cause = "the file is in use, or is mounted on its own; " + ADVICE;
  await assertRefused(at("a.yaml"), through, "EBUSY", cause);
}, needs(...WITH_OWN_MOUNTS));

testInFolder("so is a read-only file, though a rename could replace it", async (at) => {
  fs.writeFileSync(at("a.yaml"), TEXT, { mode: 0o400 });
  const cause = "permission is denied: the file is read-only";
  await assertRefused(at("a.yaml"), OBEYING_MODES, "EACCES", cause);
}, needs(...OBEYING_MODES));

testInFolder("a folder that cannot be made is named in the error", async (at) => {
  fs.chmodSync(at(), 0o500);
  const [{ message, value, names }] = await start(["fail", at("new", "a.yaml")], {
    through: OBEYING_MODES,
  }).finish();
  assert(message.endsWith(`denied: the folder ${at("new")} cannot be made`), message);
  assert.deepEqual([value, names], [{ count: 0, note: "" }, false]);
}, needs(...OBEYING_MODES));

const open = (path) => openSettings(defineStruct({ count: 0 }), { layers: { a: fileLayer(path) } });

testInFolder("a folder in the file's place is an error, and stays", async (at) => {
  fs.writeFileSync(at("a.yaml"), TEXT);
  const settings = await open(at("a.yaml"));
  const { value } = settings;
  fs.rmSync(at("a.yaml"));
  fs.mkdirSync(at("a.yaml"));
  for (const attempt of [() => settings.set({ count: 1 }), () => open(at("a.yaml"))]) {
    await assertFails(attempt(), at("a.yaml"), /it is a folder, not a file/);
  }
  assert.equal(settings.value, value);
  assert.deepEqual(fs.readdirSync(at(), { recursive: true }), ["a.yaml"]);
});

for (
  const [name, good, broken] of [
    ["a.yaml", TEXT, "# mine\ncount: [7\n"],
    ["a.json", '{"count": 7}', '// mine\n{"count": 7,, }'],
    ["a.toml", "count = 7", "# mine\ncount = 7 7"],
  ]
) {
  testInFolder(`an ${name} broken by hand is an error with its line, and stays`, async (at) => {
    fs.writeFileSync(at(name), good);
    const settings = await open(at(name));
    const { value } = settings;
    fs.writeFileSync(at(name), broken);
    for (const attempt of [() => settings.set({ count: 1 }), () => open(at(name))]) {
      await assertFails(attempt(), at(name), /line [23], column \d/);
    }
    assert.equal(settings.value, value);
    assert.deepEqual([textOf(at(name)), fs.readdirSync(at())], [broken, [name]]);
  });
}
