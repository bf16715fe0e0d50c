// The parameters of an updated query, before they are put in order.
import { startsWith } from "../../derive/_paths.ts";
import { joinDotted } from "../_path_node.ts";
import type { Pair, Parameter } from "./_input.ts";
import type { Param } from "./_params.ts";
import type { Written } from "./_write.ts";

export interface Line extends Written {
  /**
   * `written` is new or changed, and `kept` is a setting that did not change. `undeclared` does not
   * show in the value, but makes its section exist. `idle` is blank or bad, and does neither.
   */
  role: "written" | "kept" | "undeclared" | "idle";
  /** The parameter whose position it takes, and its name too if that spells the same path. */
  from?: Pair;
  /** The name of `from` would no longer be read as it was. */
  isRespelt?: boolean;
  fault?: string;
}

export function lineOf(pair: Pair, role: Line["role"], path = pair.path): Line {
  return { path, text: pair.text, fault: pair.fault, role, from: pair };
}

/** The parameters of `param` as they are, but at `path`. Those that count get `role`. */
export function linesOf(param: Param, path: string[], role: Line["role"]): Line[] {
  return [
    ...param.values.map((pair) => lineOf(pair, role, path)),
    ...param.idle.map((pair) => lineOf(pair, "idle", path)),
    ...[...param.children].flatMap(([key, child]) => linesOf(child, [...path, key], role)),
  ];
}

/** `texts`, in the place of the first of the pairs that they replace. */
export function inPlaceOf(replaced: readonly Pair[], texts: Written[]): Line[] {
  const [from] = replaced.toSorted((a, b) => a.index - b.index);
  return texts.map((text) => ({ ...text, role: "written", from }));
}

function nameOf({ path, from, isRespelt }: Line): string {
  const isSame = from && !isRespelt && from.path.length === path.length &&
    startsWith(path, from.path);
  return isSame ? from.name : joinDotted(path);
}

/** The parameters in the order that they had, and then the new ones. */
export function inOrder(lines: Line[]): Parameter[] {
  const olds = lines.filter(({ from }) => from).sort((a, b) => a.from!.index - b.from!.index);
  return [...olds, ...lines.filter(({ from }) => !from)]
    .map((line) => ({ name: nameOf(line), text: line.text, fault: line.fault }));
}
