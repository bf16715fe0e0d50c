// Shows how fast input past each limit is refused, and that large input within the limits fits in
// memory. The task runs it under a 256 MB heap. It fails if an input is not refused for the right
// reason, or a job takes too much memory. Arguments pick the lines that have those words.
// With --least-heap, it also searches for the smallest heap that each large job needs.
import assert from "node:assert/strict";
import {
  array,
  compile,
  DefaultedError,
  fromJson,
  jsonObject,
  jsonValue,
  lazy,
  restoreDefaults,
  toJson,
  type Type,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { inScratch } from "../_run.ts";
import { printTable, runtime, showTime } from "./_measure.ts";

const LEVELS = 100_000;
const any = jsonValue();
const Nested: Type<unknown[]> = array(lazy(() => Nested));

const brackets = "[".repeat(LEVELS) + "]".repeat(LEVELS);
const dotted = "a.".repeat(LEVELS) + "a";
const long = " ".repeat(2 ** 26) + "1";
const cycle: never[] = [];
cycle.push(cycle as never);

/** Thirty anchors, each made of ten of the one before. */
function laughs(wrap: (aliases: string) => string): string {
  const level = (i: number): string => `a${i + 1}: &a${i + 1} ${wrap(`*a${i},`.repeat(10))}\n`;
  return "a0: &a0 {x: 1}\n" + Array.from({ length: 30 }, (_, i) => level(i)).join("");
}

const GROUPS: [limit: string, reason: RegExp, Record<string, () => unknown>][] = [
  ["100,000 levels", /nested deeper than 256/, {
    fromJson: () => fromJson(any, brackets),
    "fromJson, compiled": () => fromJson(compile(Nested), brackets),
    fromJsonc: () => fromJsonc(any, brackets),
    updateJsonc: () => updateJsonc(any, brackets, 1),
    "fromYaml, brackets": () => fromYaml(any, brackets),
    "fromYaml, dashes": () => fromYaml(any, "- ".repeat(LEVELS) + "1"),
    updateYaml: () => updateYaml(any, brackets, 1),
    "fromToml, brackets": () => fromToml(any, "a = " + brackets),
    "fromToml, braces": () => fromToml(any, "a = {".repeat(LEVELS) + "}".repeat(LEVELS)),
    "fromToml, a dotted key": () => fromToml(any, dotted + " = 1"),
    "fromToml, a header": () => fromToml(any, `[${dotted}]`),
    updateToml: () => updateToml(any, "a = " + brackets, {}),
    fromSearchParams: () => fromSearchParams(jsonObject(), dotted + "=1"),
    toJson: () => toJson(any, JSON.parse(brackets)),
  }],
  ["a cycle", /cyclic/, {
    toYaml: () => toYaml(any, cycle),
    toToml: () => toToml(any, { cycle }),
    "toJson, compiled": () => toJson(compile(Nested), cycle),
    restoreDefaults: () => restoreDefaults(any, cycle),
    fromYaml: () => fromYaml(any, "&a [*a]"),
  }],
  ["64 MiB and a byte", /longer than maxLength/, {
    fromJson: () => fromJson(any, long),
    "fromJson, bytes": () => fromJson(any, new Uint8Array(long.length)),
    fromJsonc: () => fromJsonc(any, long),
    fromYaml: () => fromYaml(any, long),
    updateYaml: () => updateYaml(any, long, 1),
    fromToml: () => fromToml(any, long),
    updateToml: () => updateToml(any, long, {}),
    fromSearchParams: () => fromSearchParams(any, long),
  }],
  ["10³⁰ aliased nodes", /more than a million nodes/, {
    "fromYaml, lists": () => fromYaml(any, laughs((aliases) => `[${aliases}]`)),
    "fromYaml, merges": () => fromYaml(any, laughs((aliases) => `{<<: [${aliases}]}`)),
    updateYaml: () => updateYaml(any, laughs((aliases) => `[${aliases}]`), 1),
  }],
];

const HEAP_MB = 256;
const FORMATS = ["YAML", "JSONC", "TOML"];
/**
 * The jobs of _heap.ts that must fit in the heap, with the megabytes of their texts. A store's `set`
 * in 6 MB of TOML needs the whole heap, and would fail or pass by chance.
 */
const LARGE_JOBS = { read: 10, "store open": 10, update: 6, "store set": 5 };
/** One object that is kept from a read may keep alive at most `most` times the text. */
const KEPT = { megabytes: 0.587, most: 4 };

const words = Deno.args.filter((word) => word !== "--least-heap");
const isPicked = (name: string): boolean => words.every((word) => name.includes(word));

/** What a job of _heap.ts prints, or `undefined` if it runs out of a heap of `heapMb`. */
function runJob(heapMb: number, ...job: (string | number)[]): Promise<string | undefined> {
  return inScratch((folder) => {
    // A function that waits to be optimised on another thread keeps its variables alive meanwhile.
    const flags =
      `--v8-flags=--expose-gc,--no-concurrent-recompilation,--max-old-space-size=${heapMb}`;
    const script = import.meta.resolve("./_heap.ts");
    const args = ["run", "-qA", flags, script, ...job.map(String), folder];
    const { success, stdout, stderr } = new Deno.Command(Deno.execPath(), { args }).outputSync();
    const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
    if (success) return output;
    if (!/out of memory/i.test(output + errors)) throw new Error(`${job.join(" ")}: ${errors}`);
  });
}

/** The smallest heap that a job fits in, to 8 MB, between one that `fails` and one that `fits`. */
async function leastHeap(
  fails: number,
  fits: number,
  ...job: (string | number)[]
): Promise<number> {
  while (fits - fails > 8) {
    const middle = (fails + fits) / 2;
    if (await runJob(middle, ...job) === undefined) fails = middle;
    else fits = middle;
  }
  return fits;
}

const refusals = GROUPS.flatMap(([limit, reason, calls]) =>
  Object.entries(calls).filter(([name]) => isPicked(`${limit} ${name}`)).map(([name, call]) => {
    const start = performance.now();
    assert.throws(call, (error) => error instanceof DefaultedError && reason.test(error.message));
    return [limit, name, showTime((performance.now() - start) * 1e6)];
  })
);
console.log(runtime());
if (refusals.length) printTable(["Input", "Call", "Refused in"], refusals);

const memory: string[][] = [];
function record(name: string, isMet: boolean, result: string): void {
  memory.push([name, isMet ? "yes" : "NO", result]);
  if (!isMet) Deno.exitCode = 1;
}

for (const format of FORMATS) {
  for (const [job, megabytes] of Object.entries(LARGE_JOBS)) {
    const name = `heap: ${job}, ${megabytes} MB of ${format}`;
    if (!isPicked(name)) continue;
    const fits = await runJob(HEAP_MB, job, format, megabytes) !== undefined;
    let result = `${fits ? "fits in" : "runs out of"} ${HEAP_MB} MB`;
    if (Deno.args.includes("--least-heap")) {
      const [fails, enough] = fits ? [0, HEAP_MB] : [HEAP_MB, 5 * HEAP_MB];
      const least = await leastHeap(fails, enough, job, format, megabytes);
      result = `needs ${least} MB, or ${Math.round(least / megabytes)} for each MB of text`;
    }
    record(name, fits, result);
  }
  const name = `kept: one object of ${KEPT.megabytes * 1000} kB of ${format}`;
  if (isPicked(name)) {
    const times = Number(await runJob(HEAP_MB, "keep", format, KEPT.megabytes)) / KEPT.megabytes /
      1e6;
    record(
      name,
      times <= KEPT.most,
      `keeps ${times.toFixed(1)} times the text, of ${KEPT.most} allowed`,
    );
  }
}
if (memory.length) printTable(["Job", "Met", "Memory"], memory);
assert.ok(refusals.length || memory.length, `no line has the words: ${words.join(" ")}`);
