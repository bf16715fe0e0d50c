// Cold starts on Node, against the built package. Each run is a fresh process, which times itself
// from its first import to its last line, so the start of Node is not counted.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEV_PACKAGES, install, pack } from "../_install.ts";
import { inScratch, run } from "../_run.ts";
import { printTable, showRatio, showTime } from "./_measure.ts";

const ROUNDS = 31;

interface Race {
  /** The peer's packages, which deno.json must list. */
  packages: string[];
  /** Files for the programs to read, by name. */
  files?: Record<string, string>;
  /** Each contender's program, the peer's first. It loads what it needs with `await import()`. */
  programs: Record<string, string>;
}

const importOf = (name: string): string => `await import("${name}");`;

const SETTINGS = JSON.stringify({ theme: "light", editor: { fontSize: 18 } }, null, 2);

const CONFIG = `const Config = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  editor: defineStruct({ fontSize: 14, wrap: true }),
});`;

const RACES: Race[] = [
  {
    packages: ["valibot"],
    programs: {
      "Import Valibot": importOf("valibot"),
      "Import the root": importOf("@defaulted/defaulted"),
    },
  },
  {
    packages: ["js-yaml"],
    programs: {
      "Import js-yaml": importOf("js-yaml"),
      "Import /serde-yaml": importOf("@defaulted/defaulted/serde-yaml"),
    },
  },
  {
    packages: ["conf"],
    // Each has a copy, since conf adds the defaults to its own in the round that is not timed.
    files: { "conf.json": SETTINGS, "ours.json": SETTINGS },
    programs: {
      "Read a setting with conf and a schema": `
        const { default: Conf } = await import("conf");
        const editor = {
          fontSize: { type: "number", default: 14 },
          wrap: { type: "boolean", default: true },
        };
        const schema = {
          theme: { enum: ["light", "dark"], default: "dark" },
          editor: { type: "object", properties: editor, default: {} },
        };
        const settings = new Conf({ cwd: process.cwd(), configName: "conf", schema });
        if (settings.get("editor.fontSize") !== 18) throw new Error("misread");`,
      "Read a setting with openSettingsSync": `
        const { defineEnum, defineStruct } = await import("@defaulted/defaulted");
        const { jsoncFormat } = await import("@defaulted/defaulted/serde-jsonc");
        const { openSettingsSync } = await import("@defaulted/defaulted/settings");
        const { fileLayer } = await import("@defaulted/defaulted/settings-file");
        ${CONFIG}
        const layers = { user: fileLayer("ours.json", { format: jsoncFormat }) };
        const settings = openSettingsSync(Config, { layers });
        if (settings.value.editor.fontSize !== 18) throw new Error("misread");`,
      "Read a setting with openSettings": `
        const { defineEnum, defineStruct } = await import("@defaulted/defaulted");
        const { openSettings } = await import("@defaulted/defaulted/settings");
        const { fileLayer } = await import("@defaulted/defaulted/settings-file");
        ${CONFIG}
        const settings = await openSettings(Config, { layers: { user: fileLayer("ours.json") } });
        if (settings.value.editor.fontSize !== 18) throw new Error("misread");`,
    },
  },
];

/** The median nanoseconds of each program. They take turns, after a round that warms the disk. */
function timeInTurns(folder: string, programs: string[]): number[] {
  const runs = programs.map((program, index) => {
    const file = `program${index}.mjs`;
    const timed = `const started = performance.now();\n{\n${program}\n}
      const elapsed = performance.now() - started;
      console.log(elapsed * 1e6);`;
    writeFileSync(join(folder, file), timed);
    run(folder, "node", file);
    return { file, times: [] as number[] };
  });
  for (let round = 0; round < ROUNDS; round++) {
    for (const { file, times } of runs) times.push(Number(run(folder, "node", file)));
  }
  return runs.map(({ times }) => times.sort((a, b) => a - b)[ROUNDS >> 1]);
}

await inScratch((folder) => {
  const peers = RACES.flatMap((race) => race.packages);
  const isPeer = (wanted: string): boolean => peers.some((name) => wanted.startsWith(name + "@"));
  install(folder, pack(folder), ...DEV_PACKAGES.filter(isPeer));
  console.log(`Node ${run(folder, "node", "--version").trim()}, medians of ${ROUNDS} processes`);
  printTable(
    ["Cold start", "Time", "Against the peer's time"],
    RACES.flatMap(({ files = {}, programs }) => {
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
      const times = timeInTurns(folder, Object.values(programs));
      return Object.keys(programs)
        .map((name, index) => [name, showTime(times[index]), showRatio(times[index] / times[0])]);
    }),
  );
});
