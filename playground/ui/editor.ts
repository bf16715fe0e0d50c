// A plain text area over coloured lines, with the list of its problems below.
import type { Issue } from "@defaulted/defaulted";
import type { Format } from "../formats.ts";
import { element, fill } from "./dom.ts";
import { createLines } from "./lines.ts";
import { problemItem } from "./problems.ts";

export interface Editor {
  show(text: string, format: Format, issues: readonly Issue[]): void;
}

interface Handlers {
  /** Without it, the text is read-only. */
  onInput?(text: string): void;
  onLeave?(): void;
}

export function createEditor(parent: HTMLElement, label: string, handlers: Handlers = {}): Editor {
  const lines = createLines();
  const area = element("textarea", {
    "aria-label": label,
    "aria-describedby": `${parent.id}-problems`,
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
  });
  const scroller = element("div", { class: "editor" }, element("div", {}, lines.node, area));
  const problems = element("ul", {
    class: "problems",
    id: `${parent.id}-problems`,
    "aria-label": `Problems in ${label}`,
    "aria-live": "polite",
  });
  parent.append(scroller, problems);

  area.readOnly = !handlers.onInput;
  area.addEventListener("input", () => handlers.onInput?.(area.value));
  area.addEventListener("blur", () => handlers.onLeave?.());

  /** Scrolls the editor alone, where `scrollIntoView` would move the page too. */
  function reveal({ offsetTop }: HTMLElement): void {
    const { scrollTop, clientHeight } = scroller;
    const isInView = offsetTop >= scrollTop && offsetTop < scrollTop + clientHeight * 0.9;
    if (!isInView) scroller.scrollTop = offsetTop - clientHeight / 2;
  }

  function goTo(line: number, column: number): void {
    const above = area.value.split("\n").slice(0, line - 1);
    const offset = above.reduce((sum, text) => sum + text.length + 1, column - 1);
    area.setSelectionRange(offset, offset);
    area.focus();
    reveal(lines.node.children[line - 1] as HTMLElement);
  }

  let listed = "";
  function list(issues: readonly Issue[]): void {
    // The same list is not made again, which would read it out again and swallow a click on it.
    if (listed === JSON.stringify(issues)) return;
    listed = JSON.stringify(issues);
    fill(problems, issues.map((issue) => problemItem(issue, goTo)));
    area.ariaInvalid = String(issues.length > 0);
  }

  return {
    show(text, format, issues) {
      const isEdit = lines.node.dataset.format === format && area.value !== text;
      if (area.value !== text) area.value = text;
      const changed = lines.draw(text, format);
      if (isEdit && !area.readOnly && changed.length) {
        changed.forEach((line) => line.classList.add("changed"));
        reveal(changed[0]);
      }
      lines.flag(issues.flatMap(({ line }) => line ?? []));
      list(issues);
    },
  };
}
