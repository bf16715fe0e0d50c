import { type Format, FORMATS } from "../formats.ts";
import { element } from "./dom.ts";

/** Fills `group` with a radio button for each format. */
export function createFormatPicker(
  group: HTMLElement,
  initial: Format,
  onPick: (format: Format) => void,
): void {
  for (const format of FORMATS) {
    const radio = element("input", { type: "radio", name: group.id, autocomplete: "off" });
    radio.checked = format === initial;
    radio.addEventListener("change", () => onPick(format));
    group.append(element("label", {}, radio, format.toUpperCase()));
  }
}
