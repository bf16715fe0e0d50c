// The control for a setting, chosen by what `fields` tells of it.
import type { FieldInfo } from "@defaulted/defaulted";
import { element } from "../ui/dom.ts";
import { fromText, toText } from "./setting.ts";

export interface Control {
  node: HTMLElement;
  /** Throws where what was typed is no value of the setting. */
  read(): unknown;
  show(value: unknown): void;
}

export function controlFor(setting: FieldInfo): Control {
  if (setting.choices) return menu(setting.choices);
  return setting.kind === "boolean" ? toggle() : textBox(setting);
}

function menu(choices: unknown[]): Control {
  const node = element("select", {}, ...choices.map((choice) => new Option(String(choice))));
  return {
    node,
    read: () => choices[node.selectedIndex],
    show: (value) => node.selectedIndex = choices.indexOf(value),
  };
}

function toggle(): Control {
  const node = element("input", { type: "checkbox", role: "switch" });
  return { node, read: () => node.checked, show: (value) => node.checked = value === true };
}

/** An `<input>` would drop the line breaks of a string that came from the file. */
function textBox(setting: FieldInfo): Control {
  const node = element("textarea", { rows: "1", spellcheck: "false", autocapitalize: "off" });
  if (setting.kind === "number") node.inputMode = "decimal";
  if (setting.kind === "array") node.placeholder = "a list, with commas";
  node.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.shiftKey && !event.isComposing) event.preventDefault();
  });
  return {
    node,
    read: () => fromText(setting, node.value),
    show: (value) => node.value = toText(setting, value),
  };
}
