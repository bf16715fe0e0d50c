// What the tests on real files share. They use only `node:` modules, so that `deno task
// check:store` can run them on Node and Bun too.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { DefaultedError } from "@defaulted/defaulted";
import { needsFiles } from "../../support/mod.js";

export { sleep };

export const isWindows = process.platform === "win32";

/** Test options for what needs modes, owners, signals, pipes or symbolic links. */
export const needsPosix = { skip: isWindows && "needs POSIX" };

export const modeOf = (path) => (statSync(path).mode & 0o7777).toString(8);

export const textOf = (path) => readFileSync(path, "utf8");

/** A test that gets an empty folder, and a function that gives paths inside it. */
export function testInFolder(name, work, options) {
  test(name, { skip: needsFiles.skip || options?.skip }, async () => {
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
