import { cpus } from "node:os";
import process from "node:process";

const ROUNDS = 15;
const ROUND_MS = 20;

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

function time(loop: Loop, calls: number): number {
  const start = performance.now();
  loop(calls);
  return performance.now() - start;
}

let loops = 0;

/** The median nanoseconds per call of each contender. They take turns, on rotating inputs. */
export function measure<T>(
  contenders: Record<string, (input: T) => unknown>,
  inputs: T[],
): Record<string, number> {
  const entries = Object.entries(contenders).map(([name, call]) => {
    const loop = loopFor(call, inputs, String(loops++));
    let calls = 1;
    for (let warm = 0; warm < 5; warm++) while (time(loop, calls) < ROUND_MS) calls *= 2;
    return { name, loop, calls, times: [] as number[] };
  });
  for (let round = 0; round < ROUNDS; round++) {
    for (const { loop, calls, times } of entries) times.push(time(loop, calls) / calls * 1e6);
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => [name, times.sort((a, b) => a - b)[ROUNDS >> 1]]),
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
