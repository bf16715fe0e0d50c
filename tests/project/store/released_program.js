// The other process in released.js: program.js as 0.2.0 would run it, with the command `count`.
import { writeSync } from "node:fs";
import process from "node:process";
import { defineStruct } from "released";
import { openSettings } from "released/settings";
import { fileLayer } from "released/settings-file";

const [, path, times] = process.argv.slice(2);
const settings = await openSettings(defineStruct({ count: 0, note: "" }), {
  layers: { user: fileLayer(path) },
});
for (let done = 0; done < Number(times); done++) {
  let count;
  await settings.update((value) => {
    count = ++value.count;
  });
  writeSync(1, count + "\n");
}
