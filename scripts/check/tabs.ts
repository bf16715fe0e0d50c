// Runs a store over the real `localStorage` in tabs of Chromium, each in a process of its own.
import assert from "node:assert/strict";
import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { bundle } from "../_bundle.ts";
import { launchOptions, openTabs } from "../_chromium.ts";
import { ROOT } from "../_run.ts";
import { serve } from "../_serve.ts";
import type { Tab } from "./tabs/_page.ts";

/** A global of the page, for the functions that are run there. */
declare const tab: Tab;

const INCREMENTS = 500;

// The script is in the page, since a sandboxed frame may not fetch a module without CORS.
const script = await bundle(join(ROOT, "scripts/check/tabs/_page.ts"));
await using site = serve(
  new Map([["/", `<!DOCTYPE html><meta charset="utf-8"><script type="module">${script}</script>`]]),
);
await using browser = await chromium.launch(launchOptions());

async function check(name: string, tabs: number, work: (pages: Page[]) => Promise<void>) {
  await using context = await browser.newContext();
  context.setDefaultTimeout(120_000);
  await work(await openTabs(context, site.url, tabs));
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

/** Makes a receipt last for ever, so that a write that waits one out is seen to, without a clock. */
async function stopTimeouts(pages: Page[]): Promise<void> {
  for (const page of pages) {
    await page.evaluate(() => {
      const { setTimeout } = globalThis;
      performance.now = () => 0;
      Object.assign(globalThis, {
        setTimeout: (call: () => void, delay: number) => delay < 5000 && setTimeout(call, delay),
      });
    });
  }
}

/** Fails if `work` never ends. */
async function ending<T>(work: Promise<T>): Promise<T> {
  const { promise, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(() => reject(new Error("the write waits for a receipt")), 60_000);
  return await Promise.race([work, promise]).finally(() => clearTimeout(timer));
}

await check("a write does not wait after a change past the store", 3, async (pages) => {
  await stopTimeouts(pages);
  const [writer, next] = pages;
  const changes: [change: () => void, count: number][] = [
    [() => localStorage.clear(), 0],
    [() => localStorage.removeItem("app-settings"), 0],
    [() => localStorage.setItem("app-settings", '{"count":70}'), 70],
  ];
  for (const [change, count] of changes) {
    for (const page of pages) {
      await ending(writer.evaluate(() => tab.settings.set({ count: 9 })));
      await page.waitForFunction(() => tab.stored() === '{"count":9}');
      await page.evaluate(change);
      await writer.waitForFunction(() => tab.stored() !== '{"count":9}');
      assert.deepEqual(await ending(increment(next, 1)), [count + 1]);
    }
  }
});

await check("a storage that is one tab's own never waits for another tab", 2, async (pages) => {
  await stopTimeouts(pages);
  // The same key is in use in `localStorage` too.
  await increment(pages[0], 1);
  for (const [index, page] of [...pages, ...pages].entries()) {
    const counts = page.evaluate(async (times) => {
      const storages = [sessionStorage, tab.wrap(sessionStorage), tab.inMemory()];
      const stores = await Promise.all(storages.map(tab.openOver));
      for (const store of stores) await store.set({ count: times });
      return stores.map(({ value }) => value.count);
    }, index + 10);
    assert.deepEqual(await ending(counts), Array(3).fill(index + 10));
  }
  assert.deepEqual(await ending(increment(pages[1], 1)), [2]);
});

await check("tabs lose no increment through a wrapper of localStorage", 3, async (pages) => {
  const made = await Promise.all(pages.map((page) =>
    page.evaluate(
      async (times) => tab.increment(times, await tab.openOver(tab.wrap(localStorage))),
      INCREMENTS,
    )
  ));
  assert.equal(new Set(made.flat()).size, 3 * INCREMENTS);
});

await check("a sandboxed frame, which is refused Web Locks, writes in turn", 1, async ([page]) => {
  await page.setContent(`<iframe sandbox="allow-scripts" src="${site.url}"></iframe>`);
  const [frame] = page.mainFrame().childFrames();
  await frame.waitForFunction(() => "tab" in globalThis);
  const refusal = await frame.evaluate(() =>
    navigator.locks.request("any", () => {}).catch((error) => error.name)
  );
  assert.equal(refusal, "SecurityError");
  assert.deepEqual(await frame.evaluate(() => tab.increment(3)), [1, 2, 3]);
});
