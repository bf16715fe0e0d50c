// One setting in the form: its name, description, control, mark and reset button.
import type { FieldInfo, Issue } from "@defaulted/defaulted";
import { issuesOf, messageOf } from "../issues.ts";
import { element, titleOf } from "../ui/dom.ts";
import { controlFor } from "./controls.ts";
import { isSame, toText } from "./setting.ts";

/** Writes a setting to the file, or throws. `undefined` unsets it. */
export type OnChange = (setting: FieldInfo, value: unknown) => void;

export interface Row {
  node: HTMLElement;
  /** Shows what the file has for the setting, and what is wrong with its entry. */
  show(choice: unknown, issue: Issue | undefined): void;
}

export function createRow(setting: FieldInfo, onChange: OnChange): Row {
  const id = setting.path.join("-");
  const title = titleOf(setting.path.at(-1)!);
  const control = controlFor(setting);
  const mark = element("span", { class: "mark", id: `${id}-mark` });
  const error = element("p", { class: "error", id: `${id}-error`, "aria-live": "polite" });
  const reset = element("button", { class: "reset", "aria-label": `Reset ${title}` }, "Reset");
  const node = element(
    "div",
    { class: "row" },
    element("div", { class: "name" }, element("label", { for: id }, title), mark),
    element("p", { class: "about", id: `${id}-about` }, setting.description ?? ""),
    control.node,
    reset,
    error,
  );
  control.node.id = id;
  control.node.setAttribute("aria-describedby", `${id}-mark ${id}-about ${id}-error`);
  reset.title = `Remove it from the file. The default is ${
    toText(setting, setting.default) || "empty"
  }.`;

  let inFile: { choice?: unknown; issue?: Issue } = {};
  /** The value that the control stands for. Its text is left as typed until that changes. */
  let shown: unknown;
  /** Why the control's text is not in the file. */
  let refusal: Issue | undefined;

  function show(choice: unknown, issue: Issue | undefined): void {
    inFile = { choice, issue };
    const value = choice === undefined ? setting.default : choice;
    if (!isSame(setting, value, shown)) {
      control.show(shown = value);
      refusal = undefined;
    }
    const problem = refusal ?? issue;
    const state = isSame(setting, value, setting.default) ? "pinned" : "modified";
    mark.textContent = node.dataset.state = choice === undefined ? "" : state;
    error.textContent = problem
      ? (problem.line ? `Line ${problem.line}: ` : "") + messageOf(problem)
      : "";
    control.node.ariaInvalid = String(!!problem);
    reset.disabled = choice === undefined && !problem;
  }

  function attempt(change: () => void): void {
    refusal = undefined;
    try {
      change();
    } catch (thrown) {
      [refusal] = issuesOf(thrown);
      shown = inFile.choice === undefined ? setting.default : inFile.choice;
      show(inFile.choice, inFile.issue);
    }
  }

  control.node.addEventListener("input", () => {
    attempt(() => onChange(setting, shown = control.read()));
  });
  reset.addEventListener("click", () => {
    attempt(() => onChange(setting, shown = undefined));
    control.node.focus();
  });
  return { node, show };
}
