// Runs a store over the real `localStorage` in tabs of Chromium, each in a process of its own.
import assert from "node:assert/strict";
import { join } from "node:path";
import { type BrowserContext, chromium, type Page } from "playwright-core";
import { bundle } from "../_bundle.ts";
import { launchOptions } from "../_chromium.ts";
import { ROOT } from "../_run.ts";
import { serve } from "../_serve.ts";
import type { Tab } from "./tabs/_page.ts";

/** A global of the page, for the functions that are run there. */
declare const tab: Tab;

const INCREMENTS = 500;

await using site = serve(
  new Map([
    ["/", '<!DOCTYPE html><script type="module" src="page.js"></script>'],
    ["/page.js", await bundle(join(ROOT, "scripts/check/tabs/_page.ts"))],
  ]),
);
await using browser = await chromium.launch(launchOptions());

/** Tabs in one process would share one copy of the storage, and prove nothing. */
async function openTabs(context: BrowserContext, count: number): Promise<Page[]> {
  const pages: Page[] = [];
  const isolates = new Set<string>();
  while (pages.length < count) {
    const page = await context.newPage();
    await page.goto(site.url);
    await page.waitForFunction(() => "tab" in globalThis);
    const session = await context.newCDPSession(page);
    isolates.add((await session.send("Runtime.getIsolateId")).id);
    pages.push(page);
  }
  assert.equal(isolates.size, count, "each tab has a process of its own");
  return pages;
}

async function check(name: string, tabs: number, work: (pages: Page[]) => Promise<void>) {
  await using context = await browser.newContext();
  context.setDefaultTimeout(120_000);
  await work(await openTabs(context, tabs));
  console.log(`ok ${name}`);
}

function increment(page: Page, times = INCREMENTS): Promise<number[]> {
  return page.evaluate((times) => tab.increment(times), times);
}

async function allSee(pages: Page[], count: number): Promise<void> {
  for (const page of pages) await page.evaluate((count) => tab.sees({ count }), count);
}

for (const tabs of [2, 4]) {
  const total = tabs * INCREMENTS;
  await check(`${tabs} tabs make ${total} increments, and all see them`, tabs, async (pages) => {
    const made = await Promise.all(pages.map((page) => increment(page)));
    assert.equal(new Set(made.flat()).size, total, "no two updates start from the same count");
    assert(made.some((counts) => counts.at(-1)! - counts[0] >= INCREMENTS), "the tabs took turns");
    await allSee(pages, total);
    for (const page of pages) {
      const everything = await page.evaluate(() => Object.entries(localStorage));
      assert.deepEqual(everything, [["app-settings", `{"count":${total}}`]]);
    }
  });
}

await check("no increment is lost while other tabs bring back earlier texts", 3, async (pages) => {
  const [counter, ...others] = pages;
  const toggling = others.map((page) =>
    page.evaluate(async (times) => {
      while (times--) await tab.settings.update((draft) => void (draft.flag = !draft.flag));
    }, INCREMENTS)
  );
  const [made] = await Promise.all([increment(counter), ...toggling]);
  assert.equal(new Set(made).size, INCREMENTS);
  await increment(counter, 1);
  const value = await counter.evaluate(() => tab.settings.value);
  assert.deepEqual(value, { count: INCREMENTS + 1, flag: false, note: "" });
});

await check("a write past the store is seen, and is built on", 2, async ([first, second]) => {
  await increment(first, 1);
  await first.evaluate(() => localStorage.setItem("app-settings", '{"count":70}'));
  await allSee([second], 70);
  assert.deepEqual(await increment(second, 1), [71]);
  await allSee([first], 71);
  await first.evaluate(() => localStorage.clear());
  await allSee([second], 0);
});

await check(
  "a full storage names the key and the cause, and changes nothing",
  1,
  async ([page]) => {
    const { message, isSameValue, stored, calls } = await page.evaluate(async () => {
      await tab.settings.set({ count: 1 });
      for (let size = 2 ** 24, filler = ""; size >= 1; size /= 2) {
        try {
          localStorage.setItem("filler", filler + "x".repeat(size));
          filler += "x".repeat(size);
        } catch {
          // It is too much, so half of it is tried.
        }
      }
      const { value } = tab.settings;
      let calls = 0;
      tab.settings.subscribe(() => calls++);
      const message = await tab.settings.set({ note: "more" }).catch((error) => error.message);
      return { message, isSameValue: tab.settings.value === value, stored: tab.stored(), calls };
    });
    assert.match(message, /^Cannot write app-settings: .*over its quota/s);
    assert.deepEqual([isSameValue, stored, calls], [true, '{"count":1}', 0]);

    await page.evaluate(() => localStorage.removeItem("filler"));
    await increment(page, 1);
    assert.equal(await page.evaluate(() => tab.stored()), '{"count":2}');
  },
);

await check("a write to sessionStorage gives other tabs nothing to wait for", 1, async ([page]) => {
  const held = await page.evaluate(async () => {
    await (await tab.openOver(sessionStorage)).set({ count: 1 });
    return (await navigator.locks.query()).held!.filter(({ name }) => name!.includes("receipt"));
  });
  assert.deepEqual(held, []);
});
