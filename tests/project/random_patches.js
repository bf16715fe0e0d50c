// Random patches for a parsed text, with what each makes of its data.
import { Moved, replace } from "../../serde/document/_patch.ts";

const KEYS = ["a", "b", "new", "404", "on", "x: y", "<<", "", "!T"];
const SCALARS = [1, 2.5, true, null, "", "word", "1.10", "a, b", "two\nlines\n", " x\n\n", "a # b"];

/** A seeded source of integers below a bound. */
export function dice(seed) {
  return (bound) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor(seed / 2 ** 32 * bound);
  };
}

/** Every node below `node` with the data that is there, through aliases and merges too. */
function placesIn(node, data) {
  const { children, entries = [] } = node.target ?? node;
  return Object.entries(children ?? entries)
    .flatMap(([key, child]) => [[child, data[key]], ...placesIn(child, data[key])]);
}

/**
 * Returns `[patch, data]`: a patch for `root`, which holds `whole`, and the data after it. One
 * choice in about `rarity` is a change.
 */
export function randomPatch(root, whole, roll, rarity) {
  const places = [[root, whole], ...placesIn(root, whole)];
  const pick = (list) => list[roll(list.length)];
  const sometimes = () => roll(rarity) === 0;
  let moves = 4;

  /** What a `Replace` holds, and the plain data that this stands for. */
  function fresh(depth = 0) {
    const kind = roll(depth < 2 ? 6 : 4);
    if (kind < 2 && moves-- > 0) {
      const [node, data] = pick(places);
      const [patch, after] = roll(2) ? change(node, data) : [undefined, data];
      return [new Moved(node, patch), after];
    }
    if (kind < 4) return Array(2).fill(pick(SCALARS));
    const parts = Array.from({ length: roll(3) }, () => [pick(KEYS), fresh(depth + 1)]);
    return [0, 1].map((side) =>
      kind === 4
        ? parts.map(([, part]) => part[side])
        : Object.fromEntries(parts.map(([key, part]) => [key, part[side]]))
    );
  }

  function replacement() {
    const [written, data] = fresh();
    return [replace(written), data];
  }

  function change(place, data) {
    const node = place.target ?? place;
    if (sometimes() && (place !== root || sometimes())) return replacement();
    if (!node.entries) return [undefined, data];
    return node.children ? changeMap(node, data) : changeList(node, data);
  }

  function changeList(node, data) {
    const items = node.entries.map((entry, from) => [from, ...change(entry, data[from])])
      .filter(() => !sometimes());
    if (sometimes()) items.reverse();
    if (sometimes()) items.splice(roll(items.length + 1), 0, [undefined, ...replacement()]);
    const same = items.length === data.length &&
      items.every(([from, patch], index) => from === index && !patch);
    const patch = { kind: "list", items: items.map(([from, patch]) => ({ from, patch })) };
    return [same ? undefined : patch, items.map(([, , item]) => item)];
  }

  function changeMap(node, data) {
    const keys = Object.keys(node.children);
    const renames = new Map();
    for (const key of keys) {
      const to = pick([...keys, ...KEYS]);
      if (sometimes() && to !== key && ![...renames.values()].includes(to)) renames.set(key, to);
    }
    const [edits, before, after] = [new Map(), new Map(), new Map()];
    for (const old of keys) {
      const key = renames.get(old) ?? old;
      if (!renames.has(old) && [...renames.values()].includes(old)) continue;
      if (!renames.has(old) && sometimes()) edits.set(key, { kind: "remove" });
      else {
        const [patch, value] = change(node.children[old], data[old]);
        if (patch) edits.set(key, patch);
        after.set(key, value);
      }
    }
    const key = pick(KEYS);
    if (sometimes() && !after.has(key) && !edits.has(key)) {
      if (roll(2) && after.size) before.set(key, pick([...after.keys()]));
      const [patch, value] = replacement();
      edits.set(key, patch);
      after.set(key, value);
    }
    const parts = Object.entries({ edits, renames, before })
      .map(([name, map]) => [name, Object.fromEntries(map)]);
    const patch = { kind: "map", ...Object.fromEntries(parts) };
    return [edits.size || renames.size ? patch : undefined, Object.fromEntries(after)];
  }

  return change(root, whole);
}
