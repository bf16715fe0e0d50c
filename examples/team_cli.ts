// A CLI called ship, whose settings come from the machine, the user, the project and a policy server.
// The project's file is checked in, so it may say `token: ${SHIP_TOKEN}`, but never hold a token.
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { array, defineStruct, field, overridesOf, redact, string } from "@defaulted/defaulted";
import { fromAssignments } from "@defaulted/defaulted/serde-env";
import { customLayer, openSettings } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const Config = defineStruct({
  registry: { url: "https://registry.example.com", token: field("", { secret: true }) },
  ignore: array(string()),
  retries: 2,
  telemetry: true,
});

const USAGE = `Usage: ship config list
       ship config set KEY VALUE [--project]`;

const { SHIP_SYSTEM_CONFIG, SHIP_POLICY_URL, XDG_CONFIG_HOME } = process.env;
const FILES = {
  system: SHIP_SYSTEM_CONFIG || "/etc/ship.yaml",
  user: join(XDG_CONFIG_HOME || join(homedir(), ".config"), "ship.yaml"),
  project: "ship.yaml",
};

function expand(text: string): string {
  return text.replace(/\$\{(\w+)\}/g, (_, name) => {
    const value = process.env[name];
    if (value === undefined) throw new Error(`the variable ${name} is not set`);
    return value;
  });
}

async function fetchPolicy(): Promise<unknown> {
  if (!SHIP_POLICY_URL) return undefined;
  const response = await fetch(SHIP_POLICY_URL, { signal: AbortSignal.timeout(5000) });
  if (!response.ok) throw new Error(`status ${response.status}`);
  return await response.json();
}

async function main(): Promise<void> {
  const { values: flags, positionals } = parseArgs({
    options: { project: { type: "boolean" } },
    allowPositionals: true,
  });
  const [group, command, key, text] = positionals;

  // Only the asynchronous store can wait for a server. If the policy cannot be read, opening fails.
  const settings = await openSettings(Config, {
    layers: {
      system: fileLayer(FILES.system, { expand, readOnly: true }),
      user: fileLayer(FILES.user, { expand }),
      project: fileLayer(FILES.project, { expand }),
      policy: customLayer({ source: "the policy", read: fetchPolicy }),
    },
  });

  if (group === "config" && command === "list") {
    // A higher layer's list replaces a lower one's, so add them up here.
    const lists = Object.values(settings.inspect("ignore").layers) as string[][];
    const ignore = [...new Set(lists.flat())];
    console.log(JSON.stringify(redact(Config, { ...settings.value, ignore })));
  } else if (group === "config" && command === "set" && positionals.length === 4) {
    const change = fromAssignments(overridesOf(Config), [`${key}=${text}`]);
    // The store never copies a secret between layers by itself, but `set` stores what it is given.
    const token = change.registry?.token;
    if (flags.project && token && !/^\$\{\w+\}$/.test(token)) {
      throw new Error("The project's file is shared. Name a variable there: '${SHIP_TOKEN}'");
    }
    await settings.set(change, flags.project ? "project" : "user");
  } else {
    throw new Error(USAGE);
  }
}

try {
  await main();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
