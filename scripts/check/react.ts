// Uses the React recipes in Chromium, hydrated from a server's HTML by React's development build.
import assert from "node:assert/strict";
import { join } from "node:path";
import { chromium, type Locator, type Page } from "playwright-core";
import { createElement } from "react";
// @ts-types="@types/react-dom/server"
import { renderToString } from "react-dom/server";
import { bundle } from "../_bundle.ts";
import { launchOptions } from "../_chromium.ts";
import { ROOT } from "../_run.ts";
import { serve } from "../_serve.ts";
import { App } from "./react/_app.tsx";

// The inline script runs before the module, so it sees the server's own nodes.
const html = `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">
<main>${renderToString(createElement(App, { search: "" }))}</main>
<script>var fromServer = [...document.querySelectorAll("input")]</script>
<script type="module" src="/page.js"></script>`;
declare const fromServer: HTMLInputElement[];

const script = await bundle(join(ROOT, "scripts/check/react/_page.tsx"));
await using site = serve(new Map([["/", html], ["/page.js", script]]));
await using browser = await chromium.launch(launchOptions());

interface Start {
  stored?: string;
  query?: string;
  /** What every line in the console must match. Without it, there must be none. */
  warns?: RegExp;
}

async function check(name: string, start: Start, work: (page: Page) => Promise<void>) {
  const localStorage = start.stored ? [{ name: "prefs", value: start.stored }] : [];
  await using context = await browser.newContext({
    storageState: { cookies: [], origins: [{ origin: new URL(site.url).origin, localStorage }] },
  });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  const logged: string[] = [];
  page.on("pageerror", (error) => logged.push(error.message));
  // React advertises its developer tools as "info".
  page.on("console", (line) => line.type() === "info" || logged.push(line.text()));
  try {
    await page.goto(site.url + (start.query ?? ""));
    await hydration(page);
    await work(page);
    assert.deepEqual(logged.filter((line) => !start.warns?.test(line)), []);
    assert.equal(logged.length > 0, !!start.warns, "a bad parameter is reported");
    console.log(`ok ${name}`);
  } catch (error) {
    console.error(`FAILED ${name}\n`, error, ...logged);
    Deno.exitCode = 1;
  }
}

const hydration = (page: Page) => page.waitForFunction(() => document.title === "hydrated");
const storedIn = (page: Page) => page.evaluate(() => JSON.parse(localStorage.getItem("prefs")!));

/** The text of a box, with `|` at the caret. */
function withCaret(box: Locator): Promise<string> {
  return box.evaluate(({ value, selectionStart, selectionEnd }: HTMLInputElement) =>
    `${value.slice(0, selectionStart!)}|${value.slice(selectionEnd!)}`
  );
}

const NAMED = { stored: '{"name":"Ada Lovelace"}' };

async function caretAfterAda(page: Page): Promise<Locator> {
  const box = page.getByLabel("Name");
  for (const key of ["Home", ...Array(4).fill("ArrowRight")]) await box.press(key);
  assert.equal(await withCaret(box), "Ada |Lovelace");
  return box;
}

await check("the server's HTML hydrates, and then shows what is stored", {
  stored: '{"name":"Ada","editor":{"fontSize":20,"wrap":false}}',
  query: "?sort=price&page=3",
}, async (page) => {
  const inputs = await page.evaluate(() =>
    fromServer.map((input) =>
      input.isConnected && (input.type === "checkbox" ? input.checked : input.value)
    )
  );
  assert.deepEqual(inputs, ["Ada", "20", false, true, false]);
  assert.deepEqual(await page.locator("output").allInnerTexts(), ["Hello, Ada", "Page 3"]);
});

await check("fast typing in the middle loses no key, and the caret stays", NAMED, async (page) => {
  const box = await caretAfterAda(page);
  const session = await page.context().newCDPSession(page);
  const typed = "the quick brown fox jumps over the lazy dog ".repeat(5);
  // No key waits for the page to handle the one before it.
  await Promise.all(
    [...typed].map((text) => session.send("Input.dispatchKeyEvent", { type: "keyDown", text })),
  );
  assert.equal(await withCaret(box), `Ada ${typed}|Lovelace`);
  await page.keyboard.press("Backspace");
  assert.equal(await withCaret(box), `Ada ${typed.trimEnd()}|Lovelace`);
  assert.deepEqual(await storedIn(page), { name: `Ada ${typed.trimEnd()}Lovelace` });
});

await check("an input method composes in the middle, and the caret stays", NAMED, async (page) => {
  const box = await caretAfterAda(page);
  const session = await page.context().newCDPSession(page);
  // If the page sets the box's value, the composition ends, and its next step is added to the last.
  for (const text of ["n", "に", "にh", "にほ", "にほn", "にほん", "日本"]) {
    const [selectionStart, selectionEnd] = [text.length, text.length];
    await session.send("Input.imeSetComposition", { text, selectionStart, selectionEnd });
    assert.equal(await withCaret(box), `Ada ${text}|Lovelace`);
  }
  await session.send("Input.insertText", { text: "日本" });
  await page.keyboard.type(" ");
  assert.equal(await withCaret(box), "Ada 日本 |Lovelace");
  assert.deepEqual(await storedIn(page), { name: "Ada 日本 Lovelace" });
});

await check("a slider follows every step of a drag", {}, async (page) => {
  const slider = page.getByLabel("Font size");
  // Each step's value before React handles the event, and after. A late binding puts the old one back.
  const steps = await slider.evaluateHandle((input: HTMLInputElement) => {
    const steps = { dragged: [] as string[], shown: [] as string[] };
    input.addEventListener("input", () => steps.dragged.push(input.value));
    addEventListener("input", () => steps.shown.push(input.value));
    return steps;
  });
  const { x, y, width, height } = (await slider.boundingBox())!;
  await page.mouse.move(x + 1, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width, y + height / 2, { steps: 60 });
  await page.mouse.up();
  const sizes = Array.from({ length: 25 }, (_, at) => String(8 + at));
  assert.deepEqual(await steps.jsonValue(), { dragged: sizes, shown: sizes });
  assert.deepEqual(await storedIn(page), { editor: { fontSize: 32 } });
  await page.reload();
  await hydration(page);
  assert.equal(await slider.inputValue(), "32");
});

/** The end of the URL, and what the filters show. */
function filtersIn(page: Page): Promise<string> {
  return page.evaluate(() => {
    const shown = document.querySelectorAll("nav label:has(:checked), nav output");
    return [location.search + location.hash, ...Array.from(shown, (node) => node.textContent)]
      .join(", ");
  });
}

const nextPage = (page: Page) => page.getByRole("button", { name: "Next page" }).click();

await check("back and forward step through the filters, with no reload", {
  query: "?utm_source=mail#top",
}, async (page) => {
  await page.evaluate(() => document.title = "the first load");
  const history = [await filtersIn(page)];
  const toggle = () => page.getByLabel("In stock").click();
  for (const change of [toggle, nextPage, toggle]) {
    await change(page);
    history.push(await filtersIn(page));
  }
  assert.deepEqual(history, [
    "?utm_source=mail#top, Page 1",
    "?utm_source=mail&inStock=true#top, In stock, Page 1",
    "?utm_source=mail&inStock=true&page=2#top, In stock, Page 2",
    "?utm_source=mail&page=2#top, Page 2",
  ]);
  for (const step of [2, 1, 0]) {
    await page.goBack();
    assert.equal(await filtersIn(page), history[step]);
  }
  await page.goForward();
  assert.equal(await filtersIn(page), history[1]);
  assert.equal(await page.title(), "the first load");
});

await check("a bad parameter costs only itself, and stays until it is changed", {
  query: "?term=caf%E9&page=two&sort=price",
  warns: /expected an integer/,
}, async (page) => {
  assert.equal(await filtersIn(page), "?term=caf%E9&page=two&sort=price, Cheapest first, Page 1");
  await page.getByLabel("Cheapest first").click();
  assert.equal(await filtersIn(page), "?term=caf%E9&page=two, Page 1");
  await nextPage(page);
  assert.equal(await filtersIn(page), "?term=caf%E9&page=2, Page 2");
});
