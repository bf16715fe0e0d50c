import { type Dict, put } from "../../core/_objects.ts";
import { addFault, childOf, duplicateKey } from "../document/_node.ts";
import type { YamlNode } from "./_node.ts";

function namedBy(entry: YamlNode): YamlNode[] {
  const value = entry.target ?? entry;
  return (value.kind === "list" ? value.entries! : [value]).map((node) => node.target ?? node);
}

function isMapping(node: YamlNode): boolean {
  return !!node.children && !node.isTag;
}

/** The mappings that the value of a `<<` key names. None, if it names anything else. */
export function mergeSources(entry: YamlNode): YamlNode[] {
  const sources = namedBy(entry);
  return sources.every(isMapping) ? sources : [];
}

/**
 * Gives a mapping the keys that it merges, and what is wrong with those. Its own keys win, and an
 * earlier source over a later one. Readers disagree on a key that two `<<` entries bring in, so
 * that is a duplicate.
 */
export function mergeInto(node: YamlNode): void {
  const bringers = new Map<string, YamlNode>();
  for (const entry of node.entries!.filter((entry) => entry.merge).reverse()) {
    if (!namedBy(entry).every(isMapping)) {
      const message = '"<<" takes a mapping, or a list of mappings';
      addFault(node, { key: "<<", kind: "invalid", message, offset: entry.start });
    }
    const rivals = new Set<YamlNode>();
    for (const source of mergeSources(entry)) {
      if (source.badKey !== undefined) node.badKey ??= source.badKey;
      for (const fault of source.faults ?? []) {
        if (!childOf(node, fault.key)) addFault(node, fault);
      }
      for (const [key, child] of Object.entries(source.children!)) {
        const bringer = bringers.get(key);
        if (!childOf(node, key)) {
          put(node.children as Dict, key, child);
          bringers.set(key, entry);
        } else if (bringer && bringer !== entry && childOf(node, key) !== child) {
          rivals.add(bringer);
        }
      }
    }
    for (const { entryStart } of rivals) addFault(node, duplicateKey("<<", entryStart));
  }
}
