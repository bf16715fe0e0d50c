// The `config` command of a program called notes, in the manner of `git config`.
import { mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import {
  defineEnum,
  defineStruct,
  field,
  fields,
  integer,
  overridesOf,
} from "@defaulted/defaulted";
import { fromAssignments } from "@defaulted/defaulted/serde-env";
import { tomlFormat, tomlTemplate } from "@defaulted/defaulted/serde-toml";
import { envLayer, openSettingsSync } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const Config = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  editor: {
    fontSize: field(integer(), { default: 14, description: "In points." }),
    wrap: true,
  },
});

const FILES = {
  user: join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "notes", "config.toml"),
  project: "notes.toml",
};

const USAGE = `Usage: notes config get KEY
       notes config list [--show-origin]
       notes config set KEY VALUE [--project]
       notes config unset KEY [--project]
       notes config init [--project]`;

const show = (value: unknown): string => typeof value === "string" ? value : JSON.stringify(value);

function main(): void {
  const { values: flags, positionals: words } = parseArgs({
    options: { project: { type: "boolean" }, "show-origin": { type: "boolean" } },
    allowPositionals: true,
  });
  const [, , key, text] = words;
  const is = (command: string, count: number): boolean =>
    words[0] === "config" && words[1] === command && words.length === 2 + count;
  const layer = flags.project ? "project" : "user";

  const settings = openSettingsSync(Config, {
    layers: {
      user: fileLayer(FILES.user, { format: tomlFormat }),
      project: fileLayer(FILES.project, { format: tomlFormat }),
      env: envLayer(process.env, { prefix: "NOTES_" }),
    },
    // A bad entry is only a warning, so that `set` and `unset` can fix it.
    onIssue: ({ source, path, message }) =>
      console.warn(`${source}: ${path.join(".")}: ${message}`),
  });

  if (is("get", 1)) {
    console.log(show(settings.inspect(key).value));
  } else if (is("list", 0)) {
    for (const { written } of fields(Config).filter(({ kind }) => kind !== "struct")) {
      const { value, origin, source = origin } = settings.inspect(written);
      console.log(
        `${flags["show-origin"] ? source + "\t" : ""}${written.join(".")}=${show(value)}`,
      );
    }
  } else if (is("set", 2) && text) {
    // The text is read by the setting's type, so "18" is a number and "no" is false.
    settings.set(fromAssignments(overridesOf(Config), [`${key}=${text}`]), layer);
  } else if (is("unset", 1)) {
    settings.unset(key, layer);
  } else if (is("init", 0)) {
    mkdirSync(dirname(FILES[layer]), { recursive: true });
    writeFileSync(FILES[layer], tomlTemplate(Config), { flag: "wx", mode: 0o600 });
  } else {
    throw new Error(USAGE);
  }
}

try {
  main();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
