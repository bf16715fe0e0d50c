// The synchronous store on real files, and what came with it: reset() and mustExist.
import assert from "node:assert/strict";
import fs from "node:fs";
import { defineStruct } from "@defaulted/defaulted";
import { jsoncFormat } from "@defaulted/defaulted/serde-jsonc";
import { yamlFormat } from "@defaulted/defaulted/serde-yaml";
import * as stores from "@defaulted/defaulted/settings";
import * as files from "@defaulted/defaulted/settings-file";
import { openSettings } from "../../support/stores.js";
import { start } from "./processes.js";
import {
  assertFails,
  fileLayer,
  isWindows,
  modeOf,
  needsPosix,
  testInFolder,
  textOf,
} from "./support.js";

const Config = defineStruct({ count: 0, note: "", editor: defineStruct({ size: 14 }) });
const open = (user, options) => openSettings(Config, { layers: { user }, ...options });
const ignoring = { onIssue() {} };

testInFolder("without a format object, the error shows the import to add", (at) => {
  for (const [name, format] of [["a.json", "jsonc"], ["a.yml", "yaml"], ["a.toml", "toml"]]) {
    const layers = { user: files.fileLayer(at(name)) };
    assert.throws(() => stores.openSettingsSync(Config, { layers, ...ignoring }), (error) => {
      const line = `import { ${format}Format } from "@defaulted/defaulted/serde-${format}"`;
      return error instanceof TypeError && error.message.includes(line);
    });
  }
  assert.throws(() => files.fileLayer(at("a"), { format: JSON }), /must be yamlFormat/);
});

testInFolder("a format object serves the asynchronous store, under any name", async (at) => {
  const layers = { user: files.fileLayer(at("rc"), { format: yamlFormat }) };
  await (await stores.openSettings(Config, { layers })).set("editor.size", 1);
  assert.equal(textOf(at("rc")), "editor:\n  size: 1\n");
});

testInFolder("a synchronous write takes over the lock of its own thread", async (at) => {
  const layers = { user: files.fileLayer(at("a.json"), { format: jsoncFormat }) };
  const now = stores.openSettingsSync(Config, { layers });
  const later = await stores.openSettings(Config, { layers });
  let locksMet = 0;
  for (let round = 0; round < 20; round++) {
    let isFirst = true;
    await later.update((value) => {
      value.count++;
      // This runs as soon as the asynchronous write waits for the disk.
      queueMicrotask(() => {
        if (!isFirst) return;
        isFirst = false;
        if (fs.existsSync(at("a.json.lock"))) locksMet++;
        now.update((value) => void value.count++);
      });
    });
  }
  assert.deepEqual([JSON.parse(textOf(at("a.json"))), locksMet], [{ count: 40 }, 20]);
  assert.deepEqual(fs.readdirSync(at()), ["a.json"]);
});

testInFolder("a write in an exit handler is stored, though another holds the lock", async (at) => {
  await start(["exit", at("a.yaml"), 7], { options: { isSync: true } }).finish();
  assert.equal(textOf(at("a.yaml")), "count: 7\n");
});

const RESETS = {
  "a.yaml": [
    "# Top\ncount: 1 # Why\neditor:\n  # Inside\n  size: 2\nx: 1\n",
    /^# Top\n# Why\n *# Inside\nx: 1\n$/,
  ],
  "a.toml": [
    "# Top\ncount = 1 # Why\nx = 1\n[editor]\n# Inside\nsize = 2\n",
    /^# Top\n# Why\nx = 1\n# Inside\n$/,
  ],
  "a.json": [
    '// Top\n{\n  "count": 1, // Why\n  "editor": {\n    // Inside\n    "size": 2\n  },\n  "x": 1\n}\n',
    /^\/\/ Top\n\{\n {2}\/\/ Why\n *\/\/ Inside\n {2}"x": 1\n\}\n$/,
  ],
};

for (const [name, [before, expected]] of Object.entries(RESETS)) {
  testInFolder(`reset() keeps the comments and unknown keys of ${name}`, async (at) => {
    fs.writeFileSync(at(name), before);
    await (await open(fileLayer(at(name)), ignoring)).reset();
    assert.match(textOf(at(name)), expected);
    assert.deepEqual(fs.readdirSync(at()), [name]);
  });

  testInFolder(
    `${name} full of NUL bytes is reset and written, and its bytes are kept`,
    async (at) => {
      const zeros = new Uint8Array(4096);
      fs.writeFileSync(at(name), zeros, { mode: 0o640 });
      const settings = await open(fileLayer(at(name)), ignoring);
      assert.deepEqual(settings.issues.map(({ kind }) => kind), ["syntax"]);
      await settings.reset();
      await settings.set("note", "é");
      assert.deepEqual([settings.issues, (await open(fileLayer(at(name)))).value.note], [[], "é"]);
      assert.match(textOf(at(name)), /note"? ?[:=] "?é/);
      assert.deepEqual(new Uint8Array(fs.readFileSync(at(name + ".broken"))), zeros);
      if (!isWindows) {
        assert.deepEqual([at(name), at(name + ".broken")].map(modeOf), ["640", "640"]);
      }

      fs.writeFileSync(at(name), zeros);
      await settings.reset();
      assert.deepEqual(fs.readdirSync(at()).sort(), [name, name + ".broken", name + ".broken.2"]);
    },
  );
}

testInFolder("reset() changes nothing if the broken file cannot be copied", async (at) => {
  // The lock's names fit in the 255 bytes of a name, and that of a second copy does not.
  const name = "a".repeat(242) + ".json";
  for (const file of [name, name + ".broken"]) fs.writeFileSync(at(file), "{oops");
  const settings = await open(fileLayer(at(name)), ignoring);
  await assertFails(settings.reset(), at(name), /the name is too long/);
  assert.deepEqual([textOf(at(name)), fs.readdirSync(at()).length], ["{oops", 2]);
}, needsPosix);

testInFolder("with mustExist, a missing file is a problem, and no write makes it", async (at) => {
  const layer = fileLayer(at("new", "a.yaml"), { mustExist: true });
  await assertFails(open(layer), at("new", "a.yaml"), /the file does not exist/);
  const settings = await open(layer, ignoring);
  assert.equal(settings.issues[0].kind, "io");
  await assertFails(settings.set("count", 1), at("new", "a.yaml"), /the file does not exist/);
  assert.deepEqual(fs.readdirSync(at()), []);

  fs.mkdirSync(at("new"));
  fs.writeFileSync(at("new", "a.yaml"), "");
  await settings.set("count", 1);
  assert.deepEqual([settings.issues, textOf(at("new", "a.yaml"))], [[], "count: 1\n"]);
});

testInFolder("maxLength counts the bytes of a new file", async (at) => {
  const settings = await open(fileLayer(at("a.yaml")), { maxLength: 20 });
  await assertFails(settings.set("note", "é".repeat(10)), at("a.yaml"), /longer than maxLength/);
});
