// Finds the secrets that a write would copy from another layer into the one that it writes.
//
// `update` sets a list whole, so adding a server to the list of a user's file would put the tokens
// of the other servers into the project's file. An `edit` callback gets a copy of the value, so
// secrets are recognised by their content.
import { begin, type Path } from "../core/_context.ts";
import { newIssue } from "../core/_issue.ts";
import type { Dict } from "../core/_objects.ts";
import { write } from "../core/_walk.ts";
import type { Issue } from "../core/error.ts";
import { startsWith } from "../derive/_paths.ts";
import { replaceSecrets } from "../derive/_secrets.ts";
import type { LoadedLayer } from "./_load.ts";
import type { SettingChange } from "./_overrides.ts";
import { type Model, writtenPathOf } from "./_place.ts";
import { mergeAll } from "./_resolve.ts";

/** A string, number or boolean that is a secret or part of one. */
interface Secret {
  path: Path;
  data: unknown;
}

/**
 * An issue for each secret that a write has put into `layers[index]`, which did not have it, and
 * that another layer has. `overrides` are the layer's new ones, and `changes` are what the write has
 * set, other than what the caller passed to `set`.
 */
export function copiedSecrets(
  model: Model,
  layers: readonly LoadedLayer[],
  index: number,
  overrides: Dict,
  changes: SettingChange[],
): Issue[] {
  if (!changes.length) return [];
  const now = secretsIn(model, overrides);
  if (!now.length) return [];
  const before = secretsIn(model, layers[index].overrides);
  const others = secretsOfOthers(model, layers, index);

  return changes.flatMap(({ place }) => {
    const path = writtenPathOf(place);
    const isInside = (secret: Secret): boolean => startsWith(secret.path, path);
    // A text is recognised wherever it has moved. `true` or `8080` in another setting is chance.
    const mayBeSource = (secret: Secret): boolean => isText(secret) || isInside(secret);
    const own = new Set(before.filter(mayBeSource).map(({ data }) => data));
    const sources = new Map(others.filter(mayBeSource).map(({ data, name }) => [data, name]));
    return now.filter((secret) => isInside(secret) && !own.has(secret.data))
      .filter(({ data }) => sources.has(data))
      .map(({ path, data }) => newIssue("invalid", path, messageFor(sources.get(data)!)));
  });
}

function messageFor(layer: string): string {
  return `is a secret of the layer "${layer}", and this write would copy it; ` +
    "write to that layer, or use set() with the value that this layer should have";
}

function isText({ data }: Secret): boolean {
  return typeof data === "string";
}

/**
 * The secrets that a write to `layers[index]` can get hold of, with the names of their layers. It
 * sees the lower layers where nothing overrides them, and the caller may pass on a text from a
 * higher one, as in `Object.assign(value, settings.value)`.
 */
function secretsOfOthers(
  model: Model,
  layers: readonly LoadedLayer[],
  index: number,
): (Secret & { name: string })[] {
  const merged = mergeAll(model, layers.slice(0, index + 1).map(({ overrides }) => overrides));
  const idOf = ({ path, data }: Secret): string => JSON.stringify([path, data]);
  const visible = new Set(secretsIn(model, merged).map(idOf));
  return layers.flatMap(({ name, overrides }, other) =>
    other === index ? [] : secretsIn(model, overrides)
      .filter((secret) => other < index ? visible.has(idOf(secret)) : isText(secret))
      .map((secret) => ({ ...secret, name }))
  );
}

function secretsIn({ overrides: type }: Model, overrides: Dict): Secret[] {
  const secrets: Secret[] = [];
  function collect(data: unknown, path: Path): void {
    if (data === "" || data == null) return;
    if (typeof data !== "object") return void secrets.push({ path, data });
    for (const [key, part] of Object.entries(data)) {
      collect(part, [...path, Array.isArray(data) ? +key : key]);
    }
  }
  replaceSecrets(type, write(type, overrides, begin("write", { isDryRun: true })), collect);
  return secrets;
}
