/// <reference lib="dom" />

/** Makes an element. A string among its children is text, and is never read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** Replaces the children of `parent`, however many there are. */
export function fill(parent: Element, children: Node[]): void {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

export function byId(id: string): HTMLElement {
  const node = document.getElementById(id);
  if (!node) throw new Error(`The page has no element "${id}"`);
  return node;
}

/** "Font size" for `fontSize`. */
export function titleOf(key: string): string {
  return key[0].toUpperCase() + key.slice(1).replace(/[A-Z]/g, " $&").toLowerCase();
}
