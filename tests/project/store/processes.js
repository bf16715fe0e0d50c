import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { basename, dirname } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { needsFiles } from "../../support/mod.js";
import { needsPosix } from "./support.js";
import { isSync } from "../../support/stores.js";

let started = 0;

/** Processes take turns among the executables that `RUNTIMES` lists as JSON, or use this one's. */
function nextRuntime() {
  const runtimes = JSON.parse(process.env.RUNTIMES ?? "null") ?? [process.execPath];
  return runtimes[started++ % runtimes.length];
}

export const isDeno = (runtime) => basename(runtime).startsWith("deno");

/** Deno gets no permission but to read and write the file's own folder. */
function flagsFor(runtime, folder) {
  if (!isDeno(runtime)) return [];
  return ["run", "-q", "--no-prompt", `--allow-read=${folder}`, `--allow-write=${folder}`];
}

/**
 * Starts program.js, or another `program`. `through` is a command that sets the stage and then runs its arguments.
 * `flags` are the runtime's, and `options` the file layer's, beside `isSync` for the store.
 */
export function start([command, path, argument = ""], how = {}) {
  const { through = [], env, options } = how;
  const runtime = nextRuntime();
  const program = fileURLToPath(new URL(how.program ?? "program.js", import.meta.url));
  const flags = how.flags ?? flagsFor(runtime, dirname(path));
  const [file, ...args] = [...through, runtime, ...flags, program, command, path];
  const child = spawn(file, [
    ...args,
    String(argument),
    JSON.stringify({ isSync: isSync(), ...options }),
  ], {
    env: { ...process.env, NO_COLOR: "1", ...env },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: 120_000,
    killSignal: "SIGKILL",
  });
  let [output, errors] = ["", ""];
  child.stdout.on("data", (data) => output += data);
  child.stderr.on("data", (data) => errors += data);
  const closed = new Promise((resolve) => child.on("close", resolve));
  const said = () => output.split("\n").slice(0, -1).map((line) => JSON.parse(line));
  return {
    runtime,
    pid: child.pid,
    said,
    signal: (name) => process.kill(child.pid, name),
    /** What it said, once it has ended by itself, with no complaint but this. */
    async finish(complaint = /^$/) {
      assert.equal(await closed, 0, errors);
      assert.match(errors, complaint);
      return said();
    },
    async kill() {
      child.kill("SIGKILL");
      await closed;
      assert.equal(errors, "");
      return said();
    },
  };
}

export const isRoot = !needsFiles.skip && process.getuid?.() === 0;

/** Root obeys modes only once it has given up its right not to. */
export const OBEYING_MODES = isRoot
  ? ["setpriv", "--bounding-set=-dac_override,-fowner,-chown", "--inh-caps=-dac_override"]
  : [];

export const WITH_OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"];

/** A command that runs `script`, in which `$0` is `folder`, and then its own arguments. */
export const after = (script, folder = "sh") => ["sh", "-ec", `${script}; exec "$@"`, folder];

/** Test options for what needs `command` to work here. */
export function needs(...command) {
  if (needsFiles.skip) return needsFiles;
  if (needsPosix.skip) return needsPosix;
  const [file, ...args] = [...command, "true"];
  return { skip: spawnSync(file, args).status !== 0 && `needs ${file}` };
}
