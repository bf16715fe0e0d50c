// Shows that time and memory grow in proportion to the input: the figures per item stay level.
// Arguments pick the jobs whose names have those words.
import assert from "node:assert/strict";
import { join } from "node:path";
import process from "node:process";
import { getHeapStatistics } from "node:v8";
import {
  array,
  compile,
  defineStruct,
  fromJson,
  integer,
  jsonValue,
  record,
  string,
  toJson,
  type Type,
  withMigrations,
} from "@defaulted/defaulted";
import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { fromJsonc, jsoncTemplate, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, tomlTemplate, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml, yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { openSettings } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";
import { inScratch, run } from "../_run.ts";
import { measure, printTable, runtime, showRatio, showTime } from "./_measure.ts";
import { ours } from "./_peers.ts";
import { changed, MAIN, SMALL } from "./_shapes.ts";

/** Prepares a job on an input of `size` items, keys or levels. */
type Job = (size: number) => Call | Promise<Call>;
type Call = () => unknown;

function onList(job: "read" | "write", prepare: <T>(type: Type<T>) => Type<T>): Job {
  return (size) => {
    const type = prepare(array(ours(SMALL)));
    const value = Array.from({ length: size }, (_, i) => changed(SMALL, i, (k) => k === "count"));
    const text = toJson(type, value);
    assert.deepEqual(fromJson(type, text), value);
    return job === "read" ? () => fromJson(type, text) : () => toJson(type, value);
  };
}

const FORMATS = {
  YAML: [toYaml, fromYaml, updateYaml],
  JSONC: [toJson, fromJsonc, updateJsonc],
  TOML: [toToml, fromToml, updateToml],
} as const;

function onKeys(job: "read" | "update", format: keyof typeof FORMATS): Job {
  return (size) => {
    const type = record(integer());
    const keys = Array.from({ length: size }, (_, i) => `key${i}`);
    const before = Object.fromEntries(keys.map((key, i) => [key, i]));
    const after = Object.fromEntries(keys.map((key, i) => [key, i % 10 ? i : -i - 1]));
    const [write, read, update] = FORMATS[format];
    const text = write(type, before, { indent: 2 });
    return job === "read" ? () => read(type, text) : () => update(type, text, after);
  };
}

/** Each key is a table under its own header. A tenth of them go, and as many come. */
function onTables(size: number): () => unknown {
  const type = record(defineStruct({ port: 0 }));
  const tables = (name: (index: number) => string): Record<string, { port: number }> =>
    Object.fromEntries(Array.from({ length: size }, (_, i) => [name(i), { port: i + 1 }]));
  const text = toToml(type, tables((i) => `key${i}`));
  const after = tables((i) => i % 10 ? `key${i}` : `new${i}`);
  return () => updateToml(type, text, after);
}

/** Each item has a comment and an undeclared key. They are sorted as read, or as copies. */
function onSorting(copy: <T>(value: T) => T): Job {
  return (size) => {
    const type = array(defineStruct({ id: -1 }, { unknownKeys: "ignore" }));
    const textOf = (ids: number[]): string =>
      ids.map((id) => `# On ${id}.\n- id: ${id}\n  run: job${id}\n`).join("");
    const ids = Array.from({ length: size }, (_, i) => i);
    const text = textOf(ids.map((i) => i * 7919 % size));
    const sorted = copy(fromYaml(type, text)).sort((a, b) => a.id - b.id);
    assert.equal(updateYaml(type, text, sorted), textOf(ids));
    return () => updateYaml(type, text, sorted);
  };
}

/** The one change is at the bottom, so a test at each level would walk the whole depth again. */
function onLevels(size: number): () => unknown {
  let type: Type<unknown> = defineStruct({ leaf: 0 });
  let value: unknown = { leaf: 1 };
  for (let level = 1; level < size; level++) {
    type = defineStruct({ next: type });
    value = { next: value };
  }
  return () => toJson(type, value);
}

const READERS = {
  JSON: [toJson, fromJson],
  JSONC: [toJson, fromJsonc],
  YAML: [toYaml, fromYaml],
  TOML: [toToml, fromToml],
  "a URL": [toSearchParams, fromSearchParams],
  variables: [
    (_: unknown, { limits, ...others }: { limits: unknown }) => ({
      ...others,
      LIMITS: JSON.stringify(limits),
    }),
    fromEnv,
  ],
} as const;

/** Half of the entries are unknown keys, and half are in a record but not of its type. */
function onBadEntries(format: keyof typeof READERS): Job {
  return (size) => {
    const texts = Object.fromEntries(Array.from({ length: size / 2 }, (_, i) => [`key${i}`, "x"]));
    const [write, read] = READERS[format];
    const Loose = defineStruct({ limits: record(string()) }, { unknownKeys: "keep" });
    const input = write(Loose, { ...texts, limits: texts }) as never;
    const type = defineStruct({ theme: "dark", limits: record(integer()) });
    return () => {
      let reported = 0;
      read(type, input, { unknownKeys: "reject", onIssue: () => reported++ });
      assert.equal(reported, size);
    };
  };
}

/** An object with the keys `key0`, `key1` and so on, which all have `value`. */
function wide(size: number, value: number): Record<string, number> {
  return Object.fromEntries(Array.from({ length: size }, (_, i) => [`key${i}`, value]));
}

function onVariables(job: "read" | "write"): Job {
  return (size) => {
    const [type, value] = [defineStruct(wide(size, 0)), wide(size, 1)];
    const variables = toEnv(type, value);
    assert.deepEqual(fromEnv(type, variables), value);
    return job === "read" ? () => fromEnv(type, variables) : () => toEnv(type, value);
  };
}

/** Each field has had another name. */
function onMigrations(size: number): Call {
  const type = defineStruct(wide(size, 0));
  const migrations = Array.from({ length: size }, (_, i) => ({ from: `old${i}`, to: `key${i}` }));
  return () => withMigrations(type, migrations);
}

const TEMPLATES = { YAML: yamlTemplate, JSONC: jsoncTemplate, TOML: tomlTemplate };

function onTemplate(format: keyof typeof FORMATS): Job {
  return (size) => {
    const [type, value] = [defineStruct(wide(size, 0)), wide(size, 1)];
    const [, , update] = FORMATS[format];
    const text = TEMPLATES[format](type);
    return () => update(type, text, value);
  };
}

async function onInspecting(size: number): Promise<Call> {
  const settings = await openSettings(defineStruct(wide(size, 0)), {
    layers: { user: wide(size, 1) },
  });
  return () => settings.inspect("key7");
}

/** Compares a `set` in a file with a read of it, where nested aliases stand for 100,000 nodes. */
function setBesideAliases(): Promise<string> {
  const level = (i: number): string => `  a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(10)}]\n`;
  const text = "data:\n  a0: &a0 [1]\n" + Array.from({ length: 5 }, (_, i) => level(i)).join("");
  const type = defineStruct({ size: 0, data: jsonValue() });
  async function fastest(call: (round: number) => unknown): Promise<number> {
    const times = [];
    for (let round = 1; round <= 3; round++) {
      const usage = process.cpuUsage();
      await call(round);
      const { user, system } = process.cpuUsage(usage);
      times.push((user + system) * 1000);
    }
    return Math.min(...times);
  }
  return inScratch(async (folder) => {
    const path = join(folder, "config.yaml");
    Deno.writeTextFileSync(path, text);
    const open = () => openSettings(type, { layers: { user: fileLayer(path) } });
    const [read, opening] = [await fastest(() => fromYaml(type, text)), await fastest(open)];
    const settings = await open();
    const set = await fastest((size) => settings.set({ size }));
    return `${text.length} bytes, ${showTime(set)} of CPU time: ${
      showRatio(set / opening)
    } opening ` +
      `the store, and ${showRatio(set / read)} fromYaml`;
  });
}

const ITEMS = [1_000, 10_000, 100_000];
const KEYS = [10_000, 30_000, 100_000];
const SORTED = [1_000, 3_000, 10_000];
const FIELDS = [500, 2_000, 8_000];
const WIDE = [2_000, 6_000, 20_000];
/** A job that should take the same time at every size has its figures "per call", not per item. */
const ALL_JOBS: Record<string, [Job, sizes: number[], unit?: "per call"]> = {
  "write a list": [onList("write", (type) => type), ITEMS],
  "write a list, compiled": [onList("write", compile), ITEMS],
  "read a list": [onList("read", (type) => type), ITEMS],
  "read a list, compiled": [onList("read", compile), ITEMS],
  "read YAML keys": [onKeys("read", "YAML"), KEYS],
  "update a tenth of YAML keys": [onKeys("update", "YAML"), KEYS],
  "sort a YAML list": [onSorting((value) => value), SORTED],
  "sort a copy of a YAML list": [onSorting((value) => structuredClone(value)), SORTED],
  "read JSONC keys": [onKeys("read", "JSONC"), KEYS],
  "update a tenth of JSONC keys": [onKeys("update", "JSONC"), KEYS],
  "read TOML keys": [onKeys("read", "TOML"), KEYS],
  "update a tenth of TOML keys": [onKeys("update", "TOML"), KEYS],
  "replace a tenth of TOML tables": [onTables, KEYS],
  ...Object.fromEntries((Object.keys(READERS) as (keyof typeof READERS)[]).map((format) => [
    `report bad entries of ${format}`,
    [onBadEntries(format), KEYS],
  ])),
  "write nested levels": [onLevels, [20, 60, 200]],
  "toEnv with every field set": [onVariables("write"), FIELDS],
  "fromEnv with every field set": [onVariables("read"), FIELDS],
  "define migrations": [onMigrations, WIDE],
  "set every key of a YAML template": [onTemplate("YAML"), WIDE],
  "set every key of a JSONC template": [onTemplate("JSONC"), WIDE],
  "set every key of a TOML template": [onTemplate("TOML"), WIDE],
  "inspect one key of a struct, per call": [onInspecting, WIDE, "per call"],
};

const isMemoryRun = process.argv.includes("--memory");
const words = process.argv.slice(2).filter((word) => word !== "--memory");
const isPicked = (name: string): boolean => words.every((word) => name.includes(word));
const JOBS = Object.entries(ALL_JOBS).filter(([name]) => isPicked(name));

/** The bytes that `call` allocates. Nothing is collected meanwhile, so this bounds its peak. */
function allocated(call: () => unknown): number {
  (globalThis as unknown as { gc(): void }).gc();
  const before = getHeapStatistics().used_heap_size;
  call();
  return getHeapStatistics().used_heap_size - before;
}

/** The bytes per call of `isDefaulted`, beside a control that is known to allocate. */
function bytesPerTest(): Record<string, number> {
  const CALLS = 1_000_000;
  const value = changed(MAIN, 0, () => false);
  const tests: Record<string, (value: unknown) => unknown> = {
    plain: ours(MAIN).isDefaulted,
    compiled: compile(ours(MAIN)).isDefaulted,
    "Object.keys, as a control": (value) => Object.keys(value as object),
  };
  return Object.fromEntries(
    Object.entries(tests).map(([name, test]) => {
      const loop = (): void => {
        for (let call = 0; call < CALLS; call++) if (!test(value)) throw new Error(name);
      };
      loop();
      return [name, allocated(loop) / CALLS];
    }),
  );
}

/** Prints, as JSON, the bytes per item of each job at each size. */
async function countBytes(): Promise<void> {
  const perItem = [];
  for (const [, [job, sizes, unit]] of JOBS) {
    const bytes = [];
    for (const size of sizes) {
      const call = await job(size);
      const repeats = size < 300 ? 100 : 1;
      const repeated = (): void => {
        for (let repeat = 0; repeat < repeats; repeat++) call();
      };
      for (let warm = 0; warm < 3; warm++) repeated();
      bytes.push(allocated(repeated) / (unit ? 1 : size) / repeats);
    }
    perItem.push(bytes);
  }
  console.log(JSON.stringify({ perItem, perTest: isPicked("isDefaulted") ? bytesPerTest() : {} }));
}

async function report(): Promise<void> {
  // Memory is counted in a process whose young generation is too large to need a collection.
  const flags = "--v8-flags=--expose-gc,--min-semi-space-size=1024,--max-semi-space-size=1024";
  const args = ["run", "-qA", flags, import.meta.filename!, "--memory", ...words];
  const { perItem, perTest } = JSON.parse(run(".", Deno.execPath(), ...args));
  const rows = [];
  for (const [index, [name, [job, sizes, unit]]] of JOBS.entries()) {
    const calls: Record<string, Call> = {};
    for (const size of sizes) calls[size] = await job(size);
    const times = Object.values(measure(calls, [0])).map((time, i) => time / (unit ? 1 : sizes[i]));
    const bytes: number[] = perItem[index];
    rows.push([
      name,
      sizes.map((size) => size.toLocaleString("en")).join(" / "),
      `${times.map(showTime).join(" / ")} (${showRatio(times[2] / times[0])})`,
      `${bytes.map(Math.round).join(" / ")} (${showRatio(bytes[2] / bytes[0])})`,
    ]);
  }
  console.log(runtime());
  if (rows.length) printTable(["Job", "Sizes", "Time per item", "Bytes allocated per item"], rows);
  for (const [name, bytes] of Object.entries<number>(perTest)) {
    console.log(`isDefaulted on the main shape, ${name}: ${bytes.toFixed(2)} bytes per call`);
  }
  const aliases = "set beside nested aliases";
  if (isPicked(aliases)) console.log(`${aliases}: ${await setBesideAliases()}`);
}

await (isMemoryRun ? countBytes() : report());
