// A variable such as `APP_STORAGE_KEY` sets one key of the enum or union that the layers below it
// have. So what its layer holds depends on those.
import { equal, equalItems } from "../core/_equal.ts";
import { type Dict, same } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import { finderIn } from "../derive/_written.ts";
import type { Lower } from "../serde/env/_lower_layers.ts";
import { asLayer, type Loaded, loadEnv, unreadable } from "./_load.ts";
import type { Model } from "./_model.ts";
import { mergeAll, resolve } from "./_resolve.ts";

/** `layers`, in which such variables have been read over the layers that are below them now. */
export function withInherited(model: Model, layers: readonly Loaded[]): Loaded[] {
  const result: Loaded[] = [];
  for (const layer of layers) result.push(over(model, layer, result));
  return result;
}

function over(model: Model, layer: Loaded, below: readonly Loaded[]): Loaded {
  const lower = below.map(({ overrides }) => overrides);
  if (!layer.env?.over || layer.error || equalItems(layer.lower, lower, same)) return layer;
  try {
    const env = asLayer(model, layer.name, () => layer.env!.over!(lowerOf(model, below)));
    return { ...loadEnv(layer, env), lower };
  } catch (error) {
    return unreadable(layer, error);
  }
}

function lowerOf(model: Model, below: readonly Loaded[]): Lower {
  const { counted, value } = resolve(model, below, "keep");
  const inLayers = finderIn({ type: model.overrides, value: mergeAll(model, counted) });
  const inValue = finderIn({ type: model.root.type, value });
  return (path) => {
    const set = inLayers(path);
    const found = set?.value === undefined ? inValue(path) : set;
    return found && { ...found, isDefault: found !== set };
  };
}

/**
 * An issue for each such variable in the layers `below` that a layer would save, if it went from
 * `before` to `after`: `update` sets an enum whole, with all that it had from below.
 */
export function copiedVariables(
  { overrides: type }: Model,
  below: readonly Loaded[],
  before: Dict,
  after: Dict,
): Issue[] {
  const [inBefore, inAfter] = [before, after].map((value) => finderIn({ type, value }));
  return below.flatMap(({ env, overrides }) => {
    const inVariables = finderIn({ type, value: overrides });
    return (env?.keysInside ?? []).filter(({ path, holder }) => {
      const [held, saved] = [inVariables(path), inAfter(path)];
      if (!held || !saved || inBefore(holder)?.value !== undefined) return false;
      return equal(held.type, saved.value, held.value);
    }).map(({ source, path }) => ({
      path,
      message:
        `would save the variable ${source}, since what holds this key is set whole; use set()`,
    }));
  });
}
