import assert from "node:assert/strict";
import { DefaultedError } from "@defaulted/defaulted";

/** The `DefaultedError` that `call` throws. */
export function errorOf(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof DefaultedError) return error;
    throw error;
  }
  assert.fail("expected a DefaultedError");
}

/** The lines of that error below its heading. */
export function problemsOf(call) {
  return errorOf(call).message.split("\n").slice(1).map((line) => line.trim());
}

/** Joins lines into the text of a file. */
export function lines(...all) {
  return all.map((line) => line + "\n").join("");
}

export function utf16(text, littleEndian) {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), littleEndian);
  return new Uint8Array(view.buffer);
}

function canGenerateCode() {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

/** Test options for what cannot run where code generation is forbidden, such as Ajv. */
export const needsCodeGeneration = { skip: !canGenerateCode() && "code generation is forbidden" };

/** Test options for what reads or writes files, which a bare `deno test` does not permit. */
export const needsFiles = {
  skip:
    ["read", "write", "env", "run"].some((name) =>
      globalThis.Deno && Deno.permissions.querySync({ name }).state !== "granted"
    ) && "needs permissions",
};
