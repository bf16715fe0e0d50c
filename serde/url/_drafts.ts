// The parameters of an updated query, before they are named and put in order.
import { startsWith } from "../../derive/_paths.ts";
import { joinDotted } from "../_dotted.ts";
import type { Pair, Parameter } from "./_input.ts";
import type { Param } from "./_params.ts";
import type { Written } from "./_write.ts";

/** One parameter of the updated query. Its name and position are decided by `inOrder`. */
export interface Draft extends Written {
  /**
   * `written` is new or changed, and `kept` is an unchanged setting. `undeclared` is an unknown
   * key: the value does not show it, but it makes the object around it exist. `skipped` is blank or
   * bad, and has no effect on a read.
   */
  role: "written" | "kept" | "undeclared" | "skipped";
  /** The old parameter whose position this one takes, and its name if the path is the same. */
  from?: Pair;
  /** Do not reuse the old name: the index that `rows[][k]` means depends on the rows before it. */
  isRespelt?: boolean;
  fault?: string;
}

export function draftOf(pair: Pair, role: Draft["role"], path = pair.path): Draft {
  return { path, text: pair.text, fault: pair.fault, role, from: pair };
}

/** The old parameters of `param`, moved to `path`. All but the blank and bad ones get `role`. */
export function draftsOf(param: Param, path: string[], role: Draft["role"]): Draft[] {
  return [
    ...param.values.map((pair) => draftOf(pair, role, path)),
    ...param.skipped.map((pair) => draftOf(pair, "skipped", path)),
    ...[...param.children].flatMap(([key, child]) => draftsOf(child, [...path, key], role)),
  ];
}

/** New parameters for `texts`, positioned where the first of the `replaced` pairs was. */
export function inPlaceOf(replaced: readonly Pair[], texts: Written[]): Draft[] {
  const [from] = replaced.toSorted((a, b) => a.index - b.index);
  return texts.map((text) => ({ ...text, role: "written", from }));
}

function nameOf({ path, from, isRespelt }: Draft): string {
  const isSame = from && !isRespelt && from.path.length === path.length &&
    startsWith(path, from.path);
  return isSame ? from.name : joinDotted(path);
}

/** Names and sorts the parameters: old ones in their old order, and then the new ones. */
export function inOrder(drafts: Draft[]): Parameter[] {
  const olds = drafts.filter(({ from }) => from).sort((a, b) => a.from!.index - b.from!.index);
  return [...olds, ...drafts.filter(({ from }) => !from)]
    .map((draft) => ({ name: nameOf(draft), text: draft.text, fault: draft.fault }));
}
