// The recipes for programs that have their own variables, secrets and layers.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { lines } from "../support/mod.js";
import { testInFolder, textOf } from "./store/support.js";

const OWN_VARIABLES = /^(NODE_ENV|BIND_ADDRESS|(HTTP_)?PORT|DATABASE_URL.*|DB_POOL|SHIP_.*)$/i;

/** Runs an example to its end. A server is stopped when it says that it is listening. */
async function run(example, args, cwd, variables) {
  const path = fileURLToPath(new URL(`../../examples/${example}`, import.meta.url));
  const inherited = Object.entries(process.env).filter(([name]) => !OWN_VARIABLES.test(name));
  const env = { ...Object.fromEntries(inherited), NO_COLOR: "1", ...variables };
  const child = spawn(process.execPath, ["run", "-qA", path, ...args], { cwd, env });
  let [out, err] = ["", ""];
  child.stdout.on("data", (data) => (out += data).endsWith("listening\n") && child.kill());
  child.stderr.on("data", (data) => err += data);
  const [code] = await once(child, "close");
  return { code, out, err };
}

const serve = (at, args, variables) => run("server.ts", args, at(), variables);

testInFolder("server.ts merges its layers in order, and logs no secret", async (at) => {
  writeFileSync(at("prod.yaml"), "mode: production\nhttp: { port: 1 }\ndb: { poolSize: 5 }\n");
  writeFileSync(at(".env"), "DATABASE_URL=pg://me:hunter2@db\nDB_POOL=6\nHTTP_PORT=2\n");
  const { out, err } = await serve(at, ["--config", "prod.yaml", "--port", "0"], { DB_POOL: "7" });
  const config = {
    mode: "production",
    http: { host: "127.0.0.1", port: 0 },
    db: { url: "[secret]", poolSize: 7 },
  };
  assert.deepEqual([out, err], [lines(JSON.stringify(config), "listening"), ""]);
});

testInFolder("server.ts takes its secret from a _FILE variable, and needs one", async (at) => {
  writeFileSync(at("url"), "pg://me:hunter2@db\n");
  const started = await serve(at, [], { DATABASE_URL_FILE: at("url"), PORT: "0" });
  assert.match(started.out, /"url":"\[secret\]".*\nlistening\n$/);

  for (const variables of [{}, { DATABASE_URL: "" }]) {
    const { code, out, err } = await serve(at, [], { ...variables, PORT: "0" });
    assert.deepEqual([code, out], [1, ""]);
    assert.match(err, /\$\.db\.url: missing required key \(variable DATABASE_URL\)/);
  }
});

testInFolder("server.ts does not start with a missing --config file or a bad port", async (at) => {
  const variables = { DATABASE_URL: "pg://db", PORT: "0" };
  const missing = await serve(at, ["--config", "gone.yaml"], variables);
  assert.equal(missing.code, 1);
  assert.match(missing.err, /does not exist \(.*gone\.yaml\)/);
  const bad = await serve(at, [], { ...variables, PORT: "70000" });
  assert.equal(bad.code, 1);
  assert.match(bad.err, /\$\.http\.port: must be from 0 to 65535 \(variable PORT\)/);
});

const shipIn = (at) => (words, variables) =>
  run("team_cli.ts", ["config", ...words], at(), {
    SHIP_SYSTEM_CONFIG: at("system.yaml"),
    XDG_CONFIG_HOME: at("home"),
    ...variables,
  });

testInFolder("team_cli.ts expands variables, adds up a list and obeys the policy", async (at) => {
  const ship = shipIn(at);
  writeFileSync(at("system.yaml"), "ignore: [.git]\nretries: ${SHIP_RETRIES}\n");
  writeFileSync(at("ship.yaml"), "ignore: [dist, .git]\ntelemetry: true\n");
  let status = 200;
  const mock = createServer((_, response) => response.writeHead(status).end('{"telemetry":false}'));
  await once(mock.listen(0, "127.0.0.1"), "listening");
  try {
    const url = `http://127.0.0.1:${mock.address().port}`;
    const variables = { SHIP_RETRIES: "5", SHIP_POLICY_URL: url, NO_PROXY: "127.0.0.1" };
    assert.equal((await ship(["set", "ignore", "*.log"], variables)).err, "");
    assert.deepEqual(JSON.parse((await ship(["list"], variables)).out), {
      registry: { url: "https://registry.example.com", token: "[secret]" },
      ignore: [".git", "*.log", "dist"],
      retries: 5,
      telemetry: false,
    });
    assert.match((await ship(["list"])).err, /\$\.retries: .*SHIP_RETRIES is not set/);
    status = 500;
    assert.match((await ship(["list"], variables)).err, /the policy/);
  } finally {
    await new Promise((resolve) => mock.close(resolve));
  }
});

testInFolder("team_cli.ts cannot put a token in the project's file", async (at) => {
  const ship = shipIn(at);
  const variables = { SHIP_TOKEN: "hunter2" };
  for (const words of [["registry.token", "hunter2"], ["registry", '{"token":"hunter2"}']]) {
    assert.match((await ship(["set", ...words, "--project"])).err, /Name a variable/);
  }
  assert(!existsSync(at("ship.yaml")));

  await ship(["set", "registry.token", "hunter2"]);
  await ship(["set", "registry.token", "${SHIP_TOKEN}", "--project"], variables);
  await ship(["set", "registry.url", "https://example.org", "--project"], variables);
  assert.equal(textOf(at("home", "ship.yaml")), "registry:\n  token: hunter2\n");
  assert.equal(
    textOf(at("ship.yaml")),
    "registry:\n  token: ${SHIP_TOKEN}\n  url: https://example.org\n",
  );
});
