import assert from "node:assert/strict";
import { test } from "node:test";
import { patiently } from "../../settings/file/_windows.ts";

/** A step that fails with each of these codes in turn, and then gives "done". */
function failingWith(...codes) {
  return () => codes.length ? Promise.reject({ code: codes.shift() }) : Promise.resolve("done");
}

test("on Windows, a step on a file that is in use is tried again, for a while", async () => {
  assert.equal(await patiently(failingWith("EPERM", "EBUSY", "EACCES"), true), "done");
  await assert.rejects(patiently(failingWith(...Array(99).fill("EPERM")), true), { code: "EPERM" });
});

test("any other failure is final, and so is every one on other systems", async () => {
  await assert.rejects(patiently(failingWith("ENOSPC"), true), { code: "ENOSPC" });
  await assert.rejects(patiently(failingWith("EPERM"), false), { code: "EPERM" });
});
