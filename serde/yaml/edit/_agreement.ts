// Whether a place may have what an anchor now gives it. A place with a view must read as planned.
// One without is not declared: it follows changes and additions, but never loses anything.
import { equalPlain } from "../../../core/_equal.ts";
import type { Node } from "../../document/_node.ts";
import { Moved, type View } from "../../document/_patch.ts";
import { copyOf, isMerge } from "./_copies.ts";
import { collectionOf, type Entry, nodeOf, Scalar } from "../_data.ts";

/** Is told of each old entry that a place would lose. */
export type OnLoss = (origin: Node) => void;

export function agrees(
  given: unknown,
  wanted: unknown,
  view: View | undefined,
  onLoss: OnLoss,
): boolean {
  while (wanted instanceof Moved) wanted = copyOf(wanted.node, wanted.patch);
  const [has, wants] = [collectionOf(given), collectionOf(wanted)];
  if (!wants) return !view || isSameScalar(given, wanted, view);
  if (has?.kind !== wants.kind) return !view && !wants.entries.length;
  if (wants.kind === "map") return !disputedKeys(has.entries, wants.entries, view, onLoss).length;
  if (view) {
    return has.entries.length === wants.entries.length &&
      wants.entries.every(({ data }, index) =>
        agrees(has.entries[index].data, data, view.at(index), onLoss)
      );
  }
  const byOrigin = new Map(has.entries.map((entry) => [entry.origin, entry]));
  return wants.entries.every(({ origin, data }) =>
    byOrigin.has(origin) && agrees(byOrigin.get(origin)!.data, data, view, onLoss)
  );
}

/** The keys under which two mappings do not agree. */
export function disputedKeys(
  given: Entry[],
  wanted: Entry[],
  view: View | undefined,
  onLoss: OnLoss,
): string[] {
  const unwanted = new Map(given.map((entry) => [entry.key!, entry]));
  const disputed: string[] = [];
  for (const { key, data, origin } of wanted.filter((entry) => !isMerge(entry))) {
    const entry = unwanted.get(key!);
    unwanted.delete(key!);
    if (!entry && origin) onLoss(origin);
    if (!entry || !agrees(entry.data, data, view?.at(key!), onLoss)) disputed.push(key!);
  }
  if (!view || !unwanted.size) return disputed;
  // A mapping that has an undeclared key already is read by someone who ignores those.
  const strict = view.strict && wanted.every(({ key }) => view.at(key!));
  for (const [key, entry] of unwanted) {
    const place = view.at(key);
    if (place ? !isHarmless(entry, place) : strict) disputed.push(key);
  }
  return disputed;
}

/** Whether a place reads the same with an entry that it was not to have. */
function isHarmless({ data, origin }: Entry, view: View): boolean {
  if (data instanceof Scalar) return view.reads(nodeOf(data));
  return equalPlain(view.written(), data) ||
    !!origin && view.reads(origin) && agrees(data, copyOf(origin), view, () => {});
}

function isSameScalar(given: unknown, wanted: unknown, view: View): boolean {
  if (!(given instanceof Scalar)) return equalPlain(given, wanted);
  const spelledAlike = wanted instanceof Scalar && given.text === wanted.text &&
    !given.quote === !wanted.quote && given.tag === wanted.tag;
  return spelledAlike || view.reads(nodeOf(given));
}
