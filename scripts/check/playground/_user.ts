/// <reference lib="dom" />
import type { Locator, Page } from "playwright-core";

export type Checks = Record<string, (user: User) => Promise<void>>;

export const FILE = "Settings file";

/** What a person can do and see on the page. Things are found by their roles and labels. */
export class User {
  constructor(readonly page: Page) {}

  control(label: string): Locator {
    return this.page.getByLabel(label, { exact: true });
  }

  valueIn(label: string): Promise<string> {
    return this.control(label).inputValue();
  }

  /** Types over all that a box holds, key by key. */
  async type(label: string, text: string): Promise<void> {
    await this.control(label).press("ControlOrMeta+a");
    await (text ? this.page.keyboard.type(text) : this.page.keyboard.press("Delete"));
  }

  async typeAtEnd(label: string, text: string): Promise<void> {
    await this.control(label).press("ControlOrMeta+End");
    await this.page.keyboard.type(text);
  }

  paste(label: string, text: string): Promise<void> {
    return this.control(label).fill(text);
  }

  click(name: string, role: "button" | "tab" = "button"): Promise<void> {
    return this.page.getByRole(role, { name, exact: true }).click();
  }

  pickFormat(name: string, of = "the settings file"): Promise<void> {
    return this.control(`Format of ${of}`).getByRole("radio", { name }).click();
  }

  markOf(label: string): Promise<string | null> {
    return this.inRow(label, ".mark").textContent();
  }

  errorOf(label: string): Promise<string | null> {
    return this.inRow(label, ".error").textContent();
  }

  problemsIn(label: string): Promise<string[]> {
    return this.control(`Problems in ${label}`).locator("li").allTextContents();
  }

  /** The coloured lines that are seen in place of an editor's own text. */
  drawnIn(label: string, selector = "div"): Promise<string[]> {
    return this.control(label).locator("..").locator(`.lines > ${selector}`).allTextContents();
  }

  hasFocusOn(label: string): Promise<boolean> {
    return this.control(label).evaluateAll((nodes) => nodes.some((node) => node.matches(":focus")));
  }

  private inRow(label: string, selector: string): Locator {
    return this.page.locator(".row", { has: this.control(label) }).locator(selector);
  }
}
