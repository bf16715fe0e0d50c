// The libraries are imported inside the tests, since they need permissions.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { lines, needsFiles } from "../support/mod.js";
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

/** Runs `work` with the globals of a page, and with `console.warn` writing to a list. */
async function inPage(work) {
  const { Window } = await import("happy-dom");
  const window = new Window();
  const globals = { window, document: window.document, localStorage: window.localStorage };
  const [warn, warnings] = [console.warn, []];
  const before = Object.getOwnPropertyDescriptors(globalThis);
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true });
  }
  console.warn = (warning) => warnings.push(warning);
  try {
    await work(window, warnings);
  } finally {
    console.warn = warn;
    for (const name of Object.keys(globals)) {
      if (before[name]) Object.defineProperty(globalThis, name, before[name]);
      else delete globalThis[name];
    }
    await window.happyDOM.close();
  }
}

test("react.tsx saves what is clicked, and shows what another tab saves", needsFiles, async () => {
  await inPage(async ({ document, localStorage }) => {
    const { createElement } = await import("react");
    const { createRoot } = await import("react-dom/client");
    const { PreferencesForm, settings } = await import(urlOf("react.tsx"));
    const root = createRoot(document.body.appendChild(document.createElement("div")));
    const size = () => document.querySelector("form")?.style.fontSize;
    try {
      root.render(createElement(PreferencesForm));
      await until(() => size() === "14px");
      const [dark, larger, reset] = document.querySelectorAll("input, button");
      for (const control of [dark, larger, larger]) control.click();
      await until(() => size() === "16px" && dark.checked);
      assert.equal(localStorage.getItem("preferences"), '{"dark":true,"editor":{"fontSize":16}}');
      reset.click();
      await until(() => size() === "14px");
      assert.equal(localStorage.getItem("preferences"), '{"dark":true}');

      localStorage.setItem("preferences", '{"editor":{"fontSize":20}}');
      dispatchEvent(Object.assign(new Event("storage"), { key: "preferences" }));
      await until(() => size() === "20px" && !dark.checked);

      localStorage.setItem("preferences", "{");
      larger.click();
      await until(() => /^Cannot write preferences/.test(document.querySelector("p").textContent));
      assert.equal(size(), "20px");
    } finally {
      root.unmount();
      await settings.close();
      // React has some work left for its scheduler, which needs the page.
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  });
});

test("zustand.ts saves only what differs, and survives a bad entry", needsFiles, async () => {
  await inPage(async ({ localStorage }, warnings) => {
    const saved = () => JSON.parse(localStorage.getItem("preferences")).state;
    const { store } = await import(urlOf("zustand.ts"));
    assert(store.persist.hasHydrated());
    store.getState().setFontSize(18);
    assert.deepEqual(saved(), { editor: { fontSize: 18 } });

    // As plain persist writes it, with every default.
    const state = { theme: "light", editor: { fontSize: "big", wrap: true } };
    localStorage.setItem("preferences", JSON.stringify({ state, version: 0 }));
    await store.persist.rehydrate();
    assert.deepEqual(store.getState().editor, { fontSize: 14, wrap: true });
    assert.deepEqual(warnings.map(({ path }) => path), [["editor", "fontSize"]]);
    store.getState().setFontSize(14);
    assert.deepEqual(saved(), { theme: "light" });
  });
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
