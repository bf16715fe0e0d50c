// Runs the tests against the built package on other runtimes, and with code generation forbidden.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { DEV_PACKAGES, install, pack, portableTests } from "../_install.ts";
import { inScratch, ROOT, run } from "../_run.ts";

const NODE_TEST = ["--test", "--test-reporter=tap"];
const RUNS: [runtime: string, ...args: string[]][] = [
  ["node@20", ...NODE_TEST],
  ["node@latest", ...NODE_TEST],
  ["node@latest", "--disallow-code-generation-from-strings", ...NODE_TEST],
  ["bun@1.5.0", "test", "--timeout=120000"],
];

await inScratch((folder) => {
  install(folder, pack(folder), ...DEV_PACKAGES);
  cpSync(join(ROOT, "tests"), join(folder, "tests"), { recursive: true });
  for (const [runtime, ...args] of RUNS) {
    const [version] = /v?\d+\.\d+\.\d+/.exec(run(folder, "npx", "-y", runtime, "--version"))!;
    const output = run(folder, "npx", "-y", runtime, ...args, ...portableTests());
    const count = (word: string): number =>
      Number(
        new RegExp(`^# ${word}\\w* (\\d+)|^ *(\\d+) ${word}`, "m").exec(output)?.slice(1).join(
          "",
        ) ?? 0,
      );
    assert(count("pass") > 0, output);
    console.log(
      `ok ${runtime} (${version}) ${args[0]}: ${count("pass")} tests, ${count("skip")} skipped`,
    );
  }
});
