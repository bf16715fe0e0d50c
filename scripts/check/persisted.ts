// Runs `persisted` over Chromium's real `localStorage`: through reloads, in two tabs, and where the
// storage is blocked, full or corrupt.
import assert from "node:assert/strict";
import { join } from "node:path";
import { type BrowserContext, chromium, type Frame, type Page } from "playwright-core";
import { bundle } from "../_bundle.ts";
import { launchOptions, openTabs } from "../_chromium.ts";
import { inScratch, ROOT } from "../_run.ts";
import { serve } from "../_serve.ts";
import type { Tab } from "./persisted/_page.ts";

/** A global of the page, for the functions that are run there. */
declare const tab: Tab;

const TRIES = 10;
const CHANGES = 100;

// The script is in the page, since a sandboxed frame may not fetch a module without CORS.
const script = await bundle(join(ROOT, "scripts/check/persisted/_page.ts"));
const html = `<!DOCTYPE html><meta charset="utf-8"><button>Add</button>
<output></output><output></output><script type="module">${script}</script>`;
await using site = serve(new Map([["/", html]]));
await using browser = await chromium.launch(launchOptions());

async function check(
  name: string,
  tabs: number,
  work: (pages: Page[]) => Promise<void>,
  opening: Promise<BrowserContext> = browser.newContext(),
): Promise<void> {
  await using context = await opening;
  context.setDefaultTimeout(120_000);
  const errors: Error[] = [];
  context.on("weberror", (event) => errors.push(event.error()));
  await work(await openTabs(context, site.url, tabs));
  assert.deepEqual(errors, []);
  console.log(`ok ${name}`);
}

/** The counts and the issues that the page shows. */
const shownIn = (page: Page | Frame) => page.locator("output").allTextContents();
const storedIn = (page: Page) => page.evaluate(() => ({ ...localStorage }));

async function afterClick(page: Page | Frame): Promise<string[]> {
  await page.getByRole("button").click();
  return await shownIn(page);
}

await check(`a change just before a reload is there, ${TRIES} times`, 1, async ([page]) => {
  for (let count = 1; count <= TRIES; count++) {
    const loaded = page.waitForEvent("load");
    await page.evaluate(() =>
      void setTimeout(() => {
        tab.increment("left");
        location.reload();
      })
    );
    await loaded;
    assert.deepEqual(await shownIn(page), [`${count} and 0`, ""]);
  }
});

await check(`a change in pagehide is there, ${TRIES} times`, 1, async ([page]) => {
  for (let count = 1; count <= TRIES; count++) {
    await page.evaluate(() => addEventListener("pagehide", () => tab.increment("left")));
    await page.reload();
    assert.deepEqual(await shownIn(page), [`${count} and 0`, ""]);
  }
});

for (const instance of ["counts", "unwatched"] as const) {
  const how = instance === "counts" ? "with" : "without";
  const name =
    `two tabs, writing ${how} a subscriber, lose none of ${CHANGES} changes and show all`;
  await check(name, 2, async (pages) => {
    for (let count = 1; count <= CHANGES; count++) {
      const [page, key] = count % 2 ? [pages[0], "left"] as const : [pages[1], "right"] as const;
      await page.evaluate(([key, of]) => tab.increment(key, tab[of]), [key, instance] as const);
      // The other tab's turn comes once the browser has told it of this change.
      const wanted = `${Math.ceil(count / 2)} and ${Math.floor(count / 2)}`;
      for (const page of pages) {
        await page.waitForFunction(
          (wanted) => document.querySelector("output")!.value === wanted,
          wanted,
          { polling: 5 },
        );
      }
    }
    const counts = JSON.stringify({ left: CHANGES / 2, right: CHANGES / 2 });
    for (const page of pages) assert.deepEqual(await storedIn(page), { counts });
  });
}

await check("with a full storage the page works, and saves once it can", 1, async ([page]) => {
  await page.evaluate(() => {
    for (let size = 2 ** 24, filler = ""; size >= 1; size /= 2) {
      try {
        localStorage.setItem("filler", filler + "x".repeat(size));
        filler += "x".repeat(size);
      } catch {
        // It is too much, so half of it is tried.
      }
    }
  });
  assert.deepEqual(await afterClick(page), ["1 and 0", "io: the storage is over its quota"]);
  await page.evaluate(() => localStorage.removeItem("filler"));
  await page.evaluate(() => tab.increment("right"));
  assert.deepEqual(await shownIn(page), ["1 and 1", ""]);
  assert.deepEqual(await storedIn(page), { counts: '{"left":1,"right":1}' });
});

await check("with a corrupt entry the page works, and keeps a copy", 1, async ([page]) => {
  await page.evaluate(() => localStorage.setItem("counts", '{"left":7,'));
  await page.reload();
  assert.deepEqual(await shownIn(page), ["0 and 0", "syntax: not valid JSON"]);
  assert.deepEqual(await afterClick(page), ["1 and 0", ""]);
  assert.deepEqual(await storedIn(page), { counts: '{"left":1}', "counts.broken": '{"left":7,' });
});

async function assertWorksInMemory(page: Page | Frame): Promise<void> {
  const issue = "io: the storage threw SecurityError";
  assert.deepEqual(await shownIn(page), ["0 and 0", issue]);
  assert.deepEqual(await afterClick(page), ["1 and 0", issue]);
  assert.deepEqual(await afterClick(page), ["2 and 0", issue]);
}

await check("in a sandboxed frame the page works", 1, async ([page]) => {
  await page.setContent(`<iframe sandbox="allow-scripts" src="${site.url}"></iframe>`);
  const [frame] = page.mainFrame().childFrames();
  await frame.waitForFunction(() => "tab" in globalThis);
  await assertWorksInMemory(frame);
});

await inScratch(async (profile) => {
  // The user's setting "Don't allow sites to save data on your device".
  const preferences = { profile: { default_content_setting_values: { cookies: 2 } } };
  Deno.mkdirSync(join(profile, "Default"));
  Deno.writeTextFileSync(join(profile, "Default/Preferences"), JSON.stringify(preferences));
  await check(
    "where the user has blocked storage the page works",
    1,
    ([page]) => assertWorksInMemory(page),
    chromium.launchPersistentContext(profile, launchOptions()),
  );
});
