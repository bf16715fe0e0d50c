// Runs the tests on real files and processes, the slow ones too, against the built package.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { promisify } from "node:util";
import { install, pack } from "../_install.ts";
import { unpack } from "../_releases.ts";
import { inScratch, ROOT, run } from "../_run.ts";

const TESTS = "./tests/project/store/";
const QUICK = readdirSync(join(ROOT, TESTS)).filter((name) => name.endsWith("_test.js"));

interface Suite {
  name: string;
  /** The test runner's command. */
  runner: string[];
  files: string[];
  /** The executables of the processes that the tests start, if not the runner's. */
  runtimes?: string[];
}

async function check(folder: string, { name, runner, files, runtimes }: Suite): Promise<void> {
  const [command, ...args] = [...runner, ...files.map((file) => TESTS + file)];
  const env = { ...process.env, NO_COLOR: "1", RUNTIMES: JSON.stringify(runtimes ?? null) };
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd: folder, env })
    .catch(({ stdout, stderr }) => assert.fail(`${name} failed:\n${stdout}${stderr}`));
  const output = stdout + stderr;
  const count = (words: string): number =>
    Number(new RegExp(`(?<=# (${words})\\w* )\\d+|\\d+(?= (${words}))`).exec(output)?.[0] ?? 0);
  const measured = /Measured: (.*)/.exec(output)?.[1];
  assert(count("pass") > 0 && (measured || !files.includes("slow.js")), output);
  const counts = `${count("pass")} tests, ${count("skip|ignored")} skipped`;
  console.log(`ok ${name}: ${counts}${measured ? "; " + measured : ""}`);
}

/** Builds 0.2.0 in `folder`. Returns how to install it as "released", if this clone has it. */
function packRelease(folder: string): string[] {
  if (!unpack("0.2.0", folder)) return [];
  run(folder, "npm", "pack");
  return [`released@file:${join(folder, "defaulted-defaulted-0.2.0.tgz")}`];
}

await inScratch(async (folder) => {
  const released = packRelease(join(folder, "0.2.0"));
  install(folder, pack(folder), ...released);
  cpSync(join(ROOT, "tests"), join(folder, "tests"), { recursive: true });
  const executableOf = (runtime: string): string =>
    run(folder, "npx", "-y", runtime, "-e", "console.log(process.execPath)").split("\n")[0];
  const [node, bun, deno] = [executableOf("node@20"), executableOf("bun@1.5.0"), Deno.execPath()];
  const newestNode = executableOf("node@latest");
  const onNode = [node, "--test", "--test-reporter=tap"];
  const files = [...QUICK, "slow.js"];
  const suites: Suite[] = [
    { name: "Node 20", runner: onNode, files },
    // Its permission model forbids more calls than that of Node 20.
    { name: "the newest Node", runner: onNode.with(0, newestNode), files: ["permissions_test.js"] },
    { name: "Bun", runner: [bun, "test", "--timeout=300000"], files },
    { name: "Deno", runner: [deno, "test", "-A", "--no-check"], files },
    {
      name: "all three on one file",
      runner: onNode,
      files: ["slow.js"],
      runtimes: [node, deno, bun],
    },
  ];
  if (released.length) {
    suites.push({ name: "beside 0.2.0", runner: onNode, files: ["released.js"] });
  }
  for (const suite of suites) await check(folder, suite);
});
