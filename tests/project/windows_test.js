import assert from "node:assert/strict";
import { test } from "node:test";
import { runAsync, runSync } from "../../settings/_task.ts";
import * as system from "../../settings/file/_system.ts";

const retryIfBusy = (...args) => runAsync(system.retryIfBusy(...args));

/** A step that fails with each of these codes in turn, and then gives "done". */
function failingWith(...codes) {
  return () => {
    if (codes.length) throw { code: codes.shift() };
    return "done";
  };
}

test("on Windows, a step on a file that is in use is tried again, for a while", async () => {
  assert.equal(await retryIfBusy(failingWith("EPERM", "EBUSY", "EACCES"), true), "done");
  assert.equal(runSync(system.retryIfBusy(failingWith("EPERM", "EBUSY"), true)), "done");
  const endless = failingWith(...Array(99).fill("EPERM"));
  await assert.rejects(retryIfBusy(endless, true, 100), { code: "EPERM" });
});

test("any other failure is final, and so is every one on other systems", async () => {
  await assert.rejects(retryIfBusy(failingWith("ENOSPC"), true), { code: "ENOSPC" });
  await assert.rejects(retryIfBusy(failingWith("EPERM"), false), { code: "EPERM" });
});

test("on Windows, a file that a scanner holds for eight seconds is waited for", async () => {
  const released = performance.now() + 8000;
  const step = () => performance.now() < released ? failingWith("EBUSY")() : "done";
  assert.equal(await retryIfBusy(step, true), "done");
});
