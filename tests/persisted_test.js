import assert from "node:assert/strict";
import { test } from "node:test";
import * as z from "zod";
import {
  array,
  date,
  defineEnum,
  defineStruct,
  field,
  integer,
  optional,
  record,
  string,
  withMigrations,
} from "@defaulted/defaulted";
import { persisted } from "@defaulted/defaulted/persisted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { openSettingsSync, storageLayer } from "@defaulted/defaulted/settings";
import { problemsOf } from "./support/mod.js";
import { loggedErrors, memoryStorage } from "./support/storage.js";

const Prefs = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  editor: { fontSize: field(integer(), { default: 14, alias: ["size"] }), wrap: true },
  panel: { width: 200 },
  tags: array(string()),
});

function open(text, type = Prefs) {
  const storage = memoryStorage(text);
  const seen = [];
  const prefs = persisted(type, "app", { storage, onIssue: (issue) => seen.push(issue) });
  return { storage, prefs, seen };
}

const fontSize = (size) => (value) => void (value.editor.fontSize = size);
const light = (value) => void (value.theme = "light");
const issuesOf = ({ issues }) => issues.map(({ kind, path }) => [kind, ...path].join(" "));

/** Runs `work` while `globalThis` has the properties that `descriptors` describe. */
function withGlobals(descriptors, work) {
  const old = Object.getOwnPropertyDescriptors(globalThis);
  for (const [name, descriptor] of Object.entries(descriptors)) {
    Object.defineProperty(globalThis, name, { ...descriptor, configurable: true });
  }
  try {
    work();
  } finally {
    for (const name of Object.keys(descriptors)) {
      if (old[name]) Object.defineProperty(globalThis, name, old[name]);
      else delete globalThis[name];
    }
  }
}

/** A real page's `document` cannot be replaced. */
const outsidePage = { skip: !!globalThis.document && "needs a runtime without a document" };

test("persisted() stores only what differs from the default", () => {
  const { storage, prefs } = open();
  assert.equal(storage.writes, 0);
  prefs.update(fontSize(18));
  assert.equal(storage.text, '{"editor":{"fontSize":18}}');
  assert.deepEqual(open(storage.text).prefs.value.editor, { fontSize: 18, wrap: true });
});

test("default is one frozen object, whatever is stored", () => {
  const { prefs } = open('{"theme":"light"}');
  const first = prefs.default;
  prefs.update(fontSize(18));
  assert.equal(prefs.default, first);
  assert.deepEqual(first, Prefs.default());
  assert([first, first.editor, first.tags].every(Object.isFrozen));
});

test("the members are synchronous, and work unbound", () => {
  const { storage, prefs } = open();
  const { update, reset, subscribe } = prefs;
  const seen = [];
  const stop = subscribe(() => seen.push([prefs.value.theme, storage.text]));
  assert.equal(update(light), undefined);
  assert.equal(reset(), undefined);
  stop();
  assert.deepEqual(seen, [["light", '{"theme":"light"}'], ["dark", undefined]]);
});

test("value is frozen, and a change reuses the parts that it left alone", () => {
  const Type = defineStruct({
    a: { n: 0 },
    b: { since: date(), list: array(defineStruct({ n: 0 })) },
  });
  const { prefs } = open('{"b":{"since":"2020-01-01T00:00:00.000Z","list":[{"n":1}]}}', Type);
  const before = prefs.value;
  prefs.update((value) => value.a.n++);
  assert.deepEqual([before.a.n, prefs.value.a.n], [0, 1]);
  assert.equal(prefs.value.b, before.b);
  prefs.update((value) => value.b.list.push({ n: 2 }));
  assert.equal(prefs.value.b.list[0], before.b.list[0]);
  assert([prefs.value, prefs.value.a, ...prefs.value.b.list].every(Object.isFrozen));
});

test("value shows a record's new key, also where both keys hold undefined", () => {
  const { prefs } = open('{"a":null}', record(optional(integer())));
  prefs.update((value) => {
    delete value.a;
    value.b = undefined;
  });
  assert.deepEqual(Object.keys(prefs.value), ["b"]);
});

test("value has none of the objects that an edit was given or has put in", () => {
  const { prefs } = open();
  const tags = ["a"];
  prefs.update((value) => value.tags = tags);
  tags.push("b");
  assert.deepEqual(prefs.value.tags, ["a"]);
});

test("issues name the key, keep their identity, and each reaches onIssue once", () => {
  const { prefs, seen } = open('{"theme":3}');
  const { issues } = prefs;
  prefs.update(fontSize(18));
  assert.equal(prefs.issues, issues);
  assert.deepEqual(seen, issues);
  assert.deepEqual(issues.map(({ source, path }) => [source, path]), [["app", ["theme"]]]);
  assert(Object.isFrozen(issues));
  prefs.update(light);
  assert.deepEqual(prefs.issues, []);
});

test("a listener is called once for each change of value or issues, until it is stopped", () => {
  const { storage, prefs } = open();
  let calls = 0;
  const listener = () => calls++;
  const stops = [prefs.subscribe(listener), prefs.subscribe(listener)];
  prefs.update(light);
  prefs.update(light);
  assert.equal(calls, 2);
  stops[0]();
  storage.text = '{"theme":"light","typo":1}';
  prefs.update(() => {});
  assert.equal(calls, 3);
  stops[1]();
  prefs.reset();
  assert.equal(calls, 3);
});

test("a listener may write again, and one that throws stops no other", async () => {
  const { storage, prefs } = open();
  const error = new Error("in a listener");
  const stops = [
    prefs.subscribe(() => assert.fail(error)),
    prefs.subscribe(() => prefs.update(fontSize(18))),
  ];
  assert.deepEqual(await loggedErrors(() => prefs.update(light)), [error, error]);
  stops.forEach((stop) => stop());
  assert.equal(storage.text, '{"theme":"light","editor":{"fontSize":18}}');
});

test("the storage is localStorage where there is a document", outsidePage, () => {
  const storage = memoryStorage();
  withGlobals({ document: { value: {} }, localStorage: { value: storage } }, () => {
    persisted(Prefs, "app").update(light);
  });
  assert.equal(storage.text, '{"theme":"light"}');
});

test(
  "without a document there is no storage, so a server's requests share none",
  outsidePage,
  () => {
    const storage = memoryStorage('{"panel":{"width":1}}');
    withGlobals({ localStorage: { value: storage } }, () => {
      const prefs = persisted(Prefs, "app");
      prefs.update(light);
      prefs.update(fontSize(18));
      assert.deepEqual([prefs.value.theme, prefs.value.panel.width, prefs.issues], [
        "light",
        200,
        [],
      ]);
      assert.deepEqual(persisted(Prefs, "app").value, Prefs.default());
    });
    assert.equal(storage.writes, 0);
  },
);

test("a page that is refused localStorage itself works, and has an issue", outsidePage, () => {
  const get = () => assert.fail(new DOMException("", "SecurityError"));
  withGlobals({ document: { value: {} }, localStorage: { get } }, () => {
    const prefs = persisted(Prefs, "app");
    prefs.update(light);
    assert.deepEqual([prefs.value.theme, issuesOf(prefs)], ["light", ["io"]]);
  });
});

test("nothing that is stored makes persisted() throw", () => {
  const deep = `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}`;
  for (const text of ["{", "null", "[1]", '"dark"', "7", "undefined", '{"__proto__":1}', deep]) {
    const { prefs } = open(text);
    assert.deepEqual([prefs.value, prefs.issues.length], [Prefs.default(), 1], text.slice(0, 20));
    prefs.update(light);
    assert.equal(prefs.value.theme, "light");
  }
});

test("a bad entry is an issue, and has its default", () => {
  const { prefs } = open(
    '{"theme":"light","editor":{"fontSize":"big","wrap":false},"tags":["a",1]}',
  );
  assert.deepEqual(prefs.value, {
    ...Prefs.default(),
    theme: "light",
    editor: { fontSize: 14, wrap: false },
    tags: ["a"],
  });
  assert.deepEqual(issuesOf(prefs), ["invalid editor fontSize", "invalid tags 1"]);
});

test("a missing required key is an issue, and has its default", () => {
  const Type = defineStruct({ user: { name: field("", { required: true }), age: 0 } });
  const { storage, prefs } = open('{"user":{"age":3}}', Type);
  assert.deepEqual([prefs.value.user, issuesOf(prefs)], [{ name: "", age: 3 }, [
    "missing user name",
  ]]);
  prefs.update((value) => value.user.name = "Ada");
  assert.deepEqual([storage.text, prefs.issues], ['{"user":{"age":3,"name":"Ada"}}', []]);
});

test("a missing required key whose schema refuses its blank blocks no other change", () => {
  const schema = z.object({ name: z.string().min(2), age: z.number().default(0) });
  const { storage, prefs } = open('{"age":2}', fromStandardSchema(schema, { validate: true }));
  prefs.update((value) => value.age++);
  assert.deepEqual([storage.text, issuesOf(prefs)], ['{"age":3}', ["missing name"]]);
  assert.match(problemsOf(() => prefs.update((value) => value.name = "A"))[0], /^\$\.name: /);
});

test("a bad entry inside a transform stays, and a transform's result is no unknown key", () => {
  const hold = (held) => ({ held });
  const schema = z.object({
    n: z.number().default(0),
    site: z.object({ url: z.url() }).transform(hold).nullable(),
    view: z.object({ a: z.number().default(0) }).and(z.object({})).transform(hold),
  });
  const text = (more) => `{"site":{"url":1},"view":{}${more}}`;
  const { storage, prefs } = open(text(""), fromStandardSchema(schema, { validate: true }));
  prefs.update((value) => value.n = 1);
  assert.equal(storage.text, text(',"n":1'));
});

for (
  const [state, errorName, refuses, message] of [
    [
      "blocked",
      "SecurityError",
      ["getItem", "setItem", "removeItem"],
      "the storage threw SecurityError",
    ],
    ["full", "QuotaExceededError", ["setItem"], "the storage is over its quota"],
  ]
) {
  test(`a ${state} storage is an issue, and the value still changes in memory`, () => {
    const { storage, prefs, seen } = open();
    Object.assign(storage, { errorName, refuses });
    prefs.update(light);
    prefs.update(fontSize(18));
    assert.deepEqual([prefs.value.theme, prefs.value.editor.fontSize], ["light", 18]);
    assert.deepEqual(prefs.issues, [{ source: "app", path: [], message }]);
    assert.deepEqual([issuesOf(prefs), seen.length, storage.text], [["io"], 1, undefined]);
  });

  test(`no later read undoes a change that a ${state} storage refused`, () => {
    const { storage, prefs } = open('{"editor":{"fontSize":16}}');
    Object.assign(storage, { errorName, refuses });
    prefs.update(fontSize(18));
    storage.refuses = [];
    storage.text = '{"theme":"light","editor":{"fontSize":20}}';
    prefs.subscribe(() => {})();
    assert.deepEqual([prefs.value.theme, prefs.value.editor.fontSize], ["light", 18]);
    assert.deepEqual(issuesOf(prefs), ["io"]);
  });

  test(`the next write that succeeds stores what a ${state} storage refused`, () => {
    const { storage, prefs } = open('{"panel":{"width":1}}');
    Object.assign(storage, { errorName, refuses });
    prefs.update(light);
    storage.refuses = [];
    prefs.update(fontSize(18));
    assert.equal(storage.text, '{"panel":{"width":1},"theme":"light","editor":{"fontSize":18}}');
    assert.deepEqual(prefs.issues, []);
  });
}

test("a refused change under cascade: false keeps its siblings beside another tab's change", () => {
  const at = field(defineStruct({ x: 0, y: 0 }), { default: { x: 5, y: 5 }, cascade: false });
  const { storage, prefs } = open(undefined, defineStruct({ n: 0, at }));
  storage.refuses = ["setItem"];
  prefs.update((value) => value.at.y = 6);
  Object.assign(storage, { refuses: [], text: '{"n":1}' });
  prefs.update(() => {});
  assert.equal(storage.text, '{"n":1,"at":{"x":5,"y":6}}');
});

test("an entry that cannot be read is not overwritten", () => {
  const storage = Object.assign(memoryStorage('{"theme":"light"}'), { refuses: ["getItem"] });
  const prefs = persisted(Prefs, "app", { storage });
  prefs.update(fontSize(18));
  assert.equal(storage.writes, 0);
  storage.refuses = [];
  prefs.update(() => {});
  assert.equal(storage.text, '{"theme":"light","editor":{"fontSize":18}}');
});

test("no later read undoes a reset that the storage refused", () => {
  const { storage, prefs } = open('{"theme":"light"}');
  storage.refuses = ["removeItem"];
  prefs.reset();
  storage.text = '{"theme":"light","panel":{"width":1}}';
  prefs.update(fontSize(18));
  assert.equal(storage.text, '{"editor":{"fontSize":18}}');
});

test("update() reads the entry again first, so another tab's changes stay", () => {
  const { storage, prefs } = open();
  storage.text = '{"editor":{"fontSize":20,"wrap":false}}';
  prefs.update((value) => value.editor.fontSize++);
  assert.equal(storage.text, '{"editor":{"fontSize":21,"wrap":false}}');
});

test("an update() that changes nothing writes nothing", () => {
  const { storage, prefs } = open('{ "theme": "light", "editor": { "size": 16 } }');
  prefs.update(light);
  assert.equal(storage.writes, 0);
});

test("update() removes the aliases of the keys that it changes, and no others", () => {
  const { storage, prefs } = open('{"editor":{"size":16}}');
  prefs.update((value) => value.editor.wrap = false);
  assert.equal(storage.text, '{"editor":{"size":16,"wrap":false}}');
  prefs.update(fontSize(18));
  assert.equal(storage.text, '{"editor":{"wrap":false,"fontSize":18}}');
});

test("update() removes the old keys of the keys that it changes, and no others", () => {
  const Type = withMigrations(Prefs, [
    { from: "colour", to: "theme" },
    { from: "font", to: "editor.fontSize" },
  ]);
  const { storage, prefs } = open('{"colour":"light","font":16}', Type);
  prefs.update(fontSize(18));
  assert.equal(storage.text, '{"colour":"light","editor":{"fontSize":18}}');
  prefs.update((value) => value.theme = "dark");
  assert.equal(storage.text, '{"editor":{"fontSize":18}}');
});

test("an old key goes with its optional section, also where it holds the default", () => {
  const Current = defineStruct({ proxy: optional(defineStruct({ port: 80 })) });
  const Type = withMigrations(Current, [{ from: "proxyPort", to: "proxy.port" }]);
  const { storage, prefs } = open('{"proxyPort":80}', Type);
  prefs.update((value) => delete value.proxy);
  assert.deepEqual([storage.text, prefs.value], [undefined, {}]);
});

for (
  const [what, entry] of Object.entries({
    "a pinned default": '"wrap":true',
    "an unknown key": '"later":[12345678901234567890,1.0,1e999]',
    "a bad entry": '"wrap":"yes"',
  })
) {
  test(`update() leaves ${what}, in structs at any depth`, () => {
    const Type = defineStruct({ wrap: true, a: { wrap: true, b: { wrap: true, n: 0 } } });
    const text = (more) => `{${entry},"a":{${entry},"b":{${entry}${more}}}}`;
    const { storage, prefs } = open(text(""), Type);
    prefs.update((value) => value.a.b.n = 1);
    assert.equal(storage.text, text(',"n":1'));
    prefs.update((value) => value.a.b.n = 0);
    assert.equal(storage.text, text(""));
  });
}

test("a list or a plain record is written whole if it changes, and else left as it is", () => {
  const Type = defineStruct({
    n: 0,
    list: array(defineStruct({ a: 0 })),
    sizes: record(integer()),
  });
  const { storage, prefs } = open('{"list":[{"a":0,"b":1}],"sizes":{"x":"bad","y":1}}', Type);
  prefs.update((value) => value.sizes.z = 2);
  assert.equal(storage.text, '{"list":[{"a":0,"b":1}],"sizes":{"y":1,"z":2}}');
  prefs.update((value) => value.list.push({ a: 1 }));
  assert.equal(storage.text, '{"list":[{},{"a":1}],"sizes":{"y":1,"z":2}}');
});

test("an edit that makes a bad value, or throws, changes nothing", () => {
  const { storage, prefs } = open('{"panel":{"width":1}}');
  const before = prefs.value;
  const after = (edit) => () => prefs.update((value) => (light(value), edit(value)));
  assert.match(problemsOf(after(fontSize(NaN)))[0], /^\$\.editor\.fontSize: expected an integer/);
  assert.deepEqual(problemsOf(after((value) => value.them = 1)), [
    '$.them: unknown key, did you mean "theme"?',
  ]);
  assert.throws(after(() => assert.fail(new RangeError())), RangeError);
  assert.equal(prefs.value, before);
  assert.equal(storage.writes, 0);
  prefs.update(fontSize(18));
  assert.equal(storage.text, '{"panel":{"width":1},"editor":{"fontSize":18}}');
});

test("a change of an ignore field is refused, and a stored one stays", () => {
  const Type = defineStruct({ n: 0, cache: field(0, { ignore: true }) });
  const { storage, prefs } = open('{"cache":5}', Type);
  assert.match(problemsOf(() => prefs.update((value) => value.cache = 1))[0], /never written/);
  prefs.update((value) => value.n = 1);
  assert.deepEqual([storage.text, prefs.value], ['{"cache":5,"n":1}', { n: 1, cache: 5 }]);
});

test("an edit that returns a new value or a promise, or that writes, is a TypeError", () => {
  const { storage, prefs } = open();
  for (
    const edit of [
      (value) => ({ ...value, theme: "light" }),
      (value) => Promise.resolve(light(value)),
      () => prefs.update(light),
      () => prefs.reset(),
    ]
  ) {
    assert.throws(() => prefs.update(edit), /^TypeError: Cannot update: change the argument/);
  }
  assert.equal(storage.writes, 0);
});

test("a call with no key, a primitive type or a misspelt option is a TypeError", () => {
  assert.throws(() => persisted(Prefs), /^TypeError: Cannot persist: write persisted\(/);
  assert.throws(() => persisted(string(), "app"), /^TypeError: Cannot persist: write persisted\(/);
  assert.throws(() => persisted(Prefs, "app", { storge: {} }), /did you mean "storage"/);
});

test("a key that goes back to its default is removed, then its section, then the entry", () => {
  const { storage, prefs } = open('{"theme":"light","editor":{"fontSize":18,"wrap":false}}');
  prefs.update(fontSize(14));
  assert.equal(storage.text, '{"theme":"light","editor":{"wrap":false}}');
  prefs.update((value) => value.editor.wrap = true);
  assert.equal(storage.text, '{"theme":"light"}');
  prefs.update((value) => value.theme = "dark");
  assert.equal(storage.entries.size, 0);
});

test("an empty section stays where it means something", () => {
  const Point = defineStruct({ x: 0 });
  const Type = defineStruct({
    maybe: optional(Point),
    whole: field(Point, { default: { x: 5 }, cascade: false }),
  });
  const { storage, prefs } = open('{"maybe":{"x":1},"whole":{"x":1}}', Type);
  prefs.update((value) => value.maybe.x = value.whole.x = 0);
  assert.equal(storage.text, '{"maybe":{},"whole":{}}');
  prefs.update((value) => Object.assign(value, { maybe: undefined, whole: { x: 5 } }));
  assert.equal(storage.text, undefined);
});

test("a change inside a section that its check refused brings back none of its keys", () => {
  const check = ({ min, max }) => min > max ? "is upside down" : undefined;
  const Type = defineStruct({ range: field(defineStruct({ min: 0, max: 9 }), { check }) });
  for (const max of [3, 20]) {
    const { storage, prefs } = open('{"later":1,"range":{"min":5,"max":1,"later":2}}', Type);
    prefs.update((value) => value.range.max = max);
    assert.equal(storage.text, `{"later":1,"range":{"max":${max},"later":2}}`);
  }
});

test("reset() removes the entry", () => {
  const { storage, prefs } = open('{"theme":"light","later":1}');
  prefs.reset();
  assert.deepEqual([storage.entries.size, prefs.value, prefs.issues], [0, Prefs.default(), []]);
});

test("a generated value is made once, and saved by the first write", () => {
  let made = 0;
  const Type = defineStruct({ n: 0, device: { id: field(0, { generate: () => ++made }) } });
  const { storage, prefs } = open(undefined, Type);
  storage.text = '{"n":1}';
  prefs.subscribe(() => {})();
  assert.deepEqual([prefs.value, storage.writes], [{ n: 1, device: { id: 1 } }, 0]);
  prefs.update((value) => value.n++);
  assert.equal(storage.text, '{"n":2,"device":{"id":1}}');
  prefs.reset();
  assert.deepEqual([prefs.value, prefs.default.device.id, made], [
    { n: 0, device: { id: 1 } },
    1,
    1,
  ]);
});

test("text that does not parse is saved under <key>.broken before it is first replaced", () => {
  const { storage, prefs } = open('{"theme": ');
  assert.deepEqual([issuesOf(prefs), storage.writes], [["syntax"], 0]);
  prefs.update(light);
  prefs.update(fontSize(18));
  storage.text = " [1]";
  prefs.reset();
  assert.deepEqual([...storage.entries], [["app.broken", '{"theme": '], ["app.broken.2", " [1]"]]);
  assert.deepEqual(prefs.issues, []);
});

test("text that the root's check refuses is saved as if it did not parse", () => {
  const check = ({ min, max }) => min > max ? "is upside down" : undefined;
  const { storage, prefs } = open('{"min":10}', field(defineStruct({ min: 0, max: 9 }), { check }));
  assert.deepEqual([prefs.value, issuesOf(prefs)], [{ min: 0, max: 9 }, ["invalid"]]);
  prefs.update((value) => value.max = 20);
  assert.deepEqual([...storage.entries], [["app", '{"max":20}'], ["app.broken", '{"min":10}']]);
});

test("text that does not parse stays if it cannot be saved", () => {
  const { storage, prefs } = open("{");
  storage.refuses = ["setItem"];
  prefs.reset();
  assert.deepEqual([[...storage.entries], issuesOf(prefs)], [[["app", "{"]], ["io", "syntax"]]);
});

test("the last good value stays when the text no longer parses", () => {
  const { storage, prefs } = open('{"theme":"light"}');
  storage.text = "{";
  prefs.update(fontSize(18));
  assert.equal(storage.text, '{"theme":"light","editor":{"fontSize":18}}');
});

test("it follows other tabs while it has a subscriber", () => {
  const { storage, prefs } = open();
  const page = new EventTarget();
  function storeInOtherTab(text) {
    storage.text = text;
    page.dispatchEvent(new Event("storage"));
  }
  withGlobals({
    addEventListener: { value: page.addEventListener.bind(page) },
    removeEventListener: { value: page.removeEventListener.bind(page) },
  }, () => {
    const seen = [];
    const stop = prefs.subscribe(() => seen.push(prefs.value.theme));
    storeInOtherTab('{"theme":"light"}');
    stop();
    storeInOtherTab("{}");
    assert.deepEqual([seen, prefs.value.theme], [["light"], "light"]);
  });
});

test("it follows other instances in its own tab while it has a subscriber", () => {
  const { storage, prefs } = open();
  const other = persisted(Prefs, "app", { storage });
  const seen = [];
  const stop = prefs.subscribe(() => seen.push(prefs.value.theme));
  other.update(light);
  stop();
  other.reset();
  assert.deepEqual([seen, prefs.value.theme], [["light"], "light"]);
});

test("it catches up when it gets its first subscriber", () => {
  const { storage, prefs } = open();
  storage.text = '{"theme":"light"}';
  assert.equal(prefs.value.theme, "dark");
  prefs.subscribe(() => {})();
  assert.equal(prefs.value.theme, "light");
});

test("it reads what storageLayer wrote, and the other way round", () => {
  const { storage, prefs } = open();
  prefs.update(fontSize(18));
  const store = openSettingsSync(Prefs, { layers: { user: storageLayer(storage, "app") } });
  assert.deepEqual(store.value, prefs.value);
  store.set("theme", "light");
  assert.deepEqual(open(storage.text).prefs.value, { ...prefs.value, theme: "light" });
});

test("a change that was not stored does not bring back an always key that another tab has reset", () => {
  const type = defineStruct({ version: field(1, { always: true }), wrap: true });
  const { storage, prefs } = open('{"version":2}', type);
  storage.refuses = ["setItem"];
  prefs.update((value) => void (value.wrap = false));
  storage.refuses = [];
  persisted(type, "app", { storage }).update((value) => void (value.version = 1));
  prefs.update(() => {});
  assert.deepEqual(JSON.parse(storage.text), { version: 1, wrap: false });
});
