import type { Impl, Move, Reading, Recovered } from "../../core/_impl.ts";
import { read } from "../../core/_walk.ts";
import { readBlank } from "../_blank.ts";
import { PathNode } from "../_path_node.ts";
import { type Pass, readPairs } from "../_recover.ts";
import { isUnset, ownPairs } from "./_counting.ts";
import type { Parameter } from "./_input.ts";
import { type Pair, withPaths } from "./_names.ts";
import { type Param, treeOf } from "./_params.ts";

/** One read of the parameters that counted at the time. */
export interface Round {
  root: Param;
  moves: Move[];
}

/** A query, as a type has read it. */
export interface ReadQuery {
  value: unknown;
  /** All of its parameters, those of others too. */
  pairs: Pair[];
  /** Each round leaves out what the one before found bad. The last has given `value`. */
  rounds: Round[];
}

/** Reads `parameters` by `type`, and reports problems to `context`. */
export function readQuery(type: Impl, parameters: Parameter[], context: Reading): ReadQuery {
  const place = PathNode.of(type);
  const pairs = withPaths(parameters, place);
  const own = context.unknownKeys === "reject" ? pairs : ownPairs(pairs, type, place);
  const idle = new Map<Pair, number>();
  for (const pair of own) if (isUnset(pair, place)) idle.set(pair, pair.path.length);
  const rounds: Round[] = [];

  function passOver(counting: readonly Pair[]): Pass<Pair> {
    const root = treeOf(counting, idle);
    const moves: Move[] = [];
    rounds.push({ root, moves });
    function leaveOut({ entry }: Recovered): Pair[] {
      const param = entry && root.find(entry);
      if (!param?.isGiven) return [];
      const bad = param.pairs();
      for (const pair of bad) idle.set(pair, param.depth);
      return bad;
    }
    return {
      read: (reading) =>
        root.isGiven ? read(type, root, { ...reading, moves }) : readBlank(type, reading),
      pairsOf: leaveOut,
    };
  }

  const value = readPairs(own.filter((pair) => !idle.has(pair)), passOver, context);
  return { value, pairs, rounds };
}
