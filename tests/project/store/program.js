// The other process in the tests: `program.js COMMAND FILE ARGUMENT OPTIONS`. It prints a line of
// JSON for each thing that it has done.
import { existsSync, readdirSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { defineStruct } from "@defaulted/defaulted";
import { jsoncFormat } from "@defaulted/defaulted/serde-jsonc";
import { tomlFormat } from "@defaulted/defaulted/serde-toml";
import { yamlFormat } from "@defaulted/defaulted/serde-yaml";
import { openSettings, openSettingsSync } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const [command, path, argument, given] = process.argv.slice(2);
const { isSync, ...options } = JSON.parse(given);
const say = (data) => writeSync(1, JSON.stringify(data) + "\n");

const FORMATS = { yaml: yamlFormat, json: jsoncFormat, toml: tomlFormat };
if (isSync) options.format = FORMATS[options.format ?? path.split(".").at(-1)];

const settings = await (isSync ? openSettingsSync : openSettings)(
  defineStruct({ count: 0, note: "" }),
  {
    layers: { user: fileLayer(path, options) },
    watch: ["watch", "throw", "resave"].includes(command),
  },
);

/** What `write` throws, or rejects with. */
async function failureOf(write) {
  try {
    await write();
  } catch (error) {
    return error;
  }
}

const COMMANDS = {
  async count() {
    for (let done = 0; done < Number(argument); done++) {
      let count;
      await settings.update((value) => {
        count = ++value.count;
      });
      say(count);
    }
  },

  /** Sets the count as the process ends, while an asynchronous write holds the lock. */
  async exit() {
    const other = await openSettings(defineStruct({ count: 0, note: "" }), {
      layers: { user: fileLayer(path, options) },
    });
    process.on("exit", () => settings.set("count", Number(argument)));
    await other.update((value) => {
      value.note = "too late";
      queueMicrotask(() => process.exit());
    });
  },

  /** Keeps the event loop busy under the lock, until the file `argument` is there. */
  async hold() {
    await settings.update((value) => {
      say("holding");
      while (!existsSync(argument)) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      }
      value.count++;
    });
  },

  /** Tries a large write, and tells how things stand after it. */
  async fail() {
    const error = await failureOf(() => settings.set({ note: "x".repeat(2 ** 21) }));
    await settings.unset("note");
    say({
      name: error?.name,
      message: error?.message,
      source: error?.issues?.[0].source,
      code: error?.cause?.code,
      value: settings.value,
      text: existsSync(path) && readFileSync(path, "utf8"),
      names: existsSync(dirname(path)) && readdirSync(dirname(path)),
    });
  },

  /** Tells the count after reading again, and what a write says. */
  async reload() {
    await settings.reload();
    say(settings.value.count);
    say((await failureOf(() => settings.set({ count: 1 })))?.issues[0].message);
  },

  /** Saves two texts of one size early in one second, and waits until each is seen. */
  async resave() {
    await sleep(1020 - Date.now() % 1000);
    for (const count of [1, 2]) {
      writeFileSync(path, `count: ${count}`);
      for (let waited = 0; settings.value.count !== count && waited < 20_000; waited += 10) {
        await sleep(10);
      }
      say(settings.value.count);
    }
  },

  /** Follows the file up to a change, writes to it, and closes. */
  async watch() {
    const changed = new Promise((resolve) => settings.subscribe(resolve));
    say("watching");
    await changed;
    say(settings.value.count);
    await settings.set({ note: "seen" });
  },

  /** Follows the file up to a count of 2, behind a listener that throws. */
  async throw() {
    settings.subscribe(() => {
      throw new Error("the listener's fault");
    });
    settings.subscribe(() => say(settings.value.count));
    say("watching");
    await new Promise((resolve) =>
      settings.subscribe(() => settings.value.count === 2 && resolve())
    );
  },
};

await COMMANDS[command]();
await settings.close();
