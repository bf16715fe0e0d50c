// The recipes for a page, in happy-dom. `deno task check:react` has what needs a real browser.
// The libraries are imported inside the tests, since they need permissions.
import assert from "node:assert/strict";
import { test } from "node:test";
import { array, defineStruct, string } from "@defaulted/defaulted";
import { needsFiles } from "../support/mod.js";

let loads = 0;

/** Runs an example from its start, as a page that loads does. */
const load = (example) => import(new URL(`../../examples/${example}?${loads++}`, import.meta.url));

/** Runs `work` with the globals of a page, and with warnings and errors written to a list. */
async function inPage(work) {
  const { Window } = await import("happy-dom");
  const window = new Window({ url: "http://localhost/shop" });
  const { document, localStorage, location, history } = window;
  const globals = { window, document, localStorage, location, history };
  globals.IS_REACT_ACT_ENVIRONMENT = true;
  const before = Object.getOwnPropertyDescriptors(globalThis);
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  }
  const [{ warn, error }, logged] = [console, []];
  console.warn = console.error = (entry) => logged.push(entry);
  try {
    await work(window, logged);
  } finally {
    Object.assign(console, { warn, error });
    for (const name of Object.keys(globals)) {
      if (before[name]) Object.defineProperty(globalThis, name, before[name]);
      else delete globalThis[name];
    }
    await window.happyDOM.close();
  }
}

const testInPage = (name, work) => test(name, needsFiles, () => inPage(work));

async function htmlOf(Component, props) {
  const { createElement } = await import("react");
  const { renderToString } = await import("react-dom/server");
  return renderToString(createElement(Component, props));
}

/** Hydrates `html`, and gives `work` React's `act`. A mismatch is logged as an error. */
async function hydrated(Component, html, work) {
  const { act, createElement } = await import("react");
  const { hydrateRoot } = await import("react-dom/client");
  const main = document.body.appendChild(document.createElement("main"));
  main.innerHTML = html;
  const options = { onRecoverableError: console.error };
  const root = await act(() => hydrateRoot(main, createElement(Component), options));
  try {
    await work(act);
  } finally {
    await act(() => root.unmount());
    main.remove();
  }
}

/** Renders react.tsx with no page, and hydrates that in one whose storage has `stored`. */
async function inForm(stored, work) {
  const html = await htmlOf((await load("react.tsx")).PreferencesForm);
  assert.match(html, /value="14"/);
  await inPage(async (window, logged) => {
    if (stored) localStorage.setItem("prefs", stored);
    await hydrated((await load("react.tsx")).PreferencesForm, html, (act) => work(act, window));
    assert.deepEqual(logged, []);
  });
}

const controls = () => [...document.querySelectorAll("input, button")];
const shown = () => controls().slice(0, 3).map((x) => x.type === "checkbox" ? x.checked : x.value);
const alert = () => document.querySelector("[role=alert]").textContent;

test("react.tsx hydrates a server's HTML without a warning", needsFiles, async () => {
  for (
    const [stored, values, problem] of [
      [undefined, ["", "14", true], /^$/],
      ['{"name":"Ada","editor":{"fontSize":20,"wrap":false}}', ["Ada", "20", false], /^$/],
      ['{"name":"Ada","editor":{"fontSize":"big"}}', ["Ada", "14", true], /fontSize: expected/],
      ["{", ["", "14", true], /JSON/],
    ]
  ) {
    await inForm(stored, () => {
      assert.deepEqual(shown(), values);
      assert.match(alert(), problem);
    });
  }
});

test("react.tsx saves each control, and shows what another tab saves", needsFiles, async () => {
  await inForm(undefined, async (act, { Event: PageEvent, HTMLInputElement }) => {
    function enter(input, text) {
      // React ignores a value that is set through the input's own property.
      Reflect.set(HTMLInputElement.prototype, "value", text, input);
      input.dispatchEvent(new PageEvent("input", { bubbles: true }));
    }
    const [name, size, wrap, reset] = controls();
    await act(() => enter(name, "Ada"));
    await act(() => enter(size, "16"));
    await act(() => wrap.click());
    assert.deepEqual(shown(), ["Ada", "16", false]);
    assert.deepEqual(JSON.parse(localStorage.getItem("prefs")), {
      name: "Ada",
      editor: { fontSize: 16, wrap: false },
    });

    localStorage.setItem("prefs", '{"editor":{"fontSize":20}}');
    const event = Object.assign(new Event("storage"), { key: "prefs", storageArea: localStorage });
    await act(() => dispatchEvent(event));
    assert.deepEqual(shown(), ["", "20", true]);

    await act(() => reset.click());
    assert.deepEqual([shown(), localStorage.getItem("prefs")], [["", "14", true], null]);
  });
});

test("url_filters.tsx renders the query that a server is given", needsFiles, async () => {
  const { FilterBar } = await load("url_filters.tsx");
  assert.match(await htmlOf(FilterBar, { search: "?page=3" }), /Page <!-- -->3/);
  assert.match(await htmlOf(FilterBar), /Page <!-- -->1/);
});

/** Opens the page at `query`, with `useQuery` of a search. `work` gets the hook's latest result. */
async function inSearch(query, work) {
  const Search = defineStruct({ q: "", page: 1, tag: array(string()) });
  const { useQuery } = await load("url_filters.tsx");
  const hook = {};
  history.replaceState(null, "", query);
  await hydrated(() => void ([hook.value, hook.update] = useQuery(Search)), "", (act) => {
    return work(hook, act);
  });
}

testInPage("url_filters.tsx loses no parameter to a bad one", async () => {
  const bad = ["page=two", "page.x=1", "page=%E9", "tag.5=a", "term=caf%E9", "%FF", "=null", "={"];
  for (const pair of bad) {
    await inSearch(`?${pair}&q=caf%C3%A9&utm_source=mail#top`, async (hook, act) => {
      assert.deepEqual(hook.value, { q: "café", page: 1, tag: [] }, pair);
      await act(() => hook.update((value) => value.q = "50% \ufffd"));
      assert.equal(location.search, `?${pair}&q=50%25+%EF%BF%BD&utm_source=mail`);
      await act(() => hook.update((value) => Object.assign(value, { q: "", page: 2, tag: ["b"] })));
      assert.deepEqual(hook.value, { q: "", page: 2, tag: ["b"] }, pair);
      assert.equal(location.pathname + location.hash, "/shop#top");
    });
  }
});

testInPage("url_filters.tsx adds to the history once for each change", async () => {
  await inSearch("?q=a%20b", async (hook, act) => {
    const { length } = history;
    await act(() => hook.update((value) => value.page = 1));
    await act(() => {
      hook.update((value) => value.page++);
      hook.update((value) => value.page++);
    });
    assert.deepEqual([history.length, location.search], [length + 2, "?q=a+b&page=3"]);
    await act(() => hook.update((value) => Object.assign(value, { q: "", page: 1 })));
    assert.equal(location.href, "http://localhost/shop");
  });
});

/** The name is computed, since Deno 2.9 fails to find zustand in a file that also loads React. */
const zustand = (part) => import(`zustand/${part}`);

/** Has zustand's plain `persist` save a whole state, and returns the text. */
async function saveWithZustand(changes) {
  const { createStore } = await zustand("vanilla");
  const { persist } = await zustand("middleware");
  const state = () => ({ theme: "dark", editor: { fontSize: 14, wrap: true }, action() {} });
  createStore(persist(state, { name: "preferences" })).setState(changes);
  return localStorage.getItem("preferences");
}

const savedState = () => JSON.parse(localStorage.getItem("preferences")).state;

testInPage("zustand.ts loads what persist saved, and saves what differs", async (_, logged) => {
  await saveWithZustand({ theme: "light", editor: { fontSize: "big", wrap: true } });
  const { store } = await load("zustand.ts");
  assert.deepEqual(store.getState().editor, { fontSize: 14, wrap: true });
  assert.deepEqual(logged.map(({ path }) => path), [["editor", "fontSize"]]);
  store.getState().setFontSize(18);
  assert.deepEqual(savedState(), { theme: "light", editor: { fontSize: 18 } });
});

testInPage("zustand.ts saves every other change while one value is bad", async (_, logged) => {
  for (const bad of [NaN, Infinity, 1.5, "big", null, undefined, {}]) {
    await saveWithZustand({ theme: "dark", editor: { fontSize: 18, wrap: true } });
    const { store } = await load("zustand.ts");
    store.getState().setFontSize(bad);
    assert.deepEqual(savedState(), { editor: { fontSize: 18 } });
    assert.match(logged.pop().message, /editor\.fontSize/);

    store.setState({ theme: "light", editor: { fontSize: bad, wrap: false } });
    assert.deepEqual(savedState(), { theme: "light", editor: { fontSize: 18, wrap: false } });
    store.setState({ theme: "sepia", editor: { fontSize: 20, wrap: true } });
    assert.deepEqual(savedState(), { theme: "light", editor: { fontSize: 20 } });
    store.setState({ theme: "dark", editor: bad });
    assert.deepEqual(savedState(), { editor: { fontSize: 20 } });
  }
});

const moved = async () => (await load("from_zustand.ts")).prefs;

testInPage("from_zustand.ts moves the user's choices, once", async (_, logged) => {
  const old = await saveWithZustand({ theme: "light", editor: { fontSize: 18, wrap: true } });
  assert.match(old, /^{"state":{.*"wrap":true}},"version":0}$/);
  const prefs = await moved();
  assert.deepEqual(prefs.value, { theme: "light", editor: { fontSize: 18, wrap: true } });
  assert.equal(localStorage.getItem("prefs"), '{"theme":"light","editor":{"fontSize":18}}');

  prefs.update((value) => value.editor.fontSize = 20);
  assert.equal((await moved()).value.editor.fontSize, 20);
  prefs.reset();
  assert.deepEqual((await moved()).value, prefs.default);
  assert.deepEqual([localStorage.getItem("preferences"), logged], [old, []]);
});

testInPage("from_zustand.ts names what it cannot move, and leaves it there", async (_, logged) => {
  localStorage.setItem("preferences", "{");
  assert.equal((await moved()).value.theme, "dark");
  assert.deepEqual([logged.pop().name, localStorage.getItem("preferences")], ["SyntaxError", "{"]);

  const old = await saveWithZustand({ editor: { fontSize: NaN, wrap: false }, sidebar: "left" });
  await moved();
  assert.equal(localStorage.getItem("prefs"), '{"editor":{"wrap":false}}');
  assert.deepEqual(logged.map(({ path }) => path.join(".")).sort(), ["editor.fontSize", "sidebar"]);
  assert.equal(localStorage.getItem("preferences"), old);
});

testInPage("from_zustand.ts shows the old state while the storage is full", async (window) => {
  await saveWithZustand({ theme: "light" });
  const storage = window.localStorage;
  // There is room for the short mark, and not for the state.
  globalThis.localStorage = {
    getItem: (key) => storage.getItem(key),
    removeItem: (key) => storage.removeItem(key),
    setItem(key, text) {
      if (text.length > 5) throw new DOMException("It is full", "QuotaExceededError");
      storage.setItem(key, text);
    },
  };
  assert.equal((await moved()).value.theme, "light");
  globalThis.localStorage = storage;
  await moved();
  assert.equal(storage.getItem("prefs"), '{"theme":"light"}');
});
