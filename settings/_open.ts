// The options of both stores.
import { wrongChoice } from "../core/_definition.ts";
import { classOf, type Dict, isObject, isPlain } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import type { Given } from "../core/type.ts";
import { layered, type Overrides } from "../derive/overrides_of.ts";
import type { LoadedLayer } from "./_load.ts";
import { rootOf } from "./_place.ts";
import { Store } from "./_store.ts";
import type { Layer, LayerImpl } from "./layer.ts";

/** Options for {@linkcode openSettings} and {@linkcode openSettingsSync}. */
export interface SettingsOptions<T, Name extends string> {
  /** By name, the lowest first. A plain object is a read-only layer of overrides, for flags. */
  layers: { [Key in Name]: Layer | Given<Overrides<T>> };
  /**
   * Called once for each new issue. A bad entry then counts as missing, and the rest is read.
   * Without it, an issue makes opening fail.
   */
  onIssue?: (issue: Issue) => void;
  /** Overrides what every struct does with keys that it does not declare. */
  unknownKeys?: "ignore" | "reject";
  /** The longest text of a layer, in its own characters or bytes. 64 MiB unless given. */
  maxLength?: number;
  /** Follow what others write, until `close()`. */
  watch?: boolean;
}

function refuse(problem: string): never {
  throw new TypeError(`Cannot open settings: ${problem}`);
}

/** A store that has read nothing yet. Throws for a mistake in the arguments. */
export function storeFor(type: unknown, options: unknown, isSync: boolean): Store {
  const { type: root, overrides } = layered(type, "open settings");
  const given: SettingsOptions<unknown, string> = Object(options);
  const { layers, onIssue, unknownKeys, maxLength, watch: _, ...others } = given;
  if (!isPlain(layers)) refuse("give the layers by name, as { layers: { user: layer } }");
  for (const name of Object.keys(others)) refuse(`there is no option "${name}"`);
  if (onIssue !== undefined && typeof onIssue !== "function") {
    refuse('"onIssue" must be a function');
  }
  if (maxLength !== undefined && !(typeof maxLength === "number" && maxLength >= 0)) {
    refuse('"maxLength" must be a number of characters or bytes');
  }
  const problem = wrongChoice("unknownKeys", unknownKeys, ["ignore", "reject"]);
  if (problem) refuse(problem);
  const model = { root: rootOf(root), overrides, unknownKeys, maxLength, generated: new Map() };
  return new Store(model, Object.entries(layers as Dict).map(unreadLayer), onIssue, isSync);
}

function unreadLayer([name, layer]: [string, unknown]): LoadedLayer {
  if (name === "default") refuse('the name "default" is reserved; rename that layer');
  if (/^\d+$/.test(name)) refuse(`an object puts the name "${name}" first; rename that layer`);
  const impl: LayerImpl = classOf(layer) === "Layer"
    ? layer as LayerImpl
    : isObject(layer)
    ? { kind: "object", overrides: layer }
    : refuse(
      `the layer "${name}" must be a plain object, or come from a function like fileLayer()`,
    );
  return { name, impl, overrides: {}, issues: [] };
}
