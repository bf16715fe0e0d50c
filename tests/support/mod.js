import assert from "node:assert/strict";
import { DefaultedError } from "@defaulted/defaulted";

/** The values of `renameAll`. */
export const CASES = [
  "lowercase",
  "UPPERCASE",
  "PascalCase",
  "camelCase",
  "snake_case",
  "SCREAMING_SNAKE_CASE",
  "kebab-case",
  "SCREAMING-KEBAB-CASE",
];

/** The `DefaultedError` that `call` throws, if any. Any other error escapes. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    for (const { kind, message } of error.issues) assert(kind, `this has no kind: ${message}`);
    return error;
  }
}

/** The `DefaultedError` that `call` must throw. */
export function errorOf(call) {
  return refusal(call) ?? assert.fail("expected a DefaultedError");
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

/** Whether a permission is granted. Only Deno withholds any. */
export function isPermitted(name) {
  return !globalThis.Deno || Deno.permissions.querySync({ name }).state === "granted";
}

/** Test options for what reads or writes files, which a bare `deno test` does not permit. */
export const needsFiles = {
  skip: !["read", "write", "env", "run"].every(isPermitted) && "needs permissions",
};
