import assert from "node:assert/strict";
import fs from "node:fs";
import { defineStruct, optional, string } from "@defaulted/defaulted";
import { utf16 } from "../../support/mod.js";
import { start } from "./processes.js";
import { assertFails, fileLayer, testInFolder, textOf } from "./support.js";
import { openSettings } from "../../support/stores.js";

const Config = defineStruct({ name: optional(string()), editor: defineStruct({ size: 14 }) });
const open = (...given) => openSettings(Config, { layers: { user: fileLayer(...given) } });

const TEXTS = {
  "a.yaml": (name) => `# é\r\nname: ${name}\r\n`,
  "a.json": (name) => `// é\r\n{ "name": "${name}" }\r\n`,
  "a.toml": (name) => `# é\r\nname = "${name}"\r\n`,
};

const ENCODINGS = [
  (text) => new TextEncoder().encode(text),
  (text) => new TextEncoder().encode("\ufeff" + text),
  (text) => utf16("\ufeff" + text, true),
  (text) => utf16("\ufeff" + text, false),
];

for (const [name, textWith] of Object.entries(TEXTS)) {
  testInFolder(`${name} keeps its encoding, byte-order mark and line ends`, async (at) => {
    for (const encode of ENCODINGS) {
      fs.writeFileSync(at(name), encode(textWith("old")));
      await (await open(at(name))).set({ name: "żółw" });
      assert.deepEqual(new Uint8Array(fs.readFileSync(at(name))), encode(textWith("żółw")));
    }
  });

  testInFolder(`${name} is made by the first change, and can be emptied again`, async (at) => {
    const path = at("new", name);
    const settings = await open(path);
    await settings.unset("editor.size");
    await settings.update(() => {});
    assert.deepEqual(fs.readdirSync(at()), []);
    await settings.set({ editor: { size: 14 } });
    assert.equal((await open(path)).inspect("editor.size").source, path);
    await settings.unset("editor.size");
    assert.match(textOf(path), /^[{}\s]*$/);
  });
}

testInFolder("a file in an unknown encoding is never written", async (at) => {
  const settings = await open(at("a.yaml"));
  fs.writeFileSync(at("a.yaml"), "name: caf\xe9", "latin1");
  await assertFails(settings.set({ name: "b" }), at("a.yaml"), /not valid UTF-8/);
  assert.equal(fs.readFileSync(at("a.yaml"), "latin1"), "name: caf\xe9");
});

testInFolder("a read-only layer refuses a write", async (at) => {
  const settings = await open(at("a.yaml"), { readOnly: true });
  await assert.rejects(settings.set({ name: "b" }), /no layer is writable/);
});

testInFolder("two stores of one file in one process lose no update", async (at) => {
  const stores = [await open(at("new", "a.json")), await open(at("new", "a.json"))];
  const grow = (settings) => settings.update((value) => value.editor.size++);
  await Promise.all(Array.from({ length: 40 }, (_, index) => grow(stores[index % 2])));
  assert.equal((await open(at("new", "a.json"))).value.editor.size, 54);
});

testInFolder("a process makes the folders above its own too", async (at) => {
  assert.deepEqual(await start(["count", at("config", "app", "a.yaml"), 2]).finish(), [1, 2]);
});

// A request that is refused and caught would pass other tests, and be a prompt in a terminal.
testInFolder("Deno is asked for nothing but to read and write the file's folder", async (at) => {
  const env = { DENO_AUDIT_PERMISSIONS: at("audit") };
  const count = (name) => start(["count", at("new", name), 1], { env }).finish();
  const requests = [];
  const audit = () => requests.push(...textOf(at("audit")).trim().split("\n").map(JSON.parse));
  assert.deepEqual(await count("a.yaml"), [1]);
  audit();
  fs.symlinkSync("deeper/real.json", at("new", "link.json"));
  assert.deepEqual(await count("link.json"), [1]);
  audit();
  const isExpected = ({ permission, value }) =>
    ["read", "write"].includes(permission) && value.startsWith(at("new"));
  assert(requests.some(isExpected));
  assert.deepEqual(requests.filter((request) => !isExpected(request)), []);
}, { skip: !globalThis.Deno && "needs Deno" });
