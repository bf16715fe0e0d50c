// Stands in for `node:test` in a browser, and posts the outcome to the page's server.
import { compile, defineStruct } from "@defaulted/defaulted";

const tests = [];

export function test(name, ...rest) {
  tests.push({ name, body: rest.at(-1), skip: rest[0].skip });
}

function post(outcome) {
  return fetch("/", { method: "POST", body: JSON.stringify(outcome) });
}

addEventListener("error", ({ message }) => post({ failures: [`while loading: ${message}`] }));

export async function report() {
  const type = defineStruct({ a: 1 });
  const outcome = { passed: 0, skipped: 0, failures: [], compiles: compile(type) !== type };
  for (const { name, body, skip } of tests) {
    try {
      if (!skip) await body();
      outcome[skip ? "skipped" : "passed"]++;
    } catch (error) {
      outcome.failures.push(`${name}: ${error} ${error?.cause ?? ""}`);
    }
  }
  await post(outcome);
}
