// The state of an open store, and the order in which it changes.
import { equalPlain } from "../core/_equal.ts";
import type { Dict } from "../core/_objects.ts";
import { inheritDeeply } from "../core/_origins.ts";
import { inheritInputs } from "../core/_provenance.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { locatedError } from "../serde/_issues.ts";
import { inFormOf } from "../serde/_same_form.ts";
import { newAmong, shown, withSource } from "./_issues.ts";
import { asLayer, load, type Loaded, loadText } from "./_load.ts";
import type { Model } from "./_model.ts";
import { resolve, type Resolved, withInherited } from "./_resolve.ts";
import type { TextLayer } from "./_text_layer.ts";
import { freeze, sharing } from "./_values.ts";
import { Write } from "./_write.ts";

/** The layers, and what they come to. Its `issues` are those of the layers too. */
interface State extends Resolved {
  counted: Dict[];
  layers: Loaded[];
}

export function isWritable({ source }: Loaded): boolean {
  return source.kind === "text" && !source.readOnly;
}

/** A callback's fault is no reason to stop, but must not go unseen. */
function safely(call: () => void): void {
  try {
    call();
  } catch (error) {
    console.error(error);
  }
}

/** `APP_STORAGE_PORT=x` counts once a write chooses its variant, which is no fault of that write. */
function ofVariables({ layers }: State): Issue[] {
  return layers.flatMap(({ env }) => env?.issues ?? []);
}

export class Store {
  layers: Loaded[];
  /** The overrides of each layer that are in `value`. */
  counted: readonly Dict[] = [];
  value: unknown;
  issues: readonly Issue[] = freeze([]);
  readonly listeners: Set<() => void> = new Set();
  readonly #model: Model;
  /** Without it, no problem is put up with. */
  readonly #onIssue: ((issue: Issue) => void) | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #stops: (() => void)[] = [];

  constructor(model: Model, layers: Loaded[], onIssue?: (issue: Issue) => void) {
    this.layers = layers;
    this.#model = model;
    this.#onIssue = onIssue;
  }

  reload(): Promise<void> {
    return this.#inTurn(async () => {
      const state = this.#stateOf(await this.#loadUpTo(this.layers.length));
      if (!this.#onIssue && state.issues.length) {
        throw locatedError("read the settings", shown(state.issues));
      }
      this.#commit(state);
    });
  }

  /** Has `change` work on the layer at `index` as it is now, while no other writer can. */
  write(index: number, change: (write: Write) => void): Promise<void> {
    return this.#inTurn(async () => {
      const model = this.#model;
      const target = this.layers[index].source as TextLayer;
      const format = await target.format(model.overrides);
      const layers = await this.#loadUpTo(index);
      let state: State;
      await target.rewrite((input) =>
        naming(target, () => {
          layers[index] = loadText(model, layers[index], format, input);
          const write = new Write(model, withInherited(model, layers), index, format);
          change(write);
          if (index === layers.findIndex(isWritable)) write.saveGenerated();
          const written = loadText(model, layers[index], format, write.text);
          state = this.#stateOf(layers.with(index, written));
          const known = this.#onIssue
            ? [...this.#stateOf(layers).issues, ...ofVariables(state)]
            : this.#issuesBeside(index);
          const problems = newAmong(state.issues, known);
          if (problems.length || write.refused.length) {
            throw new DefaultedError("write", problems.length ? problems : write.refused);
          }
          if (written !== layers[index]) return inFormOf(input ?? "", write.text);
        })
      );
      this.#commit(await this.#withSameText(state!, index));
    });
  }

  /** Follows the layers that others may write. */
  watch(): void {
    this.layers.forEach(({ source }, index) => {
      if (source.kind !== "text") return;
      let isDue = false;
      this.#stops.push(source.watch(() => {
        if (isDue) return;
        isDue = true;
        this.#inTurn(() => {
          isDue = false;
          return this.#follow(index);
        }).catch(console.error);
      }));
    });
  }

  async close(): Promise<void> {
    for (const stop of this.#stops.splice(0)) stop();
    await this.#queue;
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  /** All layers, of which those below `end` are read again. */
  #loadUpTo(end: number): Promise<Loaded[]> {
    return Promise.all(
      this.layers.map((layer, index) => index < end ? load(this.#model, layer) : layer),
    );
  }

  /**
   * `state`, with the layers that are the text at `index` under another name: the user's file is
   * also the project's when a program runs in the home folder. Links hide that, so they are read.
   */
  async #withSameText(state: State, index: number): Promise<State> {
    const written = state.layers[index];
    const layers = await Promise.all(state.layers.map(async (layer) => {
      if (layer === written || layer.source.kind !== "text") return layer;
      const fresh = await load(this.#model, layer);
      return fresh.document?.text === written.document!.text ? fresh : layer;
    }));
    return layers.every((layer, at) => layer === state.layers[at]) ? state : this.#stateOf(layers);
  }

  #issuesBeside(index: number): Issue[] {
    return this.layers.flatMap(({ issues }, other) => other === index ? [] : issues);
  }

  #stateOf(loaded: Loaded[]): State {
    const layers = withInherited(this.#model, loaded);
    const resolved = asLayer(this.#model, Symbol(), () => resolve(this.#model, layers));
    const issues = [...layers.flatMap(({ issues }) => issues), ...resolved.issues];
    return { ...resolved, layers, issues };
  }

  /** Nobody is there to catch an error, so without `onIssue` a problem keeps the last good value. */
  async #follow(index: number): Promise<void> {
    if (!this.#stops.length) return;
    const last = this.layers[index];
    const fresh = await load(this.#model, last);
    if (fresh === last) return;
    const state = this.#stateOf(this.layers.with(index, fresh));
    const issues = newAmong(state.issues, this.#issuesBeside(index));
    if (this.#onIssue || !issues.length) return this.#commit(state);
    const { name, source, overrides } = last;
    this.#commit(this.#stateOf(this.layers.with(index, { name, source, overrides, issues })));
  }

  #commit({ layers, counted, value, merged, issues: all }: State): void {
    const nearMisses = this.#onIssue ? layers.flatMap(({ env }) => env?.nearMisses ?? []) : [];
    const issues = [...shown(all), ...nearMisses];
    const last = { value: this.value, issues: this.issues };
    this.layers = layers;
    this.counted = counted;
    this.value = freeze(sharing(this.#model.root, last.value, value));
    // What `sharing` has copied or kept is to be written as the layers have it now.
    inheritDeeply(value, this.value, inheritInputs);
    for (const overrides of counted) inheritDeeply(overrides, this.value, inheritInputs);
    inheritDeeply(merged, this.value);
    if (!equalPlain(issues, last.issues)) this.issues = freeze(issues);
    for (const issue of newAmong(issues, last.issues)) safely(() => this.#onIssue?.(issue));
    if (this.value !== last.value || this.issues !== last.issues) {
      [...this.listeners].forEach(safely);
    }
  }
}

/** Has the problems of `work` name the layer that was to be written. */
function naming<T>({ source }: TextLayer, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    throw locatedError(`write ${source}`, error.issues.map((issue) => withSource(issue, source)));
  }
}
