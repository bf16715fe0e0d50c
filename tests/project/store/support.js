// What the tests on real files share. They use only `node:` modules, so that `deno task
// check:store` can run them on Node and Bun too.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { DefaultedError } from "@defaulted/defaulted";
import { jsoncFormat } from "@defaulted/defaulted/serde-jsonc";
import { tomlFormat } from "@defaulted/defaulted/serde-toml";
import { yamlFormat } from "@defaulted/defaulted/serde-yaml";
import * as files from "@defaulted/defaulted/settings-file";
import { needsFiles } from "../../support/mod.js";
import { isSync, test } from "../../support/stores.js";

export { sleep };

export const isWindows = process.platform === "win32";

/** Test options for what needs modes, owners, signals, pipes or symbolic links. */
export const needsPosix = { skip: isWindows && "needs POSIX" };

export const modeOf = (path) => (statSync(path).mode & 0o7777).toString(8);

export const textOf = (path) => readFileSync(path, "utf8");

/** A test that gets an empty folder, and a function that gives paths inside it. */
export function testInFolder(name, work, options) {
  test(name, { ...options, skip: needsFiles.skip || options?.skip }, async () => {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), "defaulted-")));
    try {
      await work((...names) => join(folder, ...names));
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
}

/** Waits for something that has to happen soon. */
export async function until(isSo) {
  for (let waited = 0; !isSo(); waited += 10) {
    assert(waited < 20_000, `this never came true: ${isSo}`);
    await sleep(10);
  }
}

/** Asserts that `promise` fails with one issue, and that its message names `source` and `cause`. */
export async function assertFails(promise, source, cause) {
  const error = await promise.then(() => assert.fail("expected an error"), (error) => error);
  assert(error instanceof DefaultedError, error.stack);
  assert.deepEqual(error.issues.map((issue) => issue.source), [source]);
  assert(error.message.includes(source), error.message);
  assert.match(error.message, cause);
  return error;
}

const FORMATS = {
  yaml: yamlFormat,
  yml: yamlFormat,
  json: jsoncFormat,
  jsonc: jsoncFormat,
  toml: tomlFormat,
};

/** A file layer. For the synchronous store, it has the format object that its name stands for. */
export function fileLayer(path, options) {
  const layer = files.fileLayer(path, options);
  const format = FORMATS[options?.format ?? String(path).split(".").at(-1).toLowerCase()];
  return isSync() && format ? files.fileLayer(path, { ...options, format }) : layer;
}

/** Runs a step of a layer, as the store of the running test would. */
async function run(task) {
  const way = isSync() ? "now" : "later";
  for (let step = task.next();;) {
    if (step.done) return step.value;
    let answer;
    try {
      answer = way === "now" ? step.value.now() : await step.value.later();
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(answer);
  }
}

/** The inside of a file layer: a text that can be read and rewritten, without a store. */
export function textLayer(...args) {
  const layer = fileLayer(...args);
  const edited = (text) => text === undefined ? text : { text };
  return {
    source: layer.source,
    format: (type) => run(layer.format(type)),
    read: () => run(layer.read()),
    rewrite: (edit) => run(layer.rewrite((bytes) => edited(edit(bytes)))),
  };
}
