// Reduces a pasted file against pasted defaults, with the code of `npm start`.
import type { Issue } from "@defaulted/defaulted";
import { reduce } from "../../examples/reduce/overrides.ts";
import { issuesOf } from "../issues.ts";
import { byId, element, fill } from "../ui/dom.ts";
import { createEditor } from "../ui/editor.ts";
import { createInput } from "./input.ts";
import { DEFAULTS, MINE } from "./samples.ts";

const countLines = (text: string): number => text ? text.trimEnd().split("\n").length : 0;

export function startReduceTab(): void {
  const defaults = createInput("defaults", "Defaults", DEFAULTS, render);
  const mine = createInput("mine", "Your file", MINE, render);
  const result = createEditor(byId("result"), "Reduced file");
  const status = byId("result-status");
  const copy = byId("copy") as HTMLButtonElement;

  function show(summary: string, text = "", changes: string[] = [], issues: readonly Issue[] = []) {
    status.textContent = summary;
    result.show(text, mine.format, issues);
    fill(byId("changes"), changes.map((change) => element("li", {}, change)));
    copy.disabled = !text;
    copy.onclick = () =>
      navigator.clipboard.writeText(text).then(
        () => status.textContent = `${summary}, copied`,
        () => status.textContent = "The browser refused to copy",
      );
  }

  function render(): void {
    if (!defaults.file || !mine.file) return show("Waiting for both files to parse");
    try {
      const { text, changes } = reduce(defaults.file, mine.file);
      show(`${countLines(text)} of ${countLines(mine.file.text)} lines`, text, changes);
    } catch (error) {
      show("Cannot reduce this file", "", [], issuesOf(error));
    }
  }

  render();
}
