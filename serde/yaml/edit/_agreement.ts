// Whether a place may have what an anchor now gives it. A place with a view must read as planned.
// One without is not declared: it follows its anchor in everything, and so keeps its text.
import { equalPlain } from "../../../core/_equal.ts";
import type { YamlNode } from "../_node.ts";
import { Moved, type View } from "../../document/_patch.ts";
import { copyOf, isMerge } from "./_copies.ts";
import { Collection, collectionOf, type Entry, nodeOf, Scalar } from "../_data.ts";
import { Survey, type Walk } from "./_links.ts";

/**
 * Whether the place with this view may lose an old entry. One that is not declared may, once the
 * entry has had its chance to stay: what goes even then is gone on purpose.
 */
function mayLose(origin: YamlNode, view: View | undefined, { known, found }: Walk): boolean {
  found.miss(origin, view);
  return !view && known.needed.has(origin);
}

export function agrees(
  given: unknown,
  wanted: unknown,
  view: View | undefined,
  walk: Walk,
): boolean {
  while (wanted instanceof Moved) wanted = copyOf(wanted.node, wanted.patch);
  if (wanted instanceof Collection && walk.bindings.unchanged.get(given) === wanted) return true;
  const [has, wants] = [collectionOf(given), collectionOf(wanted)];
  if (!wants) return !view || isSameScalar(given, wanted, view);
  if (has?.kind !== wants.kind) return !view;
  if (wants.kind === "map") return !disputedKeys(has.entries, wants.entries, view, walk).length;
  if (view) {
    return has.entries.length === wants.entries.length &&
      wants.entries.every(({ data }, index) =>
        agrees(has.entries[index].data, data, view.at(index), walk)
      );
  }
  const byOrigin = new Map(has.entries.map((entry) => [entry.origin, entry]));
  return wants.entries.every(({ origin, data }) =>
    !byOrigin.has(origin) || agrees(byOrigin.get(origin)!.data, data, view, walk)
  );
}

/** The keys under which two mappings do not agree. */
export function disputedKeys(
  given: Entry[],
  wanted: Entry[],
  view: View | undefined,
  walk: Walk,
): string[] {
  const unwanted = new Map(given.map((entry) => [entry.key!, entry]));
  const disputed: string[] = [];
  for (const { key, data, origin } of wanted.filter((entry) => !isMerge(entry))) {
    const entry = unwanted.get(key!);
    unwanted.delete(key!);
    const place = view?.at(key!);
    const isFine = entry
      ? agrees(entry.data, data, place, walk)
      : origin && mayLose(origin, place, walk);
    if (!isFine) disputed.push(key!);
  }
  if (!view || !unwanted.size) return disputed;
  // A mapping that has an undeclared key already is read by someone who ignores those.
  const strict = view.strict && wanted.every(({ key }) => view.at(key!));
  for (const [key, entry] of unwanted) {
    const place = view.at(key);
    if (place ? !isHarmless(entry, place, walk) : strict) disputed.push(key);
  }
  return disputed;
}

/** Whether a place reads the same with an entry that it was not to have. */
function isHarmless({ data, origin }: Entry, view: View, walk: Walk): boolean {
  if (data instanceof Scalar) return view.reads(nodeOf(data));
  return equalPlain(view.written(), data) ||
    !!origin && view.reads(origin) &&
      agrees(data, copyOf(origin), view, { ...walk, found: new Survey() });
}

function isSameScalar(given: unknown, wanted: unknown, view: View): boolean {
  if (!(given instanceof Scalar)) return equalPlain(given, wanted);
  const spelledAlike = wanted instanceof Scalar && given.text === wanted.text &&
    !given.quote === !wanted.quote && given.tag === wanted.tag;
  return spelledAlike || view.reads(nodeOf(given));
}
