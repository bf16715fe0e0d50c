// A file as the store sees it: a text that can be read, rewritten and watched.
import assert from "node:assert/strict";
import fs from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { defineStruct } from "@defaulted/defaulted";
import { needsFiles } from "../../support/mod.js";
import {
  assertFails,
  fileLayer,
  isWindows,
  modeOf,
  needsPosix,
  sleep,
  testInFolder,
  textLayer,
  textOf,
  until,
} from "./support.js";
import { asyncOnly, openSettings } from "../../support/stores.js";

const decode = (bytes) => new TextDecoder().decode(bytes);
const append = (layer, tail) => layer.rewrite((bytes) => decode(bytes) + tail);

/** Leaves what a writer does that is killed while it holds the lock of `path`. */
function leaveDraft(path, pid = 1) {
  fs.mkdirSync(path + ".lock", { recursive: true });
  fs.writeFileSync(`${path}.lock/${pid}_0.0_${crypto.randomUUID()}.tmp`, "half of a te");
}

test("the format is told by the extension in any letter case, or given", needsFiles, async () => {
  const nameOf = async (...given) => (await textLayer(...given).format(defineStruct({}))).name;
  assert.equal(await nameOf("a.yaml"), "YAML");
  assert.equal(await nameOf("a.YML"), "YAML");
  assert.equal(await nameOf("a.Json"), await nameOf("a.jsonc"));
  assert.equal(await nameOf("a.yaml.toml"), "TOML");
  assert.equal(await nameOf("a.json", { format: "yaml" }), "YAML");
  assert.equal(await nameOf(".apprc", { format: "toml" }), "TOML");
});

test("fileLayer() refuses what is no path, and a format it cannot tell", needsFiles, () => {
  const refuses = (message, ...given) =>
    assert.throws(() => fileLayer(...given), { name: "TypeError", message });
  refuses(/extension of .*a\.ini tells no format, so "format" must be one of "yaml"/, "a.ini");
  refuses(/"format" must be one of/, "a.json", { format: "constructor" });
  refuses(/expected a path or a file URL/, undefined);
  refuses(/expected a path or a file URL/, "");
  refuses(/only a shell expands the ~/, "~/a.json");
  refuses(/scheme/, new URL("data:,a.json"));
});

testInFolder("a file's source is its absolute path, however it was given", (at) => {
  const url = pathToFileURL(at("a b.json"));
  assert.equal(fileLayer(url).source, at("a b.json"));
  assert.equal(fileLayer(url.href).source, at("a b.json"));
  assert.equal(fileLayer("a.json").source, resolve("a.json"));
});

testInFolder("the first write makes private folders and a private file", async (at) => {
  const layer = textLayer(at("a", "b", "c.json"));
  assert.equal(await layer.read(), undefined);
  const seen = [];
  await layer.rewrite((text) => seen.push(text) && "{}");
  assert.deepEqual(seen, [new Uint8Array()]);
  assert.equal(decode(await layer.read()), "{}");
  const modes = [at("a"), at("a", "b"), layer.source].map(modeOf);
  if (!isWindows) assert.deepEqual(modes, ["700", "700", "600"]);
  assert.deepEqual(fs.readdirSync(at("a", "b")), ["c.json"]);
});

testInFolder("a write that changes nothing, or whose edit throws, touches nothing", async (at) => {
  fs.writeFileSync(at("a.json"), "{}");
  const before = fs.statSync(at("a.json"));
  const mine = Object.assign(new Error("mine"), { code: "ENOENT" });
  for (const layer of [textLayer(at("a.json")), textLayer(at("new", "a.json"))]) {
    await layer.rewrite(() => undefined);
    await layer.rewrite((bytes) => bytes.length ? decode(bytes) : undefined);
    const throwing = layer.rewrite(() => {
      throw mine;
    });
    await assert.rejects(throwing, (error) => error === mine);
  }
  const after = fs.statSync(at("a.json"));
  assert.deepEqual([after.ino, after.mtimeMs], [before.ino, before.mtimeMs]);
  assert.deepEqual(fs.readdirSync(at()), ["a.json"]);
});

testInFolder("a write keeps the file's mode and owner", async (at) => {
  fs.writeFileSync(at("a.yaml"), "");
  if (process.getuid() === 0) fs.chownSync(at("a.yaml"), 1234, 5678);
  for (const mode of ["666", "640"]) {
    fs.chmodSync(at("a.yaml"), mode);
    const before = fs.statSync(at("a.yaml"));
    await append(textLayer(at("a.yaml")), "#");
    const after = fs.statSync(at("a.yaml"));
    assert.notEqual(after.ino, before.ino);
    assert.deepEqual([modeOf(at("a.yaml")), after.uid, after.gid], [mode, before.uid, before.gid]);
  }
}, needsPosix);

testInFolder(
  "a write goes through symbolic links, also those that lead nowhere yet",
  async (at) => {
    fs.mkdirSync(at("deep", "er"), { recursive: true });
    fs.symlinkSync("deep/er", at("short"));
    fs.symlinkSync("../second.yaml", at("short", "first.yaml"));
    fs.symlinkSync("../short/../dotfiles/real.yaml", at("deep", "second.yaml"));
    const layer = textLayer(at("short", "first.yaml"));
    await append(layer, "a");
    await append(layer, "b");
    assert.equal(textOf(at("deep", "dotfiles", "real.yaml")), "ab");
    assert.equal(fs.readlinkSync(layer.source), "../second.yaml");
    assert(fs.lstatSync(at("deep", "second.yaml")).isSymbolicLink());
    assert.deepEqual(fs.readdirSync(at()).sort(), ["deep", "short"]);
  },
  needsPosix,
);

testInFolder("a write makes the folder that a symbolic link leads to", async (at) => {
  fs.symlinkSync(at("dotfiles", "app"), at("config"));
  await append(textLayer(at("config", "new", "a.yaml")), "a");
  assert.equal(textOf(at("dotfiles", "app", "new", "a.yaml")), "a");
}, needsPosix);

testInFolder("writers exclude each other, by whatever path they reach the file", async (at) => {
  fs.symlinkSync("real/a.yaml", at("link.yaml"));
  fs.mkdirSync(at("real"));
  fs.symlinkSync("real", at("alias"));
  const paths = [at("real", "a.yaml"), at("link.yaml"), at("alias", "a.yaml")];
  let edits = 0;
  const write = (path) => textLayer(path).rewrite((bytes) => ++edits && decode(bytes) + "x");
  await Promise.all(Array.from({ length: 30 }, (_, index) => write(paths[index % 3])));
  assert.deepEqual([textOf(paths[0]).length, edits], [30, 30]);
  assert.deepEqual(fs.readdirSync(at("real")), ["a.yaml"]);
}, needsPosix);

testInFolder("many waiters take over a dead writer's lock at once, and clean up", async (at) => {
  // The id of a dead process may be in use again, even by this one.
  for (const pid of [1, process.pid]) leaveDraft(at("a.yaml"), pid);
  await Promise.all(Array.from({ length: 20 }, () => append(textLayer(at("a.yaml")), "x")));
  assert.equal(textOf(at("a.yaml")).length, 20);
  assert.deepEqual(fs.readdirSync(at()), ["a.yaml"]);
});

testInFolder("what is not a writer's own is never deleted from the lock's folder", async (at) => {
  fs.mkdirSync(at("a.yaml.lock"));
  fs.writeFileSync(at("a.yaml.lock", "notes.tmp"), "mine");
  await append(textLayer(at("a.yaml")), "x");
  assert.deepEqual(fs.readdirSync(at("a.yaml.lock")), ["notes.tmp"]);
});

testInFolder(
  "a writer whose lock was taken from it stores nothing without a new one",
  async (at) => {
    let edits = 0;
    const writing = textLayer(at("a.yaml")).rewrite((bytes) => {
      if (!edits++) {
        fs.rmSync(at("a.yaml.lock"), { recursive: true });
        leaveDraft(at("a.yaml"));
      }
      return decode(bytes) + "mine";
    });
    await until(() => edits);
    const [draft] = fs.readdirSync(at("a.yaml.lock"));
    await sleep(200);
    assert(!fs.existsSync(at("a.yaml")));
    fs.renameSync(at("a.yaml.lock", draft), at("a.yaml"));
    fs.rmdirSync(at("a.yaml.lock"));
    await writing;
    assert.equal(textOf(at("a.yaml")), "half of a temine");
  },
  // The test plays the other writer, in this thread. slow.js stops a synchronous holder instead.
  asyncOnly,
);

testInFolder("what an editor saves in the middle of a write is kept", async (at) => {
  const layer = textLayer(at("a.yaml"));
  await layer.rewrite((bytes) => {
    if (!bytes.length) fs.writeFileSync(layer.source, "theirs ");
    return decode(bytes) + "mine";
  });
  assert.equal(textOf(layer.source), "theirs mine");
  const outrun = layer.rewrite(() => fs.appendFileSync(layer.source, ".") ?? "mine");
  await assertFails(outrun, layer.source, /another program keeps changing it/);
});

testInFolder("a path that cannot be a file gives an error with its cause", async (at) => {
  fs.mkdirSync(at("folder.json"));
  fs.symlinkSync("circle.json", at("circle.json"));
  const cases = [
    [at("folder.json"), /it is a folder, not a file/, "EISDIR"],
    [at("circle.json"), /symbolic links go round in a circle/, "ELOOP"],
    [at("a".repeat(300) + ".json"), /the name is too long/, "ENAMETOOLONG"],
  ];
  for (const [path, words, code] of cases) {
    const layer = textLayer(path);
    assert.equal((await assertFails(layer.read(), path, words)).cause.code, code);
    assert.equal((await assertFails(append(layer, "x"), path, words)).cause.code, code);
  }
  assert.deepEqual(fs.readdirSync(at()).sort(), ["circle.json", "folder.json"]);
}, needsPosix);

testInFolder("a path through a file is a missing file, which cannot be written", async (at) => {
  fs.writeFileSync(at("file"), "mine");
  const paths = [at("file", "a.json"), at("file", "app", "deep", "a.json")];
  if (!isWindows) {
    fs.symlinkSync("file/a.json", at("link.json"));
    paths.push(at("link.json"), "/dev/null/app/a.toml");
  }
  for (const path of paths) {
    const layer = textLayer(path);
    assert.equal(await layer.read(), undefined);
    await layer.rewrite(() => undefined);
    const error = await assertFails(
      append(layer, "x"),
      path,
      /a part of the path is a file, not a/,
    );
    assert.equal(error.cause.code, "ENOTDIR");
  }
  assert.equal(textOf(at("file")), "mine");
});

/** Watches `path` while `work` runs, which gets a list of what the file held at each call. */
async function watching(path, work) {
  const seen = [];
  const stop = fileLayer(path).watch(() => seen.push(fs.existsSync(path) && textOf(path)));
  try {
    await until(() => seen.length);
    await work(seen, stop);
  } finally {
    stop();
  }
}

testInFolder(
  "watching follows a link's target, and a link that is turned elsewhere",
  async (at) => {
    fs.symlinkSync("one/a.yaml", at("link.yaml"));
    await watching(at("link.yaml"), async (seen) => {
      fs.mkdirSync(at("one"));
      fs.writeFileSync(at("one", "a.yaml"), "1");
      await until(() => seen.length === 2);
      fs.writeFileSync(at("two.yaml"), "2");
      fs.symlinkSync("two.yaml", at("next"));
      fs.renameSync(at("next"), at("link.yaml"));
      await until(() => seen.length === 3);
      fs.writeFileSync(at("two.yaml"), "3");
      await until(() => seen.length === 4);
      assert.deepEqual(seen, [false, "1", "2", "3"]);
    });
  },
  needsPosix,
);

testInFolder("watching waits for a save in several steps to end", async (at) => {
  const path = at("a.yaml");
  fs.writeFileSync(path, "old");
  await watching(path, async (seen) => {
    fs.renameSync(path, path + "~");
    for (const part of ["", ..."new text"]) {
      await sleep(30);
      fs.appendFileSync(path, part);
    }
    await until(() => seen.length > 1);
    assert.deepEqual(seen, ["old", "new text"]);
  });
});

testInFolder("watching reports a file that never rests, and nothing once stopped", async (at) => {
  await watching(at("a.yaml"), async (seen, stop) => {
    await until(() => fs.appendFileSync(at("a.yaml"), "x") ?? seen.length > 1);
    stop();
    await sleep(400);
    assert.equal(seen.length, 2);
  });
});

testInFolder("a misspelt option is a TypeError, and does not leave the file writable", (at) => {
  for (const [slip, name] of [["readonly", "readOnly"], ["fromat", "format"]]) {
    assert.throws(() => fileLayer(at("a.yaml"), { [slip]: true }), {
      name: "TypeError",
      message: `Cannot make a file layer: unknown option "${slip}", did you mean "${name}"?`,
    });
  }
});

testInFolder("a write shows in value where a link makes one file two layers", async (at) => {
  fs.writeFileSync(at("a.yaml"), "count: 1\n");
  fs.symlinkSync(at("a.yaml"), at("b.yaml"));
  const layers = { user: fileLayer(at("a.yaml")), project: fileLayer(at("b.yaml")) };
  const settings = await openSettings(defineStruct({ count: 0 }), { layers });
  await settings.set({ count: 2 }, "user");
  assert.equal(settings.value.count, 2);
}, needsPosix);
