import { cpus } from "node:os";
import process from "node:process";

/** Short rounds let a drift in the machine's speed meet every contender alike. */
const ROUND_MS = 5;
const FEWEST_ROUNDS = 15;
const WARM_UP_MS = 150;
const MEASURED_MS = 400;

type Loop = (calls: number) => unknown;

/** Each contender gets a loop of its own, so that none is slowed by another's call site. */
function loopFor<T>(call: (input: T) => unknown, inputs: T[], id: string): Loop {
  const source = `return (calls) => { // ${id}
    let result;
    for (let i = 0, at = 0; i < calls; i++) {
      kept[at] = result = call(inputs[at]);
      if (++at === inputs.length) at = 0;
    }
    return result;
  }`;
  return new Function("call", "inputs", "kept", source)(call, inputs, [...inputs]);
}

/**
 * The clock also counts the turns of other programs, and CPU time the engine's other threads.
 * Neither is less than the time that the loop ran, so the smaller one is nearer to it.
 */
function time(loop: Loop, calls: number): number {
  const usage = process.cpuUsage();
  const start = performance.now();
  loop(calls);
  const clock = performance.now() - start;
  const { user, system } = process.cpuUsage(usage);
  return Math.min(clock, (user + system) / 1000 || clock);
}

/** Runs `loop` until it is optimised, and returns the number of calls that fill a round. */
function warmUp(loop: Loop): number {
  let calls = 1;
  for (let round = 0, spent = 0; round < 5 || spent < WARM_UP_MS; round++) {
    const taken = time(loop, calls);
    if (taken < ROUND_MS) calls *= 2;
    spent += taken;
  }
  return calls;
}

let loops = 0;

/** The median nanoseconds per call of each contender. They take turns, on rotating inputs. */
export function measure<T>(
  contenders: Record<string, (input: T) => unknown>,
  inputs: T[],
): Record<string, number> {
  const entries = Object.entries(contenders).map(([name, call]) => {
    const loop = loopFor(call, inputs, String(loops++));
    return { name, loop, calls: warmUp(loop), times: [] as number[] };
  });
  const budget = MEASURED_MS * entries.length;
  for (let round = 0, spent = 0; round < FEWEST_ROUNDS || spent < budget; round++) {
    for (const { loop, calls, times } of entries) {
      const taken = time(loop, calls);
      times.push(taken / calls * 1e6);
      spent += taken;
    }
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => [name, times.sort((a, b) => a - b)[times.length >> 1]]),
  );
}

export function showTime(nanoseconds: number): string {
  const [unit, size] = nanoseconds < 1e4
    ? ["ns", 1]
    : nanoseconds < 1e6
    ? ["µs", 1e3]
    : ["ms", 1e6];
  const amount = nanoseconds / size;
  return `${amount.toFixed(amount < 10 ? 1 : 0)} ${unit}`;
}

export function showRatio(ratio: number): string {
  return ratio.toFixed(ratio < 3 ? 2 : ratio < 20 ? 1 : 0) + "×";
}

export function runtime(): string {
  const { deno, node } = process.versions;
  return `${deno ? `Deno ${deno}` : `Node ${node}`}, ${cpus().length} cores of ${cpus()[0].model}`;
}

/** Prints a Markdown table. */
export function printTable(head: string[], rows: string[][]): void {
  const widths = head.map((_, i) => Math.max(...[head, ...rows].map((row) => row[i].length)));
  for (const row of [head, widths.map((width) => "-".repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`);
  }
}
