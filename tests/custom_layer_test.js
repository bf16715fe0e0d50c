import assert from "node:assert/strict";
import * as d from "@defaulted/defaulted";
import { customLayer, openSettingsSync } from "@defaulted/defaulted/settings";
import { loggedErrors, nextChange, opened } from "./support/storage.js";
import { asyncOnly, openSettings, test } from "./support/stores.js";

const nextTurn = () => new Promise((resolve) => setTimeout(resolve));

const Config = d.withMigrations(
  d.defineStruct({
    port: 80,
    fontSize: d.field(14, { rename: "font_size", alias: ["size"] }),
    since: d.optional(d.date()),
    tags: d.array(d.string()),
    extra: d.jsonValue(),
  }),
  [{ from: "listen", to: "port" }],
);

/** A layer that gives `answer()`, and counts what the store does with it. */
function policyOf(answer) {
  const policy = { answer, reads: 0, stops: 0 };
  policy.layer = customLayer({
    source: "the policy",
    read() {
      policy.reads++;
      return policy.answer();
    },
    watch(onChange) {
      policy.onChange = onChange;
      return () => policy.stops++;
    },
  });
  return policy;
}

/** Has each later read of `policy` wait until the test settles it. */
function pendingReads(policy) {
  const pending = [];
  policy.answer = () => new Promise((resolve, reject) => pending.push({ resolve, reject }));
  return pending;
}

const open = ({ layer }, options) =>
  openSettings(Config, { layers: { policy: layer }, ...options });

test("a custom layer reads the written form, with aliases and migrations", async () => {
  const data = { listen: 1, size: 2, since: "2020-01-02T00:00:00.000Z" };
  const settings = await open(policyOf(() => data));
  assert.deepEqual(settings.inspect("").layers.policy, {
    port: 1,
    fontSize: 2,
    since: new Date(data.since),
  });
  const { origin, source } = settings.inspect("fontSize");
  assert.deepEqual([origin, source], ["policy", "the policy"]);
});

test("undefined is a custom layer that sets nothing", async () => {
  const policy = policyOf(() => ({ port: 1 }));
  const settings = await open(policy);
  policy.answer = () => undefined;
  await settings.reload();
  assert.deepEqual([settings.value, policy.reads], [Config.default(), 2]);
});

test("a custom layer's data is neither changed, frozen nor shared", async () => {
  const data = { listen: 1, tags: ["a"], extra: { deep: [{}] } };
  const before = structuredClone(data);
  for (const type of [Config, d.compile(Config), d.fromDefaults({ port: 80, tags: [] })]) {
    const settings = await openSettings(type, { layers: { policy: policyOf(() => data).layer } });
    assert.deepEqual(data, before);
    for (const part of [data, data.tags, data.extra, data.extra.deep, data.extra.deep[0]]) {
      assert(!Object.isFrozen(part));
    }
    assert.notEqual(settings.inspect("tags").layers.policy, data.tags);
  }
});

test("a bad entry of a custom layer names its source, and the rest is read", async () => {
  const policy = policyOf(() => ({ listen: "x", size: 2, prot: 1 }));
  await assert.rejects(
    open(policy),
    /\$\.listen: expected a number, found a string \(the policy\)/,
  );
  const settings = await open(policy, { onIssue() {} });
  assert.deepEqual(settings.issues.map(({ kind, path, source }) => [kind, path, source]), [
    ["invalid", ["listen"], "the policy"],
    ["unknown-key", ["prot"], "the policy"],
  ]);
  assert.equal(settings.value.fontSize, 2);
  assert.equal((await open(policy, { onIssue() {}, unknownKeys: "ignore" })).issues.length, 1);
});

test("data that is no object, or is cyclic, is a layer that cannot be read", async () => {
  const cyclic = { extra: [] };
  cyclic.extra.push(cyclic);
  for (const data of [null, "port: 1", [], new Map(), cyclic]) {
    const settings = await open(policyOf(() => data), { onIssue() {} });
    assert.deepEqual(settings.issues.map(({ source }) => source), ["the policy"]);
    assert.deepEqual(settings.value, Config.default());
  }
});

test("what read() throws is the cause, and its message is not shown", async () => {
  const cause = Object.assign(new SyntaxError("near hunter2"), { code: "EBAD" });
  const policy = policyOf(() => {
    throw cause;
  });
  const error = await open(policy).catch((error) => error);
  assert(error instanceof d.DefaultedError);
  assert.match(error.message, /read\(\) threw SyntaxError \(EBAD\).*the policy/);
  assert.doesNotMatch(error.message, /hunter2/);
  assert.deepEqual([error.cause, error.issues[0].kind], [cause, "io"]);

  policy.answer = () => d.fromJson(d.jsonValue(), "{");
  const [{ kind, source }] = (await open(policy, { onIssue() {} })).issues;
  assert.deepEqual([kind, source], ["syntax", "the policy"]);
});

test("a custom layer that cannot be read keeps its last good overrides", async () => {
  for (const onIssue of [undefined, () => {}]) {
    const policy = policyOf(() => ({ port: 1 }));
    const { settings } = await opened(Config, "", { below: { policy: policy.layer }, onIssue });
    policy.answer = () => assert.fail();
    await (onIssue ? settings.reload() : assert.rejects(settings.reload(), /the policy/));
    await settings.set("fontSize", 2);
    assert.deepEqual([settings.value.port, settings.issues.length], [1, onIssue ? 1 : 0]);
    policy.answer = () => ({ port: 3 });
    await settings.reload();
    assert.deepEqual([settings.value.port, settings.issues], [3, []]);
  }
});

test("a custom layer is read-only, and no write reads it again", async () => {
  const [low, high] = [policyOf(() => ({ port: 1 })), policyOf(() => ({ size: 9 }))];
  const { settings, user } = await opened(Config, "", {
    below: { low: low.layer },
    above: { high: high.layer },
  });
  await assert.rejects(settings.set("port", 2, "low"), /the layer "low" is read-only/);
  await settings.update((value) => void value.port++);
  assert.equal(user.text, '{"port":2}');
  await settings.reset();
  assert.deepEqual([low.reads, high.reads, settings.value.fontSize], [1, 1, 9]);
});

test("a promise from a custom layer is a TypeError in the synchronous store", () => {
  const policy = policyOf(() => Promise.reject(new Error("nobody looks at this")));
  const refusal = { name: "TypeError", message: /layer "policy".*promise.*openSettings\(\)/ };
  const options = { layers: { policy: policy.layer }, onIssue() {}, watch: true };
  assert.throws(() => openSettingsSync(Config, options), refusal);
  assert.equal(policy.stops, 1);
});

test("a slow read holds up no write", asyncOnly, async () => {
  const policy = policyOf(() => Promise.resolve({ port: 1 }));
  const { settings } = await opened(Config, "", { below: { policy: policy.layer }, watch: true });
  const pending = pendingReads(policy);
  const reloading = settings.reload();
  policy.onChange();
  await settings.set("fontSize", 2);
  assert.equal(settings.value.port, 1);
  for (const { resolve } of pending) resolve({ port: 3 });
  await reloading;
  assert.deepEqual([settings.value.port, settings.value.fontSize], [3, 2]);
  await settings.close();
});

test("a stale answer or failure does not replace a newer answer", asyncOnly, async () => {
  for (const settle of [(read) => read.resolve({ port: 2 }), (read) => read.reject(new Error())]) {
    for (const start of [(settings) => settings.reload(), (_, policy) => policy.onChange()]) {
      const policy = policyOf(() => ({ port: 1 }));
      const settings = await open(policy, { watch: true });
      const pending = pendingReads(policy);
      const [older, newer] = [start(settings, policy), settings.reload()];
      pending[1].resolve({ port: 3 });
      await newer;
      settle(pending[0]);
      await older;
      await nextTurn();
      assert.deepEqual([settings.value.port, settings.issues], [3, []]);
    }
  }
});

test("a failure keeps the answer that arrived while it was pending", asyncOnly, async () => {
  const policy = policyOf(() => ({ port: 1 }));
  const settings = await open(policy, { onIssue() {} });
  const pending = pendingReads(policy);
  const [older, newer] = [settings.reload(), settings.reload()];
  pending[0].resolve({ port: 2 });
  await older;
  pending[1].reject(new Error());
  await newer;
  assert.deepEqual([settings.value.port, settings.issues.length], [2, 1]);
});

test("a custom layer is watched only with watch: true, and until close()", async () => {
  const policy = policyOf(() => ({ port: 1 }));
  await open(policy);
  assert.equal(policy.onChange, undefined);

  const settings = await open(policy, { watch: true });
  for (const [port, issues] of [[2, 0], ["x", 1]]) {
    policy.answer = () => ({ port });
    await Promise.all([nextChange(settings), policy.onChange()]);
    assert.deepEqual([settings.value.port, settings.issues.length], [2, issues]);
  }
  await settings.close();
  await settings.close();
  const { reads } = policy;
  policy.onChange();
  await nextTurn();
  assert.deepEqual([policy.stops, policy.reads], [1, reads]);
});

test("onChange may be called while the store opens, or inside update()", async () => {
  const eager = (data) =>
    customLayer({
      source: "eager",
      read: () => data,
      watch: (onChange) => (onChange(), () => {}),
    });
  const Needy = d.defineStruct({ name: d.field("", { required: true }), port: 80 });
  const issues = [];
  const layers = { a: eager({}), b: eager({ port: 1 }), flags: { name: "n" } };
  const logged = await loggedErrors(async () => {
    const settings = await openSettings(Needy, {
      layers,
      watch: true,
      onIssue: (x) => issues.push(x),
    });
    assert.deepEqual(settings.value, { name: "n", port: 1 });
    await settings.close();
  });
  assert.deepEqual([issues, logged], [[], []]);

  const policy = policyOf(() => ({ port: 1 }));
  const { settings } = await opened(Config, "", { below: { policy: policy.layer }, watch: true });
  await settings.update((value) => {
    value.fontSize = 2;
    policy.answer = () => ({ port: 3 });
    policy.onChange();
  });
  await nextTurn();
  assert.deepEqual([settings.value.port, settings.value.fontSize], [3, 2]);
  await settings.close();
});

test("a mistake in the options of customLayer is a TypeError", async () => {
  const read = () => ({});
  for (
    const [options, message] of [
      [undefined, /"source"/],
      [{ read }, /"source"/],
      [{ source: "a", read: {} }, /"read" must be a function/],
      [{ source: "a", read, watch: true }, /"watch" must be a function/],
      [{ source: "a", read, wacth: read }, /"watch"/],
    ]
  ) assert.throws(() => customLayer(options), { name: "TypeError", message });

  const first = policyOf(read);
  const layers = { first: first.layer, second: customLayer({ source: "b", read, watch() {} }) };
  await assert.rejects(openSettings(Config, { layers, watch: true }), {
    name: "TypeError",
    message: /Cannot watch b: "watch" must return a function/,
  });
  assert.equal(first.stops, 1);
});
