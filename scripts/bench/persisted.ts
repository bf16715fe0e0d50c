// Times one `update` of `persisted` against zustand's `setState` with `persist`, in Chromium.
import assert from "node:assert/strict";
import { join } from "node:path";
import { chromium } from "playwright-core";
// Deno gives the bundler the path of a package only once that is loaded.
import "zustand/vanilla";
import { bundle } from "../_bundle.ts";
import { launchOptions } from "../_chromium.ts";
import { ROOT } from "../_run.ts";
import { serve } from "../_serve.ts";
import { printTable, showRatio, showTime } from "./_measure.ts";
import type { Bench } from "./persisted/_page.ts";

/** A global of the page, for the functions that are run there. */
declare const bench: Bench;

const ROUNDS = 1001;
/** Few rounds this short are interrupted by another program, and the median leaves those out. */
const CALLS = 10;

/** With these, the page's clock has steps of 5 microseconds and not 100. */
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

const script = await bundle(join(ROOT, "scripts/bench/persisted/_page.ts"));
const html = '<!DOCTYPE html><script type="module" src="/page.js"></script>';
await using site = serve(new Map([["/", html], ["/page.js", script]]), 0, ISOLATION);
await using browser = await chromium.launch(launchOptions());
const page = await browser.newPage();
await page.goto(site.url);

assert(await page.evaluate("crossOriginIsolated"));

function race(rounds: number, pauses: boolean): ReturnType<Bench["race"]> {
  return page.evaluate((args) => bench.race(...args), [rounds, CALLS, pauses] as const);
}

await race(ROUNDS, false); // Warms up.
const rows = [];
for (
  const [label, pauses] of [["With a pause before each", true], ["Back to back", false]] as const
) {
  const times = await race(ROUNDS, pauses);
  const [theirs, ours] = [times.zustand, times.persisted]
    .map((all) => all.sort((a, b) => a - b)[all.length >> 1]);
  rows.push([label, showTime(theirs), showTime(ours), showRatio(ours / theirs)]);
}

const outcome = await page.evaluate(() => bench.outcome());
assert.deepEqual(outcome.persisted, outcome.zustand);
assert.equal(outcome.persisted[1], 3 * ROUNDS * CALLS);

console.log(`Chromium ${browser.version()}, the median of ${ROUNDS} rounds of ${CALLS} changes`);
printTable(["Rounds", "zustand's setState", "persisted's update", "Times as long"], rows);
