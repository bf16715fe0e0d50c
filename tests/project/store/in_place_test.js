// Files that cannot be replaced, with the option `inPlaceFallback`.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after, isRoot, needs, OBEYING_MODES, start, WITH_OWN_MOUNTS } from "./processes.js";
import { testInFolder, textLayer, textOf } from "./support.js";

const options = { inPlaceFallback: true };
const yaml = (count) => `count: ${count} # mine\n`;

/** A process counts in `a.yaml`, and the very same file holds the result. */
async function assertOverwritten(at, through) {
  // One text is shorter than the last, and one longer.
  for (const first of [-1, 9]) {
    fs.writeFileSync(at("a.yaml"), yaml(first));
    const { ino } = fs.statSync(at("a.yaml"));
    await start(["count", at("a.yaml"), 1], { through, options }).finish();
    assert.equal(textOf(at("a.yaml")), yaml(first + 1));
    assert.deepEqual([fs.statSync(at("a.yaml")).ino, fs.readdirSync(at())], [ino, ["a.yaml"]]);
  }
}

const mounting = (at) => [...WITH_OWN_MOUNTS, ...after('mount --bind "$0" "$0"', at("a.yaml"))];

testInFolder("a file that is mounted on its own is overwritten", async (at) => {
  await assertOverwritten(at, mounting(at));
}, needs(...WITH_OWN_MOUNTS));

testInFolder("writers of a mounted file still take the lock beside it", async (at) => {
  fs.writeFileSync(at("a.yaml"), yaml(0));
  const count = () => start(["count", at("a.yaml"), 20], { through: mounting(at), options });
  await Promise.all([count().finish(), count().finish()]);
  assert.equal(textOf(at("a.yaml")), yaml(40));
}, needs(...WITH_OWN_MOUNTS));

testInFolder("a file that is mounted into a read-only file system is overwritten", async (at) => {
  const script = `mount --bind "$0/a.yaml" "$0/a.yaml"; mount --rbind "$0" "$0"
    mount -o remount,bind,ro "$0"`;
  await assertOverwritten(at, [...WITH_OWN_MOUNTS, ...after(script, at())]);
}, needs(...WITH_OWN_MOUNTS));

testInFolder("a writable file in a read-only folder is overwritten", async (at) => {
  fs.writeFileSync(at("a.yaml"), "");
  fs.chmodSync(at(), 0o500);
  await assertOverwritten(at, OBEYING_MODES).finally(() => fs.chmodSync(at(), 0o700));
}, needs(...OBEYING_MODES));

testInFolder("another user's writable file in a sticky folder is overwritten", async (at) => {
  fs.writeFileSync(at("a.yaml"), "");
  fs.chmodSync(at("a.yaml"), 0o666);
  fs.chmodSync(at(), 0o777);
  for (const path of [at(), at("a.yaml")]) fs.chownSync(path, 1234, 1234);
  await assertOverwritten(at, [...after('chmod +t "$0"', at()), ...OBEYING_MODES]);
}, isRoot ? needs(...OBEYING_MODES) : { skip: "needs root" });

testInFolder("a file that can be replaced is never overwritten", async (at) => {
  fs.writeFileSync(at("a.yaml"), "old");
  fs.linkSync(at("a.yaml"), at("old.yaml"));
  await textLayer(at("a.yaml"), options).rewrite(() => "new");
  assert.deepEqual([textOf(at("a.yaml")), textOf(at("old.yaml"))], ["new", "old"]);
});

testInFolder("a read-only file or a missing one is refused with the option too", async (at) => {
  fs.writeFileSync(at("a.yaml"), yaml(7), { mode: 0o400 });
  fs.chmodSync(at(), 0o500);
  const fail = (name) => start(["fail", at(name)], { through: OBEYING_MODES, options }).finish();
  const [[readOnly], [missing]] = await Promise.all([fail("a.yaml"), fail("b.yaml")])
    .finally(() => fs.chmodSync(at(), 0o700));
  assert.match(readOnly.message, /the file is read-only$/);
  assert.match(missing.message, /its folder is read-only$/);
  assert.deepEqual([readOnly.text, missing.names], [yaml(7), ["a.yaml"]]);
}, needs(...OBEYING_MODES));

testInFolder("a disk that fills up during an overwrite leaves the old text", async (at) => {
  fs.mkdirSync(at("small"));
  fs.writeFileSync(at("a.yaml"), "");
  const script = `cd "$0"; mount -t tmpfs -o size=64k none small; printf '${yaml(7)}' > small/a
    mount --bind small/a a.yaml`;
  const through = [...WITH_OWN_MOUNTS, ...after(script, at())];
  const [{ code, text, value }] = await start(["fail", at("a.yaml")], { through, options })
    .finish();
  assert.deepEqual([code, text, value], ["ENOSPC", yaml(7), { count: 7, note: "" }]);
}, needs(...WITH_OWN_MOUNTS));
