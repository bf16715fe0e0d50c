// Writes by root, and by a process that its runtime restricts.
import assert from "node:assert/strict";
import fs from "node:fs";
import process from "node:process";
import { isRoot, start } from "./processes.js";
import { isWindows, modeOf, testInFolder, textLayer, textOf } from "./support.js";

const needsRoot = { skip: !isRoot && "needs root" };

function ownerOf(path) {
  const { uid, gid } = fs.statSync(path);
  return `${uid}:${gid}`;
}

testInFolder("what root makes in a user's folder is the user's", async (at) => {
  fs.chownSync(at(), 1234, 5678);
  await textLayer(at("config", "app", "a.yaml")).rewrite(() => "a");
  const owners = [];
  await textLayer(at("b.yaml")).rewrite(() => owners.push(ownerOf(at("b.yaml.lock"))) && "b");
  const made = [at("config"), at("config", "app"), at("config", "app", "a.yaml"), at("b.yaml")];
  assert.deepEqual([...owners, ...made.map(ownerOf)], Array(5).fill("1234:5678"));
  assert.deepEqual(made.map(modeOf), ["700", "700", "600", "600"]);
}, needsRoot);

testInFolder(
  "root gives away nothing that was there, nor a file in a public folder",
  async (at) => {
    fs.mkdirSync(at("roots"));
    fs.writeFileSync(at("a.yaml"), "");
    fs.chownSync(at(), 1234, 5678);
    const own = ownerOf(at("roots"));
    for (const path of [at("a.yaml"), at("roots", "a.yaml")]) {
      await textLayer(path).rewrite(() => "a");
    }
    fs.chmodSync(at(), 0o777);
    await textLayer(at("b.yaml")).rewrite(() => "b");
    const paths = [at("a.yaml"), at("roots"), at("roots", "a.yaml"), at("b.yaml")];
    assert.deepEqual(paths.map(ownerOf), Array(4).fill(own));
  },
  needsRoot,
);

testInFolder("a new file behind a link goes to the owner of the link's target", async (at) => {
  fs.mkdirSync(at("roots"));
  fs.symlinkSync("roots/a.yaml", at("link.yaml"));
  fs.chownSync(at(), 1234, 5678);
  await textLayer(at("link.yaml")).rewrite(() => "a");
  assert.equal(fs.statSync(at("roots", "a.yaml")).uid, 0);
}, needsRoot);

const isNode = !process.versions.deno && !process.versions.bun;
const needsNode = { skip: !isNode && "needs Node" };

/** Node's flags for a process that may read the project's code, and read and write `path`. */
function allowing(path) {
  return [
    parseInt(process.versions.node) < 22 ? "--experimental-permission" : "--permission",
    "--no-warnings",
    `--allow-fs-read=${process.cwd()}`,
    `--allow-fs-read=${path}`,
    `--allow-fs-write=${path}`,
  ];
}

testInFolder("under Node's permission model a write keeps the mode and owner", async (at) => {
  fs.writeFileSync(at("a.yaml"), "count: 1\n");
  fs.chmodSync(at("a.yaml"), 0o640);
  if (isRoot) fs.chownSync(at("a.yaml"), 1234, 5678);
  const owner = ownerOf(at("a.yaml"));
  await start(["count", at("a.yaml"), 2], { flags: allowing(at()) }).finish();
  assert.deepEqual([textOf(at("a.yaml")), ownerOf(at("a.yaml"))], ["count: 3\n", owner]);
  if (!isWindows) assert.equal(modeOf(at("a.yaml")), "640");
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
}, needsNode);

testInFolder("under Node's permission model a write makes its folders", async (at) => {
  const path = at("config", "app", "a.yaml");
  await start(["count", path, 2], { flags: allowing(at("config", "app", "*")) }).finish();
  assert.equal(textOf(path), "count: 2\n");
}, needsNode);

testInFolder("a process that may write the file alone needs inPlaceFallback", async (at) => {
  const path = at("a.yaml");
  fs.writeFileSync(path, "count: 5\n");
  const flags = isNode
    ? allowing(path)
    : ["run", "-q", "--no-prompt", `--allow-read=${path}`, `--allow-write=${path}`];
  assert.match((await start(["reload", path], { flags }).finish())[1], /inPlaceFallback/);
  await start(["count", path, 1], { flags, options: { inPlaceFallback: true } }).finish();
  assert.equal(textOf(path), "count: 6\n");
}, { skip: process.versions.bun && "needs a runtime with permissions" });
