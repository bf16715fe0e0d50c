// A settings store: its options, its state, and the steps that change that state: open, reload,
// write and watch.
import { checkChoice, refuseCall } from "../core/_definition.ts";
import { equalItems, equalPlain } from "../core/_equal.ts";
import { classOf, type Dict, freeze, isObject, isPlain, same } from "../core/_objects.ts";
import { inheritDeeply, inheritMissingOrigin } from "../core/_origins.ts";
import { inheritInputs } from "../core/_provenance.ts";
import { unlessRefused } from "../core/_trial.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import type { Given } from "../core/type.ts";
import { layered, type Overrides } from "../derive/overrides_of.ts";
import { locatedError } from "../serde/_begin.ts";
import { inFormOf } from "../serde/_text.ts";
import type { Document, Editable } from "../serde/document/_document.ts";
import { callAndLogErrors, issuesNotIn, withoutRedundant, withSource } from "./_issues.ts";
import { explainNeedsAsync, inLayerScope, load, type LoadedLayer, loadText } from "./_load.ts";
import { type Model, rootOf } from "./_place.ts";
import { resolve, type Resolved, withEnvOverLower } from "./_resolve.ts";
import { all, runAsync, runSync, type Task } from "./_task.ts";
import { reuseUnchanged } from "./_values.ts";
import { LayerWrite } from "./_write.ts";
import type {
  EditText,
  GuardedWrite,
  Layer,
  LayerImpl,
  Text,
  TextLayer,
  WriteIntent,
} from "./layer.ts";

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

/** What one call of `set`, `unset`, `update`, `reset` or `migrate` does to a layer. */
export type LayerChange = (write: LayerWrite) => void;

/** The layers and their merged value. `issues` has each layer's issues and those of the merge. */
interface StoreState extends Resolved {
  applied: Dict[];
  layers: LoadedLayer[];
}

export function isWritable({ impl }: LoadedLayer): boolean {
  return impl.kind === "text" && !impl.readOnly;
}

/**
 * The issues of the environment layers, which never make a write with `onIssue` fail. An invalid
 * `APP_STORAGE_PORT=x` is ignored until a write chooses the enum variant that has a `port`. The
 * issue is then new, but the variable is at fault and not the write.
 */
function envIssues({ layers }: StoreState): Issue[] {
  return layers.flatMap(({ env }) => env?.issues ?? []);
}

/**
 * True while any store computes a new text, which includes running an `update` callback. A
 * synchronous write is refused then: the outer write holds a lock, and may run the callback again.
 */
let isEditing = false;

export class Store {
  readonly model: Model;
  layers: LoadedLayer[];
  /**
   * Each layer's overrides, less any section that was left out of `value` for failing a `check`.
   */
  applied: readonly Dict[] = [];
  value: unknown;
  issues: readonly Issue[] = freeze([]);
  readonly listeners: Set<() => void> = new Set();
  /** In an asynchronous store, resolves when every read and write queued so far has finished. */
  queue: Promise<void> = Promise.resolve();
  /** The user's `onIssue` option. If it is not given, issues are thrown. */
  readonly #onIssue: ((issue: Issue) => void) | undefined;
  readonly #isSync: boolean;
  #stopFunctions: (() => void)[] = [];
  /** How many reads of custom layers have been started. */
  #requests = 0;
  /** For each custom layer's index, the finished read that was started last. */
  readonly #answers = new Map<number, { request: number; layer: LoadedLayer }>();

  /** A store that has read nothing yet. Throws for a mistake in the arguments. */
  constructor(type: unknown, options: unknown, isSync: boolean) {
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
    checkChoice("open settings", "unknownKeys", unknownKeys, ["ignore", "reject"]);
    this.model = { root: rootOf(root), overrides, unknownKeys, maxLength, generated: new Map() };
    this.layers = Object.entries(layers as Dict).map(unreadLayer);
    this.#onIssue = onIssue;
    this.#isSync = isSync;
  }

  /** Runs `task` asynchronously, once the tasks that were queued earlier have finished. */
  enqueue(task: Task<void>): Promise<void> {
    const done = this.queue.then(() => runAsync(task));
    this.queue = done.catch(() => {});
    return done;
  }

  *open(watch?: boolean): Task<void> {
    try {
      // Start watching before the first read, or a save between the two would be missed.
      if (watch) this.#watch();
      yield* all(this.requestCustomLayers());
      yield* this.reload();
    } catch (error) {
      this.stopWatching();
      throw error;
    }
  }

  /**
   * A task for each custom layer, which reads it for the next `reload`. Such a read may be slow, so
   * it runs outside the queue, where it holds up no write.
   */
  requestCustomLayers(): Task<void>[] {
    return this.layers.flatMap(({ impl }, index) =>
      impl.kind === "custom" ? [this.#request(index)] : []
    );
  }

  *#request(index: number): Task<void> {
    const request = ++this.#requests;
    const layer = yield* load(this.model, this.layers[index]);
    // Answers may arrive out of order.
    const isNewest = request > (this.#answers.get(index)?.request ?? 0);
    if (isNewest) this.#answers.set(index, { request, layer });
  }

  /** The newest answer of a custom layer. One that failed has the overrides that are in use now. */
  #answerAt(index: number): LoadedLayer | undefined {
    const layer = this.#answers.get(index)?.layer;
    return layer?.error ? { ...layer, overrides: this.layers[index].overrides } : layer;
  }

  /** Reads every layer again, except that custom ones give what `requestCustomLayers` has read. */
  *reload(): Task<void> {
    // Without its document, a text that has not changed is expanded again.
    const last = this.layers.map((layer) =>
      layer.expansions ? { ...layer, document: undefined } : layer
    );
    const layers = yield* this.#loadBelow(last.length, last);
    const state = this.#stateOf(layers.map((layer, index) => this.#answerAt(index) ?? layer));
    if (!this.#onIssue && state.issues.length) {
      throw locatedError("read the settings", withoutRedundant(state.issues));
    }
    this.#commit(state);
  }

  /** Locks the layer at `index`, reads its text again, lets `change` edit it, and saves the result. */
  *write(index: number, change: LayerChange, intent: WriteIntent = {}): Task<void> {
    if (this.#isSync && isEditing) {
      throw new TypeError("Cannot write the settings from inside update(); change its argument");
    }
    const target = this.layers[index].impl as TextLayer;
    const format = parsingOnce(yield* target.format(this.model.overrides));
    const layers = yield* this.#loadBelow(index);
    let state: StoreState;
    const edit: EditText = (input) => {
      const wasEditing = isEditing;
      isEditing = true;
      try {
        const load = (input?: Text): LoadedLayer =>
          loadText(this.model, layers[index], format, input, layers[index].expansions);
        const readable = intent.emptiesBroken ? unlessRefused(() => load(input)) : load(input);
        layers[index] = readable ?? load();
        const write = { ...intent, model: this.model, layers, index, format };
        const edited = this.#edit(write, change, readable && input);
        state = edited.state;
        const isChanged = state.layers[index] !== layers[index];
        if (isChanged || !readable) return { text: edited.text, savesBroken: !readable };
      } catch (error) {
        throw withSourceInError(target.source, error);
      } finally {
        isEditing = wasEditing;
      }
    };
    try {
      yield* target.rewrite(edit);
    } catch (error) {
      throw explainNeedsAsync(layers[index], error);
    }
    this.#commit(yield* this.#reloadSameFile(state!, index));
  }

  /**
   * Runs `change`, and returns the layer's new text, encoded like the old text `input`, with the
   * store's state after the write. Throws if the change cannot be made or would add an issue.
   */
  #edit(
    target: Omit<GuardedWrite, "layers"> & { layers: LoadedLayer[] },
    change: LayerChange,
    input: Text = "",
  ): { text: Text; state: StoreState } {
    const { layers, index, format } = target;
    const current = withEnvOverLower(this.model, layers);
    let refused: Issue[] = [];
    const edit = (format: Editable<Document>): string => {
      const write = new LayerWrite(this.model, current, index, format);
      change(write);
      if (index === layers.findIndex(isWritable)) write.saveGenerated();
      refused = write.refused;
      return write.text;
    };
    const expander = layers.map(({ impl }) => (impl as TextLayer).expander).find(Boolean);
    const edited = expander?.write({ ...target, layers: current }, edit) ?? edit(format);
    const text = inFormOf(input, edited);
    // Read the encoded text back, so that a write fails if its bytes would exceed `maxLength`.
    const written = loadText(this.model, layers[index], format, text, layers[index].expansions);
    const state = this.#stateOf(layers.with(index, written));
    const known = (): Issue[] =>
      this.#onIssue
        ? [...this.#stateOf(layers).issues, ...envIssues(state)]
        : this.#issuesOfOtherLayers(index);
    const problems = state.issues.length ? issuesNotIn(state.issues, known()) : [];
    if (problems.length || refused.length) {
      throw new DefaultedError("write", problems.length ? problems : refused);
    }
    return { text, state };
  }

  /** Watches each file, storage and custom layer, and reloads it when it changes. */
  #watch(): void {
    this.layers.forEach(({ impl }, index) => {
      if (!("watch" in impl)) return;
      let isScheduled = false;
      const follow = function* (store: Store): Task<void> {
        isScheduled = false;
        yield* store.#follow(index);
      };
      const schedule = (): void => {
        if (isScheduled) return;
        isScheduled = true;
        if (this.#isSync) callAndLogErrors(() => runSync(follow(this)));
        else this.enqueue(follow(this)).catch(console.error);
      };
      const requestAndSchedule = (): void => {
        if (!this.#stopFunctions.length) return;
        if (!this.#isSync) runAsync(this.#request(index)).then(schedule, console.error);
        else {
          callAndLogErrors(() => runSync(this.#request(index)));
          schedule();
        }
      };
      this.#stopFunctions.push(impl.watch(impl.kind === "custom" ? requestAndSchedule : schedule));
    });
  }

  stopWatching(): void {
    this.#stopFunctions.splice(0).forEach(callAndLogErrors);
  }

  /** Reads the layers before index `end` again, but no custom one. Returns all the layers. */
  *#loadBelow(end: number, layers: LoadedLayer[] = this.layers): Task<LoadedLayer[]> {
    const { model } = this;
    function* again(layer: LoadedLayer): Task<LoadedLayer> {
      return layer.impl.kind === "custom" ? layer : yield* load(model, layer);
    }
    const fresh = end ? yield* all(layers.slice(0, end).map(again)) : [];
    return [...fresh, ...layers.slice(end)];
  }

  /**
   * After a write to the layer at `index`, refreshes any other layer that is the same file. A
   * user's and a project's config are one file when the program runs in the home folder. Symbolic
   * links can hide that from the paths, so this reads the other layers and compares their text.
   */
  *#reloadSameFile(state: StoreState, index: number): Task<StoreState> {
    const written = state.layers[index];
    const layers = [...state.layers];
    for (const [other, layer] of state.layers.entries()) {
      // In a synchronous store, a custom layer may have changed while `update` ran its callback.
      if (layer.impl.kind === "custom") layers[other] = this.layers[other];
      if (layer === written || layer.impl.kind !== "text") continue;
      const fresh = yield* load(this.model, layer);
      if (fresh.document?.text === written.document!.text) layers[other] = fresh;
    }
    return equalItems(layers, state.layers, same) ? state : this.#stateOf(layers);
  }

  #issuesOfOtherLayers(index: number): Issue[] {
    return this.layers.flatMap(({ issues }, other) => other === index ? [] : issues);
  }

  #stateOf(loaded: LoadedLayer[]): StoreState {
    const layers = withEnvOverLower(this.model, loaded);
    const resolved = inLayerScope(this.model, Symbol(), () => resolve(this.model, layers));
    const issues = [...layers.flatMap(({ issues }) => issues), ...resolved.issues];
    return { ...resolved, layers, issues };
  }

  /**
   * Reloads the layer at `index` after its watcher has fired. No caller could catch an error here,
   * so without `onIssue` an invalid text keeps the layer's previous overrides and only updates
   * `issues`.
   */
  *#follow(index: number): Task<void> {
    // Until there is a value, the store is still opening, and takes the newest answer by itself.
    if (!this.#stopFunctions.length || this.value === undefined) return;
    const last = this.layers[index];
    const fresh = this.#answerAt(index) ?? (yield* load(this.model, last));
    if (fresh === last) return;
    const state = this.#stateOf(this.layers.with(index, fresh));
    const issues = issuesNotIn(state.issues, this.#issuesOfOtherLayers(index));
    if (this.#onIssue || !issues.length) return this.#commit(state);
    const kept = { ...last, issues, document: undefined, error: undefined };
    this.#commit(this.#stateOf(this.layers.with(index, kept)));
  }

  /** Makes a state the current one, and calls `onIssue` and the listeners for what has changed. */
  #commit({ layers, applied, value, merged, issues: all }: StoreState): void {
    const nearMisses = this.#onIssue ? layers.flatMap(({ env }) => env?.nearMisses ?? []) : [];
    const issues = [...withoutRedundant(all), ...nearMisses];
    const last = { value: this.value, issues: this.issues };
    this.layers = layers;
    this.applied = applied;
    this.value = freeze(reuseUnchanged(this.model.root, last.value, value));
    // Objects carry hidden data for later writes: which entry of a text they came from, and the raw
    // values that a schema's transform received. `reuseUnchanged` returns copies and old objects,
    // so give them that data from the latest read.
    inheritDeeply(merged, value, inheritMissingOrigin);
    inheritDeeply(value, this.value);
    for (const overrides of [...applied, merged]) {
      inheritDeeply(overrides, this.value, inheritInputs);
    }
    if (!equalPlain(issues, last.issues)) this.issues = freeze(issues);
    for (const issue of issuesNotIn(issues, last.issues)) {
      callAndLogErrors(() => this.#onIssue?.(issue));
    }
    if (this.value !== last.value || this.issues !== last.issues) {
      [...this.listeners].forEach(callAndLogErrors);
    }
  }
}

/** Adds the layer's `source` to each issue of an error that a write has thrown. */
function withSourceInError(source: string, error: unknown): unknown {
  if (!(error instanceof DefaultedError)) return error;
  return locatedError(`write ${source}`, error.issues.map((issue) => withSource(issue, source)));
}

/**
 * Wraps `format` to cache its last parse. One write parses the same text several times: to check an
 * edit, to edit further, and to load the result.
 */
function parsingOnce(format: Editable<Document>): Editable<Document> {
  let last: Document | undefined;
  return {
    ...format,
    parse: (text, context) => last = last?.text === text ? last : format.parse(text, context),
  };
}

function refuse(problem: string): never {
  refuseCall("open settings", problem);
}

function unreadLayer([name, layer]: [string, unknown]): LoadedLayer {
  if (name === "default") refuse('the name "default" is reserved; rename that layer');
  if (/^\d+$/.test(name)) refuse(`an object puts the name "${name}" first; rename that layer`);
  const isLayer = classOf(layer) === "Layer";
  if (!isLayer && !isObject(layer)) {
    refuse(`the layer "${name}" must be a plain object, or come from a function like fileLayer()`);
  }
  const impl = (isLayer ? layer : { kind: "object", overrides: layer }) as LayerImpl;
  return { name, impl, overrides: {}, issues: [] };
}
