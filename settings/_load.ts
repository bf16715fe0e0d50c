// Reads one layer. `load` returns a bad entry or an unreadable file as issues, and the store
// decides whether to throw them.
//
// A "written path" has the keys as a file spells them: `["font_size"]` for a renamed `fontSize`.
import { begin, type Path } from "../core/_context.ts";
import { copyIssue } from "../core/_issue.ts";
import { type Dict, freeze, valueAt } from "../core/_objects.ts";
import { inheritDeeply } from "../core/_origins.ts";
import { inScope } from "../core/_provenance.ts";
import { write } from "../core/_walk.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { copy } from "../derive/_copy.ts";
import { beginReading } from "../serde/_begin.ts";
import { toText } from "../serde/_text.ts";
import { type Document, type Editable, located } from "../serde/document/_document.ts";
import { readParsed } from "../serde/document/_read.ts";
import { withSource } from "./_issues.ts";
import { settingsIn, withChanges } from "./_overrides.ts";
import { findWritten, isSection, type Model, placesTo } from "./_place.ts";
import { all, NeedsAsync, type Task } from "./_task.ts";
import type { EnvRead, Expanded, LayerImpl, Text, TextLayer } from "./layer.ts";

/** A layer, and what it held when it was last read. */
export interface LoadedLayer {
  name: string;
  impl: LayerImpl;
  overrides: Dict;
  issues: Issue[];
  /** For a file or a storage key, the parsed text that `overrides` and `issues` were read from. */
  document?: Document;
  /** For a file with the option `expand`, the expansions that `overrides` were read with. */
  expansions?: Expanded;
  /**
   * For an `envLayer`, the result of reading the variables, which gave `overrides` and `issues`.
   */
  env?: EnvRead;
  /**
   * The lower layers' overrides when `env` was read, if a variable depends on them:
   * `APP_STORAGE_KEY` sets one key of the enum variant that a lower layer has chosen.
   */
  lower?: Dict[];
  /**
   * Set if the whole layer could not be read or parsed. `overrides` are then the last good ones.
   */
  error?: DefaultedError;
}

/** Reads a layer. `last` is the previous result, whose overrides are kept if this read fails. */
export function* load(model: Model, last: LoadedLayer): Task<LoadedLayer> {
  const { name, impl } = last;
  const { overrides: type, unknownKeys, maxLength } = model;
  try {
    if (impl.kind === "text") {
      const [format, text] = yield* all<unknown>([impl.format(type), impl.read()]);
      return loadText(model, last, format as Editable<Document>, text as Text | undefined);
    }
    if (impl.kind === "env") {
      return loadEnv(
        last,
        inLayerScope(model, name, () => impl.read(type, { unknownKeys, maxLength })),
      );
    }
    const issues: Issue[] = [];
    const onIssue = (issue: Issue): void => void issues.push(issueIn(last, issue));
    const data = impl.kind === "custom" ? yield* impl.read() : undefined;
    const overrides = impl.kind === "custom"
      ? inLayerScope(model, name, () => impl.decode(type, data, { unknownKeys, onIssue }))
      : validOverrides(model, impl.overrides, onIssue);
    return { name, impl, overrides: freeze(overrides), issues };
  } catch (error) {
    return unreadableLayer(last, explainNeedsAsync(last, error));
  }
}

/**
 * Turns a `NeedsAsync` error, which means that a layer gave `openSettingsSync` a promise, into a
 * `TypeError` that names the layer. Returns any other error unchanged.
 */
export function explainNeedsAsync({ name }: LoadedLayer, error: unknown): unknown {
  return error instanceof NeedsAsync
    ? new TypeError(`Cannot use the layer "${name}": it answers with a promise; use openSettings()`)
    : error;
}

/** The layer after a read that threw `error`: its previous overrides, and the error's issues. */
export function unreadableLayer(
  { name, impl, overrides, env, expansions }: LoadedLayer,
  error: unknown,
): LoadedLayer {
  if (!(error instanceof DefaultedError)) throw error;
  const issues = error.issues.map((issue) => withLayerSource(impl, issue));
  return { name, impl, overrides, issues, error, env, expansions };
}

export function loadEnv({ name, impl }: LoadedLayer, env: EnvRead): LoadedLayer {
  return { name, impl, overrides: freeze(env.overrides), issues: env.issues, env };
}

/**
 * Calls `read`, and records `layer` as the owner of each raw value that a schema's transform
 * receives meanwhile. If a transform reads "pg://me:secret@host" as "host", a later write to
 * another layer then cannot reuse the raw value and leak the password.
 */
export function inLayerScope<T>(model: Model, layer: string | symbol, read: () => T): T {
  return inScope({ kind: "plain", owner: { store: model, layer } }, read);
}

function withLayerSource(impl: LayerImpl, issue: Issue): Issue {
  return "source" in impl ? withSource(issue, impl.source) : issue;
}

/**
 * Parses and reads `input` as the layer's text. Throws if the text does not parse. A write passes
 * the `earlier` expansions, so that it changes no setting that it was not asked to.
 */
export function loadText(
  model: Model,
  last: LoadedLayer,
  format: Editable<Document>,
  input: Text = "",
  earlier?: Expanded,
): LoadedLayer {
  const { overrides: type, unknownKeys, maxLength } = model;
  const { name, impl } = last;
  const issues: Issue[] = [];
  const onIssue = (issue: Issue): void => void issues.push(withLayerSource(impl, issue));
  const nonFinite = format.abilities?.nonFinite;
  const action = `read ${(impl as TextLayer).source}`;
  const context = beginReading(action, { unknownKeys, maxLength, onIssue }, { nonFinite });
  const text = toText(input, context);
  if (text === last.document?.text) return last;
  const parsed = format.parse(text, context);
  const expansions = (impl as TextLayer).expander?.read(model, format, parsed, earlier);
  const document = expansions?.document ?? parsed;
  const overrides = freeze(
    inLayerScope(model, name, () => readParsed(format, type, document, context) as Dict),
  );
  return { name, impl, overrides, issues, document, expansions };
}

/**
 * Validates overrides that a program passed as an object, and returns a copy without the invalid
 * settings. `{ port: "x", host: "a" }` gives `{ host: "a" }`, and calls `onIssue` for `port`.
 */
export function validOverrides(model: Model, given: Dict, onIssue: (issue: Issue) => void): Dict {
  const { root, overrides: type, unknownKeys } = model;
  const context = begin("read overrides", { nonFinite: true, unknownKeys });
  write(type, given, context);
  if (context.issues.length) {
    const bad = context.issues.map((issue) => {
      if (unknownKeys !== "ignore" || issue.kind !== "unknown-key") onIssue(issue);
      return { place: { keys: settingAt(model, given, issue.path) } };
    });
    return validOverrides(model, withChanges(given, bad), onIssue);
  }
  const valid = withChanges({}, settingsIn(root, given));
  const copied = copy(type, valid, context) as Dict;
  context.issues.forEach((issue) => onIssue(issue));
  return inheritDeeply(valid, copied);
}

/**
 * The keys to remove from `overrides` to get rid of an issue at the written `path`. A list is one
 * setting, so `["ports", 2]` gives `["ports"]`. If `overrides` have nothing there, as for a missing
 * key, this gives the keys of the enclosing section.
 */
export function settingAt({ root }: Model, overrides: Dict, path: Path): string[] {
  const { place, rest } = findWritten(root, path);
  const whole = placesTo(place).find((place) => !isSection(place, valueAt(overrides, place.keys)));
  const keys = whole?.keys ?? [...place.keys, ...rest.slice(0, 1)];
  return valueAt(overrides, keys) === undefined ? keys.slice(0, -1) : keys;
}

/** The name of the file, the storage key or the variable in which a layer sets a written path. */
export function sourceAt({ impl, env }: LoadedLayer, path: Path): string | undefined {
  return "source" in impl ? impl.source : env?.sourceAt(path);
}

/**
 * A copy of `issue` that says where `layer` sets the setting: the file with line and column, the
 * storage key or the variable. For a plain object, the layer's name is added to the message.
 */
export function issueIn(layer: LoadedLayer, issue: Issue): Issue {
  const { name, document } = layer;
  const source = sourceAt(layer, issue.path);
  if (source === undefined) {
    return copyIssue(issue, { message: `${issue.message} (layer ${name})` });
  }
  return copyIssue(document ? located(document, [issue])[0] : issue, { source });
}
