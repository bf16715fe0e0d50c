import assert from "node:assert/strict";
import { test } from "node:test";
import { runAsync, runSync } from "../../settings/_task.ts";
import * as system from "../../settings/file/_system.ts";

const patiently = (...args) => runAsync(system.patiently(...args));

/** A step that fails with each of these codes in turn, and then gives "done". */
function failingWith(...codes) {
  return () => {
    if (codes.length) throw { code: codes.shift() };
    return "done";
  };
}

test("on Windows, a step on a file that is in use is tried again, for a while", async () => {
  assert.equal(await patiently(failingWith("EPERM", "EBUSY", "EACCES"), true), "done");
  assert.equal(runSync(system.patiently(failingWith("EPERM", "EBUSY"), true)), "done");
  const endless = failingWith(...Array(99).fill("EPERM"));
  await assert.rejects(patiently(endless, true, 100), { code: "EPERM" });
});

test("any other failure is final, and so is every one on other systems", async () => {
  await assert.rejects(patiently(failingWith("ENOSPC"), true), { code: "ENOSPC" });
  await assert.rejects(patiently(failingWith("EPERM"), false), { code: "EPERM" });
});

test("on Windows, a file that a scanner holds for eight seconds is waited for", async () => {
  const released = performance.now() + 8000;
  const step = () => performance.now() < released ? failingWith("EBUSY")() : "done";
  assert.equal(await patiently(step, true), "done");
});
