// Uses the playground in Chromium, by typing and clicking. The page does its work in the handler of
// each event, so nothing here waits for a time to pass.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";
import { launchOptions } from "../_chromium.ts";
import { serve } from "../_serve.ts";
import { playgroundFiles } from "../playground/_files.ts";
import { FORMAT_CHECKS } from "./playground/_formats.ts";
import { PAGE_CHECKS } from "./playground/_page.ts";
import { REDUCE_CHECKS } from "./playground/_reduce.ts";
import { SETTINGS_CHECKS } from "./playground/_settings.ts";
import { User } from "./playground/_user.ts";

const CHECKS = { ...SETTINGS_CHECKS, ...FORMAT_CHECKS, ...REDUCE_CHECKS, ...PAGE_CHECKS };

await using site = serve(await playgroundFiles());
await using browser = await chromium.launch(launchOptions());

for (const [name, check] of Object.entries(CHECKS)) {
  await using context = await browser.newContext();
  context.setDefaultTimeout(120_000);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(site.url) || faults.push(request.url()));
  try {
    await page.goto(site.url);
    await check(new User(page));
    assert.deepEqual(faults, [], "the page logs nothing, and asks no other host");
    console.log(`ok ${name}`);
  } catch (error) {
    console.error(`FAILED ${name}\n`, error, ...faults);
    Deno.exitCode = 1;
  }
}
