import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { BrowserContext, Page } from "playwright-core";

/** The browser's command, which CHROMIUM names. */
export const CHROMIUM: string = Deno.env.get("CHROMIUM") ?? "chromium";

/** No window, and no way to any host but this one. */
export const FLAGS: string[] = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
];

/** What Playwright needs to launch it. */
export function launchOptions(): { executablePath: string; args: string[] } {
  const folders = [...(Deno.env.get("PATH") ?? "").split(delimiter), "."];
  const executablePath = folders.map((folder) => resolve(folder, CHROMIUM)).find(existsSync);
  if (!executablePath) throw new Error(`Cannot find ${CHROMIUM}: install it, or set CHROMIUM`);
  return { executablePath, args: FLAGS };
}

/**
 * Opens `url`, whose script sets a global `tab`, in `count` tabs. Tabs in one process would share one
 * copy of the storage, and prove nothing.
 */
export async function openTabs(
  context: BrowserContext,
  url: string,
  count: number,
): Promise<Page[]> {
  const pages: Page[] = [];
  const isolates = new Set<string>();
  while (pages.length < count) {
    const page = await context.newPage();
    await page.goto(url);
    await page.waitForFunction(() => "tab" in globalThis);
    const session = await context.newCDPSession(page);
    isolates.add((await session.send("Runtime.getIsolateId")).id);
    pages.push(page);
  }
  assert.equal(isolates.size, count, "each tab has a process of its own");
  return pages;
}
