// The coloured, numbered lines that are drawn behind an editor's text area.
import type { Format } from "../formats.ts";
import { element } from "./dom.ts";
import { highlight } from "./highlight.ts";

export interface Lines {
  node: HTMLElement;
  /** Draws the lines that differ from the last time, and returns them. */
  draw(text: string, format: Format): HTMLElement[];
  /** Marks the lines with these numbers, and no others, as having a problem. */
  flag(numbers: number[]): void;
}

export function createLines(): Lines {
  const node = element("div", { class: "lines", "aria-hidden": "true" });
  let drawn: string[] = [];

  function draw(text: string, format: Format): HTMLElement[] {
    if (node.dataset.format !== format) {
      node.dataset.format = format;
      node.replaceChildren();
      drawn = [];
    }
    const lines = text.split(/\r\n?|\n/);
    const most = Math.min(lines.length, drawn.length);
    let [above, below] = [0, 0];
    while (above < most && lines[above] === drawn[above]) above++;
    while (above + below < most && lines.at(-1 - below) === drawn.at(-1 - below)) below++;

    const old = Array.from(node.children);
    const next = old[old.length - below] ?? null;
    for (const line of old.slice(above, old.length - below)) line.remove();
    drawn = lines;
    return lines.slice(above, lines.length - below)
      .map((line) => node.insertBefore(element("div", {}, ...highlight(line, format)), next));
  }

  function flag(numbers: number[]): void {
    node.querySelectorAll(".bad").forEach((line) => line.classList.remove("bad"));
    for (const number of numbers) node.children[number - 1]?.classList.add("bad");
  }

  return { node, draw, flag };
}
