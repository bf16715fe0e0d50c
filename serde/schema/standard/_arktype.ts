import { type Dict, get, isPlain, put } from "../../../core/_objects.ts";
import { snapshot } from "../../../derive/_snapshot.ts";
import type { Vendor } from "./_vendor.ts";

export interface Ark {
  json: unknown;
  props: { key: string; default?: unknown }[];
  get(key: string | number): Ark;
  exclude(definition: string): Ark;
  "~standard": { validate(input: unknown): { value?: unknown; issues?: unknown } };
}

function hasMorphs(type: Ark): boolean {
  return JSON.stringify(type.json).includes('"morphs":');
}

/**
 * ArkType runs no morph once a refinement has failed anywhere. So each child is parsed by itself.
 * It throws where that cannot give the result: a morph of the refused value, or a union.
 */
function piecewise(type: Ark, input: unknown): unknown {
  const { value, issues } = type["~standard"].validate(snapshot(input));
  if (!issues) return value;
  if (Object(input) !== input && !hasMorphs(type)) return input;
  if (Array.isArray(type.json) || "morphs" in Object(type.json)) throw new RangeError();
  const parseAt = (key: string | number, child: unknown): unknown =>
    piecewise(type.get(key).exclude("undefined"), child);
  if (Array.isArray(input)) return input.map((item, index) => parseAt(index, item));
  if (!isPlain(input)) throw new RangeError();
  const filled = { ...input };
  for (const { key, default: initial } of type.props) {
    if (get(input, key) !== undefined) continue;
    put(filled, key, typeof initial === "function" ? initial() : initial);
  }
  const isDeclared = (key: string): boolean =>
    "index" in Object(type.json) || type.props.some((prop) => prop.key === key);
  for (const key of Object.keys(filled).filter(isDeclared)) {
    put(filled, key, parseAt(key, filled[key]));
  }
  return filled;
}

export function arkType(type: Ark): Vendor {
  const pass = ({ base }: Dict): unknown => base;
  const refuse = ({ code }: Dict): never => {
    throw new Error(`it has no counterpart for a value of the kind "${code}"`);
  };
  return {
    options: (side) => ({
      fallback: { default: side === "input" ? refuse : pass, predicate: pass },
    }),
    transforms: () => hasMorphs(type),
    unrefined(input) {
      try {
        return { value: piecewise(type, input) };
      } catch {
        return undefined;
      }
    },
  };
}
