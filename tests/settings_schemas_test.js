// The store with the types of schema libraries.
import assert from "node:assert/strict";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import * as z from "zod";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const toMs = (seconds) => seconds * 1000;
let serial = 0;
const nextId = () => `id-${serial++}`;

const zodKeys = {
  name: z.string().trim().default("app"),
  timeout: z.number().transform(toMs).prefault(5),
  server: z.object({
    host: z.string().default("h"),
    port: z.number().min(1, "is below 1").default(80),
  }).prefault({}),
  steps: z.array(z.object({ name: z.string().default("") })).default([]),
};

/** Each makes a schema with the same keys, and those that `more` has for its library. */
const LIBRARIES = {
  "a zod": (more) => z.object({ ...zodKeys, ...more?.zod }),
  "a transformed zod": (more) => LIBRARIES["a zod"](more).transform((value) => ({ ...value })),
  "a Valibot": (more) =>
    toStandardJsonSchema(v.object({
      name: v.optional(v.pipe(v.string(), v.trim()), "app"),
      timeout: v.optional(v.pipe(v.number(), v.transform(toMs)), 5),
      server: v.optional(
        v.object({
          host: v.optional(v.string(), "h"),
          port: v.optional(v.pipe(v.number(), v.minValue(1, "is below 1")), 80),
        }),
        {},
      ),
      steps: v.optional(v.array(v.object({ name: v.optional(v.string(), "") })), []),
      ...more?.valibot,
    })),
};

const dataIn = ({ text }) => JSON.parse(text);
const pathsOf = ({ issues }) => issues.map(({ path }) => path.join("."));
const onIssue = () => {};

for (const [library, schemaWith] of Object.entries(LIBRARIES)) {
  const typeWith = (more) => fromStandardSchema(schemaWith(more), { validate: true });
  const type = typeWith();

  test(`a store of ${library} schema sets, updates, inspects and unsets one key`, async () => {
    const below = { base: { server: { host: "b" } } };
    const { user, settings } = await opened(type, '{"timeout":2,"name":" a "}', { below });
    const { steps } = settings.value;
    await settings.set({ server: { port: 80 } });
    await settings.update((value) => void (value.server.host = "c"));
    assert.deepEqual(dataIn(user), { timeout: 2, name: " a ", server: { port: 80, host: "c" } });
    assert.deepEqual(settings.value, {
      name: "a",
      timeout: 2000,
      server: { host: "c", port: 80 },
      steps: [],
    });
    assert.equal(settings.value.steps, steps);
    const { value, default: initial, origin } = settings.inspect("timeout");
    assert.deepEqual([value, initial, origin], [2000, 5000, "user"]);
    assert.equal(settings.inspect("steps").origin, "default");
    await settings.unset("server.host");
    assert.equal(settings.inspect("server.host").origin, "base");
  });

  test(`a store of ${library} schema writes nothing that is refused`, async () => {
    const { user, settings } = await opened(type, '{"timeout":2}');
    await assert.rejects(settings.set({ server: { port: 0 } }), /server\.port: is below 1/);
    await assert.rejects(settings.update((x) => void (x.server.port = 0)), /below 1|one way/);
    await assert.rejects(settings.update((x) => void (x.timeout = 3000)), /transforms/);
    assert.equal(user.writes, 0);
  });

  test(`in a store of ${library} schema, a refused setting costs no other`, async () => {
    const text = '{"timeout":2,"server":{"host":"a","port":0}}';
    const { settings } = await opened(type, text, { onIssue });
    assert.deepEqual([settings.value.timeout, settings.value.server], [2000, {
      host: "a",
      port: 80,
    }]);
    assert.deepEqual(pathsOf(settings), ["server.port"]);
  });

  test(`in a store of ${library} schema, a missing required key costs no other`, async () => {
    const required = typeWith({
      zod: { token: z.string().trim().min(1) },
      valibot: { token: v.pipe(v.string(), v.trim(), v.minLength(1)) },
    });
    const { user, settings } = await opened(required, '{"timeout":2}', { onIssue });
    assert.deepEqual([settings.value.token, settings.value.timeout], ["", 2000]);
    assert.deepEqual(pathsOf(settings), ["token"]);
    await settings.update((value) => void (value.token = "t"));
    assert.deepEqual([dataIn(user), settings.issues], [{ timeout: 2, token: "t" }, []]);
  });

  test(`a store of ${library} schema makes a changing default once, and saves it`, async () => {
    const { user, settings } = await opened(typeWith({
      zod: { id: z.string().default(nextId) },
      valibot: { id: v.optional(v.string(), nextId) },
    }));
    const { id } = settings.value;
    await settings.reload();
    assert.equal(settings.value.id, id);
    await settings.set({ name: "a" });
    assert.deepEqual([dataIn(user), settings.value.id], [{ name: "a", id }, id]);
  });

  test(`a store of ${library} schema keeps undeclared keys with their items`, async () => {
    const { user, settings } = await opened(type, '{"steps":[{"run":"one"},{"run":"two"}]}');
    await settings.update((value) => void value.steps.shift());
    assert.deepEqual(dataIn(user), { steps: [{ run: "two" }] });
  });
}

test("a store sets the value of a zod codec, and saves its input", async () => {
  const type = fromStandardSchema(z.object({ on: z.stringbool().default(false), at: z.date() }));
  const { user, settings } = await opened(type, '{"at":"2001-01-01"}');
  await settings.set({ on: true });
  await settings.update((value) => void (value.at = new Date(0)));
  assert.deepEqual(dataIn(user), { at: "1970-01-01T00:00:00.000Z", on: "true" });
});

test("a store merges the input of a zod section with a transform", async () => {
  const server = z.object({ host: z.string(), port: z.number().default(80) })
    .transform(({ host, port }) => `${host}:${port}`);
  const type = fromStandardSchema(z.object({ server, n: z.number().default(0) }));
  const { user, settings } = await opened(type, '{"server":{"host":"a"}}', {
    above: { flags: { server: { port: 1 } } },
  });
  await settings.set({ server: { host: "b" } });
  await settings.update((value) => void value.n++);
  assert.deepEqual(settings.value, { server: "b:1", n: 1 });
  assert.deepEqual(dataIn(user), { server: { host: "b" }, n: 1 });
  await assert.rejects(settings.update((value) => void (value.server = "c")), /server: .*one way/);
});

test("a store asks a refinement of the whole zod schema of the merged layers", async () => {
  const schema = z.object({ from: z.number().default(0), to: z.number().default(9) })
    .refine(({ from, to }) => from <= to, { message: "is after the end", path: ["from"] });
  const type = fromStandardSchema(schema, { validate: true });
  const { settings } = await opened(type, '{"from":20}', { above: { flags: { to: 30 } } });
  await assert.rejects(settings.set({ from: 40 }), /from: is after the end/);
  const lenient = await opened(type, '{"from":20,"to":8}', { onIssue });
  assert.deepEqual([lenient.settings.value, pathsOf(lenient.settings)], [{ from: 0, to: 8 }, [
    "from",
  ]]);
});

test("a store keeps undeclared keys with the items that a schema sorts", async () => {
  const list = v.pipe(v.array(v.object({ n: v.number() })), v.sortItems((a, b) => a.n - b.n));
  const type = fromStandardSchema(toStandardJsonSchema(v.object({ list })));
  const { user, settings } = await opened(type, '{"list":[{"n":2,"is":"two"},{"n":1,"is":"one"}]}');
  await settings.update((value) => void value.list.shift());
  assert.deepEqual(dataIn(user), { list: [{ n: 2, is: "two" }] });
});

test("update() and set() keep undeclared keys with the items that zod or Valibot sorts", async () => {
  const byN = (a, b) => a.n - b.n;
  const valibotList = v.pipe(v.array(v.object({ n: v.number() })), v.sortItems(byN));
  const zodList = z.array(z.object({ n: z.number() })).overwrite((list) => list.toSorted(byN));
  const writes = [
    (settings) => settings.update((value) => void value.list.shift()),
    (settings) => settings.set({ list: settings.value.list.slice(1) }),
  ];
  const text = '{"list":[{"n":2,"is":"two"},{"n":1,"is":"one"}]}';
  const schemas = [
    toStandardJsonSchema(v.object({ list: valibotList })),
    z.object({ list: zodList }),
  ];
  for (const schema of schemas) {
    for (const write of writes) {
      const { user, settings } = await opened(fromStandardSchema(schema), text);
      await write(settings);
      assert.deepEqual(dataIn(user), { list: [{ n: 2, is: "two" }] });
    }
  }
});
