// From the names of parameters to their paths. What brackets mean depends on the type.
import { MAX_DEPTH } from "../../core/_context.ts";
import { hasRole } from "../../core/_kinds.ts";
import { bare } from "../../core/_wrappers.ts";
import { isFreeForm } from "../_bare_text.ts";
import { joinDotted, splitDotted } from "../_dotted.ts";
import { isIndex, type PathNode } from "../_path_node.ts";
import { isEmptyMark } from "./_escapes.ts";
import type { Parameter } from "./_input.ts";

/** A parameter whose name has been read. */
export interface Pair extends Parameter {
  /** Its position among the parameters. */
  index: number;
  path: string[];
  /** Its name leaves an index open, as `rows[][k]` does, so that its neighbours decide that. */
  isAppended: boolean;
}

/** A key, or `undefined` for the index that `[]` leaves open. */
type Step = string | undefined;

/** The parts of a name, each in brackets or else between them. */
function partsOf(name: string): { text: string; inBrackets: boolean }[] {
  const parts = [];
  let start = 0;
  function addUpTo(end: number): void {
    const text = name.slice(start && name[start] === "." ? start + 1 : start, end);
    if (text) parts.push({ text, inBrackets: false });
  }
  for (const { 0: all, 1: text, index } of name.matchAll(/\\.|\[([^[\]]*)\]/gs)) {
    if (text === undefined) continue;
    if (parts.length > MAX_DEPTH) return parts;
    addUpTo(index);
    parts.push({ text, inBrackets: true });
    start = index + all.length;
  }
  addUpTo(name.length);
  return parts;
}

/** Whether `[a.b]` is one key. It is two where the type has `a`, or needs a key after the first. */
function isOneKey(keys: string[], parent: PathNode, endsInValue: boolean): boolean {
  if (parent.declared(keys.join("."))) return true;
  if (parent.declared(keys[0]) || isIndex(keys[0]) && parent.item().types.size) return false;
  const entry = parent.at(keys.join("."));
  const needsKeys = entry.has((type) => hasRole(type, "section") || "entry" in type);
  return !endsInValue || !needsKeys || entry.has((type) => isFreeForm(bare(type)));
}

function stepsOf({ name, text: value }: Parameter, root: PathNode): Step[] {
  const parts = partsOf(name);
  const steps: Step[] = [];
  let place = root;
  for (const [index, { text, inBrackets }] of parts.entries()) {
    if (!text) {
      const item = place.item();
      if (!item.types.size) continue;
      steps.push(undefined);
      place = item;
      continue;
    }
    const keys = splitDotted(text);
    const endsInValue = index === parts.length - 1 && !isEmptyMark(value) && value !== "null";
    const isWhole = inBrackets && keys.length > 1 && isOneKey(keys, place, endsInValue);
    for (const key of isWhole ? [keys.join(".")] : keys) {
      if (steps.length > MAX_DEPTH) return steps;
      steps.push(key);
      place = place.under(key);
    }
  }
  return steps;
}

/** The item of each list that `[]` stands for so far, with the keys that it has been given. */
type OpenItems = Map<string, { index: number; taken: Set<string> }>;

/** As in Rails, `rows[][k]` is in the last row, until a name comes a second time. */
function pathOf(steps: Step[], items: OpenItems): string[] {
  const path: string[] = [];
  for (const [depth, step] of steps.entries()) {
    if (step !== undefined) path.push(step);
    // At the end, `[]` says that the name repeats.
    else if (depth < steps.length - 1) {
      const [list, rest] = [joinDotted(path), steps.slice(depth + 1)];
      const name = JSON.stringify(rest);
      let item = items.get(list);
      if (!item || item.taken.has(name) && !rest.includes(undefined)) {
        items.set(list, item = { index: item ? item.index + 1 : 0, taken: new Set() });
      }
      item.taken.add(name);
      path.push(String(item.index));
    }
  }
  return path;
}

export function withPaths(parameters: readonly Parameter[], root: PathNode): Pair[] {
  const items: OpenItems = new Map();
  return parameters.map((parameter, index) => {
    const { name, text, fault } = parameter;
    const steps = name.includes("[") ? stepsOf(parameter, root) : undefined;
    const path = steps ? pathOf(steps, items) : splitDotted(name);
    const isAppended = !!steps?.slice(0, -1).includes(undefined);
    return { name, text, fault, index, path, isAppended };
  });
}
