import { element, fill } from "./dom.ts";
import { highlight } from "./highlight.ts";

/** Numbers and colours the TypeScript that the server has put in `node`. */
export function colourSource(node: HTMLElement): void {
  const lines = node.textContent.trimEnd().split("\n");
  node.classList.add("lines");
  fill(node, lines.map((line) => element("div", {}, ...highlight(line, "ts"))));

  // Start past the imports. A tab that is hidden cannot scroll, so this waits until it has a size.
  const first = lines.findIndex((line) => /^export (const|function)/.test(line));
  const observer = new ResizeObserver(() => {
    if (!node.clientHeight) return;
    node.scrollTop = (node.children[first - 1] as HTMLElement).offsetTop;
    observer.disconnect();
  });
  observer.observe(node);
}
