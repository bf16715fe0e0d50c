// Reading one layer. A problem is never thrown here: the store decides what it costs.
import { begin, type Path } from "../core/_context.ts";
import { copyIssue } from "../core/_issue.ts";
import type { Dict } from "../core/_objects.ts";
import { inheritDeeply } from "../core/_origins.ts";
import { inScope } from "../core/_provenance.ts";
import { write } from "../core/_walk.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { copy } from "../derive/_copy.ts";
import { beginReading } from "../serde/_begin.ts";
import { toText } from "../serde/_text.ts";
import { type Document, type Editable, locate, withLines } from "../serde/document/_document.ts";
import { readParsed } from "../serde/document/_read.ts";
import { findWritten } from "./_find.ts";
import { withSource } from "./_issues.ts";
import { settingsIn, withChanges } from "./_overrides.ts";
import { isSection, type Model, placesTo, valueAt } from "./_place.ts";
import type { EnvRead, Source, Text, TextLayer } from "./_layers.ts";
import { all, NeedsAsync, type Task } from "./_task.ts";
import { freeze } from "./_values.ts";

/** A layer, and what it held when it was last read. */
export interface Loaded {
  name: string;
  source: Source;
  overrides: Dict;
  issues: Issue[];
  /** The text that `overrides` and `issues` are both from. */
  document?: Document;
  /** For a layer of variables, what `overrides` and `issues` are both from. */
  env?: EnvRead;
  /** The overrides of the lower layers, where `env` depends on those. */
  lower?: Dict[];
  /** Why it could not be read at all. Its `overrides` are then the last good ones. */
  error?: DefaultedError;
}

/** Reads a layer again. */
export function* load(model: Model, last: Loaded): Task<Loaded> {
  const { name, source } = last;
  const { overrides: type, unknownKeys, maxLength } = model;
  try {
    if (source.kind === "text") {
      const [format, text] = yield* all<unknown>([source.format(type), source.read()]);
      return loadText(model, last, format as Editable<Document>, text as Text | undefined);
    }
    if (source.kind === "env") {
      return loadEnv(
        last,
        asLayer(model, name, () => source.read(type, { unknownKeys, maxLength })),
      );
    }
    const issues: Issue[] = [];
    const onIssue = (issue: Issue): void => void issues.push(issueIn(last, issue));
    const overrides = soundPartOf(model, source.overrides, onIssue);
    return { name, source, overrides: freeze(overrides), issues };
  } catch (error) {
    return unreadable(last, explainNeedsAsync(last, error));
  }
}

/** `error`, or else one that says which layer has given a synchronous store a promise. */
export function explainNeedsAsync({ name }: Loaded, error: unknown): unknown {
  return error instanceof NeedsAsync
    ? new TypeError(`Cannot use the layer "${name}": it answers with a promise; use openSettings()`)
    : error;
}

/** A layer that keeps its last good overrides, since reading it has thrown. */
export function unreadable({ name, source, overrides, env }: Loaded, error: unknown): Loaded {
  if (!(error instanceof DefaultedError)) throw error;
  const issues = error.issues.map((issue) => from(source, issue));
  return { name, source, overrides, issues, error, env };
}

export function loadEnv({ name, source }: Loaded, env: EnvRead): Loaded {
  return { name, source, overrides: freeze(env.overrides), issues: env.issues, env };
}

/** Marks the inputs that `read` gives to one-way transforms, so that no other layer gets them. */
export function asLayer<T>(model: Model, layer: string | symbol, read: () => T): T {
  return inScope({ kind: "plain", owner: { store: model, layer } }, read);
}

function from(source: Source, issue: Issue): Issue {
  return source.kind === "text" ? withSource(issue, source.source) : issue;
}

/** What a layer holds if this is its text. Throws if that does not parse. */
export function loadText(
  model: Model,
  last: Loaded,
  format: Editable<Document>,
  input: Text = "",
): Loaded {
  const { overrides: type, unknownKeys, maxLength } = model;
  const { name, source } = last;
  const issues: Issue[] = [];
  const onIssue = (issue: Issue): void => void issues.push(from(source, issue));
  const nonFinite = format.abilities?.nonFinite;
  const action = `read ${(source as TextLayer).source}`;
  const context = beginReading(action, { unknownKeys, maxLength, onIssue }, { nonFinite });
  const text = toText(input, context);
  if (text === last.document?.text) return last;
  const document = format.parse(text, context);
  const overrides = freeze(
    asLayer(model, name, () => readParsed(format, type, document, context) as Dict),
  );
  return { name, source, overrides, issues, document };
}

/** A copy of overrides that a program has given, without the settings that are reported. */
export function soundPartOf(model: Model, given: Dict, onIssue: (issue: Issue) => void): Dict {
  const { root, overrides: type, unknownKeys } = model;
  const context = begin("read overrides", { nonFinite: true, unknownKeys });
  write(type, given, context);
  if (context.issues.length) {
    const bad = context.issues.map((issue) => {
      if (unknownKeys !== "ignore" || issue.kind !== "unknown-key") onIssue(issue);
      return { place: { keys: settingAt(model, given, issue.path) } };
    });
    return soundPartOf(model, withChanges(given, bad), onIssue);
  }
  const sound = withChanges({}, settingsIn(root, given));
  const copied = copy(type, sound, context) as Dict;
  context.issues.forEach((issue) => onIssue(issue));
  return inheritDeeply(sound, copied);
}

/** The keys of what `overrides` set at a written path, or else of the nearest that is around it. */
export function settingAt({ root }: Model, overrides: Dict, path: Path): string[] {
  const { place, rest } = findWritten(root, path);
  const whole = placesTo(place).find((place) => !isSection(place, valueAt(overrides, place.keys)));
  const keys = whole?.keys ?? [...place.keys, ...rest.slice(0, 1)];
  return valueAt(overrides, keys) === undefined ? keys.slice(0, -1) : keys;
}

/** The name of the file, the storage key or the variable in which a layer sets a written path. */
export function sourceAt({ source, env }: Loaded, path: Path): string | undefined {
  return source.kind === "text" ? source.source : env?.sourceAt(path);
}

/** `issue`, with the place where a layer has its setting. */
export function issueIn(layer: Loaded, issue: Issue): Issue {
  const { name, document } = layer;
  const source = sourceAt(layer, issue.path);
  if (source === undefined) {
    return copyIssue(issue, { message: `${issue.message} (layer ${name})` });
  }
  const [located] = document ? withLines(document.text, locate(document.root, [issue])) : [issue];
  return copyIssue(located, { source });
}
