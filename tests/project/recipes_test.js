// The libraries are imported inside the tests, since they need permissions.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { lines } from "../support/mod.js";
import { testInFolder, textOf, until } from "./store/support.js";

const urlOf = (example) => new URL(`../../examples/${example}`, import.meta.url);
const commandFor = (example, ...args) => ["run", "-qA", fileURLToPath(urlOf(example)), ...args];

function run(example, args, { cwd, env } = {}) {
  const options = { cwd, env: { ...process.env, NO_COLOR: "1", ...env }, encoding: "utf8" };
  const result = spawnSync(process.execPath, commandFor(example, ...args), options);
  return { code: result.status, out: result.stdout, err: result.stderr };
}

const printing = (...all) => ({ code: 0, out: lines(...all), err: "" });

/** Runs `notes config` in a folder that is also the user's. */
const configIn = (at) => (words, env) =>
  run("cli.ts", ["config", ...words.split(" ")], {
    cwd: at(),
    env: { XDG_CONFIG_HOME: at(), ...env },
  });

testInFolder("cli.ts sets, gets, lists and unsets settings in their layers", (at) => {
  const [config, user] = [configIn(at), at("notes", "config.toml")];
  assert.deepEqual(config("get editor.fontSize"), printing("14"));
  assert.deepEqual(fs.readdirSync(at()), []);
  assert.deepEqual(config("set editor.fontSize 18"), printing());
  assert.deepEqual(config("set theme dark --project"), printing());
  assert.equal(textOf(user), "[editor]\nfontSize = 18\n");
  assert.deepEqual(
    config("list --show-origin", { NOTES_EDITOR_WRAP: "no" }),
    printing(
      `${at("notes.toml")}\ttheme=dark`,
      `${user}\teditor.fontSize=18`,
      "NOTES_EDITOR_WRAP\teditor.wrap=false",
    ),
  );
  assert.deepEqual(config("unset editor.fontSize"), printing());
  assert.deepEqual(
    config("list"),
    printing("theme=dark", "editor.fontSize=14", "editor.wrap=true"),
  );
  assert.equal(textOf(user), "");
});

testInFolder("cli.ts starts a file from a template, once, and keeps its comments", (at) => {
  const config = configIn(at);
  assert.deepEqual(config("init --project"), printing());
  const template = textOf(at("notes.toml"));
  assert.match(template, /# In points\.\n# fontSize = 14\n/);
  assert.deepEqual(config("set editor.wrap false --project"), printing());
  assert.match(config("init --project").err, /already exists/);
  assert.equal(textOf(at("notes.toml")).replace("wrap = false\n", "").trim(), template.trim());
  assert.deepEqual(config("get editor.wrap"), printing("false"));
});

testInFolder("cli.ts says what is wrong with a command, and can mend a bad entry", (at) => {
  const config = configIn(at);
  for (
    const [words, message] of [
      ["get them", /did you mean "theme"/],
      ["set editor.fontSize big", /editor\.fontSize: expected an integer/],
      ["set theme", /^Usage/],
    ]
  ) {
    const { code, out, err } = config(words);
    assert.deepEqual([code, out], [1, ""]);
    assert.match(err, message);
  }
  fs.writeFileSync(at("notes.toml"), "theme = 5 # mine\n");
  assert.match(config("set theme light --project").err, /notes\.toml: theme: expected/);
  assert.equal(textOf(at("notes.toml")), 'theme = "light" # mine\n');
});

testInFolder("app.ts reads an old file, warns of a typo, and follows its mending", async (at) => {
  const old = "colour: light\ntimeout: 5\ntelemetry: true\n";
  fs.writeFileSync(at("app.yaml"), old);
  const app = spawn(process.execPath, commandFor("app.ts", at("app.yaml")), { timeout: 60_000 });
  let [out, err] = ["", ""];
  app.stdout.on("data", (data) => out += data);
  app.stderr.on("data", (data) => err += data);
  const closed = once(app, "close");
  try {
    await until(() => out);
    assert.equal(textOf(at("app.yaml")), old);
    fs.writeFileSync(at("app.yaml"), old + "them: dark\n");
    await until(() => out.includes("warnings 1"));
    fs.writeFileSync(at("app.yaml"), old + "theme: dark\n");
    await until(() => out.includes("dark"));
  } finally {
    process.kill(app.pid, "SIGINT");
  }
  assert.deepEqual(await closed, [0, null]);
  assert.equal(err, `warning: ${at("app.yaml")}:4:them: unknown key, did you mean "theme"?\n`);
  assert.equal(
    out,
    lines(
      "theme light, timeout 5000 ms, warnings 0",
      "theme light, timeout 5000 ms, warnings 1",
      "theme dark, timeout 5000 ms, warnings 0",
    ),
  );
});

testInFolder("from_conf.ts keeps the user's choices, and lets new defaults arrive", async (at) => {
  const { default: Conf } = await import("conf");
  const conf = new Conf({
    cwd: at(),
    defaults: { theme: "dark", window: { width: 800, height: 600 } },
    projectVersion: "1.0.0",
    migrations: { "1.0.0": () => {} },
  });
  conf.set("window.height", 900);
  conf.set("theme", "sepia");
  const old = textOf(conf.path);
  assert.match(old, /"width": 800.*__internal__/s);

  const value = '{"theme":"dark","window":{"width":1024,"height":900}}';
  const first = run("from_conf.ts", [at()]);
  assert.deepEqual([first.code, first.out], [0, lines(value)]);
  assert.match(first.err, /^Not moved: theme: expected[^\n]*\n$/);
  assert.deepEqual(JSON.parse(textOf(at("settings.jsonc"))), { window: { height: 900 } });
  assert.equal(textOf(conf.path), old);

  conf.set("window.height", 500);
  assert.deepEqual(run("from_conf.ts", [at()]), printing(value));
});
