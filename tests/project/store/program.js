// The other process in the tests: `program.js COMMAND FILE ARGUMENT`. It prints a line of JSON for
// each thing that it has done.
import { existsSync, readdirSync, readFileSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import process from "node:process";
import { defineStruct } from "@defaulted/defaulted";
import { openSettings } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const [command, path, argument] = process.argv.slice(2);
const say = (data) => writeSync(1, JSON.stringify(data) + "\n");

const settings = await openSettings(defineStruct({ count: 0, note: "" }), {
  layers: { user: fileLayer(path) },
  watch: ["watch", "throw"].includes(command),
});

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
    const error = await settings.set({ note: "x".repeat(2 ** 21) }).catch((error) => error);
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
