import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../_run.ts";
import { type Checks, FILE } from "./_user.ts";

const textOf = (path: string): string => readFileSync(join(ROOT, path), "utf8");

export const PAGE_CHECKS: Checks = {
  async "each tab shows files of the checkout, whole, that are in the page's script"(user) {
    const script = await (await fetch(new URL("main.js", user.page.url()))).text();
    for (const [tab, count] of [["Edit settings", 2], ["Reduce a file", 1]] as const) {
      await user.click(tab, "tab");
      const sources = await user.page.locator("pre:visible").all();
      assert.equal(sources.length, count);
      for (const source of sources) {
        const path = (await source.getAttribute("aria-label"))!;
        const lines = await source.locator("div").allTextContents();
        assert.equal(lines.join("\n") + "\n", textOf(path));
        // esbuild names each file that it has bundled.
        assert(script.includes(`// ${path}\n`), path);
      }
    }
  },

  async "the install command is the README's"(user) {
    const command = await user.page.locator("#install").innerText();
    assert.match(command, /^npm install \S+$/);
    assert(textOf("README.md").includes(`\`${command}\``));
  },

  async "the guide opens, and so does every link that leads on from it"({ page }) {
    await page.getByRole("link", { name: "Read the guide" }).click();
    assert.equal(await page.getByRole("heading", { level: 1 }).innerText(), "Guide");
    const urls = new Set([page.url()]);
    for (const url of urls) {
      const { hash, pathname } = new URL(url);
      assert((await fetch(url)).ok, url);
      if (!pathname.endsWith(".html")) continue;
      await page.goto(url);
      if (hash) assert.equal(await page.locator(`[id="${hash.slice(1)}"]`).count(), 1, url);
      const links = await page.evaluate(() => Array.from(document.links, ({ href }) => href));
      for (const link of links) urls.add(link);
    }
    assert([...urls].some((url) => url.endsWith("/examples/react.tsx")));
  },

  async "markup in a value, a key or a comment stays text"(user) {
    const markup = "<mark>&amp;</mark>";
    await user.type("Font family", markup);
    await user.typeAtEnd(FILE, `"${markup}": 1 # ${markup}`);
    assert.equal((await user.drawnIn(FILE)).join().split(markup).length, 4);
    assert.deepEqual(await user.problemsIn(FILE), [`Line 11 ${markup}: unknown key`]);
    await user.click("Reduce a file", "tab");
    await user.paste("Your file", `replicas: "${markup}"`);
    assert.equal(await user.page.locator("#changes").textContent(), `replicas: 1 -> "${markup}"`);
    assert.equal(await user.page.locator("mark").count(), 0);
  },

  async "the page's colours follow the system, unless the theme is set"(user) {
    const colour = () => user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await colour();
    await user.page.emulateMedia({ colorScheme: "dark" });
    assert.notEqual(await colour(), light);
    await user.control("Theme").selectOption("light");
    assert.equal(await colour(), light);
  },

  async "a reload keeps every text, whether it parses or not"(user) {
    await user.pickFormat("TOML");
    await user.type(FILE, "theme = 'light");
    await user.click("Reduce a file", "tab");
    await user.type("Your file", "");
    await user.type("Defaults", "a: [");
    await user.page.reload();
    assert(await user.control("Defaults").isVisible());
    assert.equal(await user.valueIn("Defaults"), "a: [");
    assert.equal(await user.valueIn("Your file"), "");
    await user.click("Edit settings", "tab");
    await user.typeAtEnd(FILE, "'");
    assert.equal(await user.valueIn("Theme"), "light");
  },

  async "the keyboard alone reaches the form, the formats, the file and the tabs"(user) {
    async function press(...keys: string[]): Promise<void> {
      for (const key of keys) await user.page.keyboard.press(key);
    }
    async function tabTo(label: string): Promise<void> {
      for (let presses = 0; !await user.hasFocusOn(label); presses++) {
        assert(presses < 20, `Tab does not reach ${label}`);
        await press("Tab");
      }
    }
    await tabTo("Reset Theme");
    await press("Enter");
    await tabTo("Word wrap");
    await press("Space");
    await tabTo("YAML");
    await press("ArrowRight");
    await tabTo(FILE);
    assert.match(await user.valueIn(FILE), /"wordWrap": true/);
    assert.doesNotMatch(await user.valueIn(FILE), /theme/);
    await user.page.getByRole("tab", { selected: true }).press("ArrowRight");
    await tabTo("Your file");
    assert(!await user.control(FILE).isVisible());
  },

  async "on a narrow screen nothing sticks out, and the cursor wraps with the lines"(user) {
    await user.page.setViewportSize({ width: 320, height: 640 });
    const long = `# ${"some words, ".repeat(9)}\t${"x".repeat(90)}\n`.repeat(9);
    for (const [tab, label] of [["Edit settings", FILE], ["Reduce a file", "Your file"]]) {
      await user.click(tab, "tab");
      await user.paste(label, long);
      assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), 320);
      const [ofLines, ofText] = await user.control(label).evaluate((area) => {
        area.style.height = "0";
        return [area.previousElementSibling!.clientHeight, area.scrollHeight];
      });
      assert.equal(ofText, ofLines);
    }
  },
};
