// A server that has moved from convict, and has kept the names of its variables.
// Start it with DATABASE_URL set, and perhaps `--config FILE` or `--port N`.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import process from "node:process";
import { parseArgs, parseEnv } from "node:util";
import {
  defineEnum,
  defineStruct,
  field,
  type Infer,
  integer,
  overridesOf,
  redact,
} from "@defaulted/defaulted";
import { fromAssignments } from "@defaulted/defaulted/serde-env";
import { yamlFormat } from "@defaulted/defaulted/serde-yaml";
import { envLayer, openSettingsSync } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const Database = defineStruct({
  url: field("", { env: "DATABASE_URL", required: true, secret: true }),
  poolSize: field(integer(), { default: 4, env: "DB_POOL" }),
});

const Config = defineStruct({
  mode: field(defineEnum(["development", "production"], { default: "development" }), {
    env: "NODE_ENV",
  }),
  http: {
    host: field("127.0.0.1", { env: "BIND_ADDRESS" }),
    port: field(integer(), {
      default: 8080,
      env: ["PORT", "HTTP_PORT"],
      check: (port) => port < 0 || port > 65535 ? "must be from 0 to 65535" : undefined,
    }),
  },
  // A required key is only looked for in a section that is there, so require the section too.
  db: field(Database, { required: true }),
});

function readVariables(): Record<string, string | undefined> {
  const dotenv = existsSync(".env") ? parseEnv(readFileSync(".env", "utf8")) : {};
  const variables = { ...dotenv, ...process.env };
  // Docker and Kubernetes pass a secret as a file: DATABASE_URL_FILE=/run/secrets/db
  const secretFile = variables.DATABASE_URL_FILE;
  if (secretFile) variables.DATABASE_URL = readFileSync(secretFile, "utf8").trimEnd();
  // An empty variable sets a string to "", which would pass for the required URL.
  return Object.fromEntries(Object.entries(variables).filter(([, text]) => text));
}

function loadConfig(): Infer<typeof Config> {
  const { values: flags } = parseArgs({
    options: { config: { type: "string" }, port: { type: "string" } },
  });
  return openSettingsSync(Config, {
    layers: {
      file: fileLayer(flags.config ?? "server.yaml", {
        format: yamlFormat,
        mustExist: flags.config !== undefined,
      }),
      env: envLayer(readVariables(), { deriveNames: false }),
      flags: fromAssignments(overridesOf(Config), flags.port ? [`http.port=${flags.port}`] : []),
    },
  }).value;
}

try {
  const config = loadConfig();
  console.log(JSON.stringify(redact(Config, config)));
  createServer((_, response) => response.end(config.mode))
    .listen(config.http.port, config.http.host, () => console.log("listening"));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
