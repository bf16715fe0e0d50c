import type { Issue } from "@defaulted/defaulted";
import { messageOf } from "../issues.ts";
import { element } from "./dom.ts";

/** An item for a list of problems. Where it has a line, that is a button which leads there. */
export function problemItem(issue: Issue, goTo: (line: number, column: number) => void): Node {
  const { path, line, column = 1 } = issue;
  const item = element("li", {});
  if (line) {
    const button = element("button", {}, `Line ${line}`);
    button.addEventListener("click", () => goTo(line, column));
    item.append(button, " ");
  }
  const place = path.length ? [element("code", {}, path.join(".")), ": "] : [];
  item.append(element("span", {}, ...place, messageOf(issue)));
  return item;
}
