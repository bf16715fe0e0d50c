// Reduces a full settings file to its overrides, and lists what changed.
//   npm start                                 uses the example below
//   npm start -- DEFAULTS.yaml MINE.yaml      uses your files, from the project's folder
import { readFileSync } from "node:fs";
import process from "node:process";
import { changes, DefaultedError, fromDefaults, type Type } from "@defaulted/defaulted";
import { fromYaml, toYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";

const DEFAULTS = `
server: { host: localhost, port: 8080, tls: false }
log: { level: info, targets: [console] }
retries: 3
`;

const MINE = `
server: { host: localhost, port: 443, tls: true }
log: { level: info, targets: [console] }
retries: 0
`;

const SETTLE = 'start the file with "%YAML 1.1" and "---"';
const REASONS: Record<string, string> = {
  ENOENT: `no such file in ${process.cwd()}`,
  EISDIR: "it is a folder",
};

function quit(message: string): never {
  console.error(message);
  process.exit(1);
}

function load<T>(type: Type<T>, path: string | undefined, fallback: string): T {
  try {
    const input = path === undefined ? fallback : readFileSync(path);
    const value = fromYaml(type, input);
    if (toYaml(type, value) !== toYaml(type, fromYaml(type, input, { yamlVersion: "1.1" }))) {
      console.warn(`${path} is read as YAML 1.2, where yes and no are text. For 1.1, ${SETTLE}.`);
    }
    return value;
  } catch (error) {
    const reason = error instanceof DefaultedError
      ? error.message.split("\n")[1].trim().replace("set the yamlVersion option", SETTLE)
      : REASONS[Object(error).code] ?? Object(error).message;
    quit(`Cannot read ${path}: ${reason}`);
  }
}

const paths = process.argv.slice(2);
if (paths.length !== 0 && paths.length !== 2) quit("Usage: npm start -- DEFAULTS.yaml MINE.yaml");

const Settings = fromDefaults(load(yamlMapping(), paths[0], DEFAULTS));
const mine = load(Settings, paths[1], MINE);

// The list is written as comments, so the whole output is a file of overrides.
const show = (value: unknown): string =>
  typeof value === "number" ? String(value) : JSON.stringify(value) ?? "(not set)";
for (const change of changes(Settings, mine)) {
  const path = change.path.map((key) => /^[\w-]+$/.test(key) ? key : show(key)).join(".");
  console.log(`# ${path}: ${show(change.default)} -> ${show(change.value)}`);
}
process.stdout.write(toYaml(Settings, mine));
