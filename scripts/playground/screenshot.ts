// Makes docs/playground.png. That one has the fonts Inter and JetBrains Mono installed.
import { join } from "node:path";
import { chromium } from "playwright-core";
import { launchOptions } from "../_chromium.ts";
import { ROOT } from "../_run.ts";
import { serve } from "../_serve.ts";
import { playgroundFiles } from "./_files.ts";

await using site = serve(await playgroundFiles());
await using browser = await chromium.launch(launchOptions());
const page = await browser.newPage({
  viewport: { width: 1120, height: 600 },
  deviceScaleFactor: 1.25,
});
await page.goto(site.url);

await page.getByLabel("Rulers", { exact: true }).fill("80, 120");
const file = page.getByRole("textbox", { name: "Settings file" });
await file.fill(await file.inputValue() + "\nfiles:\n  autosave: onBlur\n");
await file.blur();

const path = join(ROOT, "docs/playground.png");
await page.screenshot({ path, fullPage: true, animations: "disabled" });
