// Computes a layer's new text for one call of `set`, `unset`, `update`, `reset` or `migrate`. The
// store does the locking and saving.
//
// A `Place` is a position in the settings type, such as `editor.fontSize`. A transform is a
// schema's `.transform()`: it may read the input "pg://me:secret@host" as the value "host". Such a
// value can only be written by remembering its input, and a `Scope` limits which remembered inputs
// a write may use, so that one layer's password is not copied into another layer.
import { begin, finish } from "../core/_context.ts";
import { refuseCall } from "../core/_definition.ts";
import { newIssue } from "../core/_issue.ts";
import { holds } from "../core/_maybe.ts";
import { type Dict, isPlain, keysOf, valueAt } from "../core/_objects.ts";
import { inheritDeeply, inheritMissingOrigin } from "../core/_origins.ts";
import {
  currentScope,
  inheritInputs,
  inScope,
  type Scope,
  writeForEdit,
} from "../core/_provenance.ts";
import { attempt } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";
import { presentConversionIn } from "../core/_wrappers.ts";
import type { Issue } from "../core/error.ts";
import { copy } from "../derive/_copy.ts";
import { startsWith } from "../derive/_paths.ts";
import type { Document, Editable } from "../serde/document/_document.ts";
import { beginEditing, open, type Opened, parse } from "../serde/document/_editing.ts";
import { updated } from "../serde/document/_update.ts";
import {
  type LayerEditing,
  spellingsAt,
  withCurrentKeys,
  withoutAllSettings,
  withoutEmptySections,
  withoutSettings,
} from "./_edit_text.ts";
import { NEVER_WRITTEN } from "./_issues.ts";
import type { LoadedLayer } from "./_load.ts";
import {
  differences,
  isUnsaved,
  OverridesDraft,
  type SettingChange,
  settingsIn,
  type WantedChange,
  withChanges,
} from "./_overrides.ts";
import {
  findWritten,
  isSection,
  type Model,
  noSuchSetting,
  type PathMatch,
  type Place,
  placesTo,
  writtenPathOf,
} from "./_place.ts";
import { resolve, resolveAsIs } from "./_resolve.ts";
import { copiedSecrets } from "./_secrets.ts";
import { beforeTransforms, isSame } from "./_values.ts";

export class LayerWrite {
  /**
   * An issue for each requested change that cannot be made, such as setting a `skip` field. The
   * store throws these, unless reading the new text gives issues of its own.
   */
  readonly refused: Issue[] = [];
  readonly #model: Model;
  readonly #layers: readonly LoadedLayer[];
  readonly #index: number;
  readonly #editing: LayerEditing;
  /** Lets this write use the transform inputs from this layer's text, and not from other layers. */
  readonly #scope: Scope;
  /** The text as edited so far, parsed and read. */
  #opened: Opened;
  /** The overrides that the text in `#opened` holds. */
  #overrides: Dict;
  /** The changes that the caller has passed to `set`, which may store any secret. */
  #given = new Set<SettingChange>();

  /** Starts a write to `layers[index]`, which the caller has just read from its file or storage. */
  constructor(model: Model, layers: LoadedLayer[], index: number, format: Editable<Document>) {
    const { unknownKeys, overrides: type } = model;
    this.#model = model;
    this.#layers = layers;
    this.#index = index;
    const editing = beginEditing(format, type, "write", { unknownKeys, onIssue() {} });
    this.#editing = { ...editing, hasSameValue: (a, b) => this.#hasSameValue(a, b) };
    this.#scope = { kind: "isolated", owner: { store: model, layer: layers[index].name } };
    this.#opened = inScope(this.#scope, () => open(this.#editing, layers[index].document!));
    this.#overrides = layers[index].overrides;
  }

  get text(): string {
    return this.#opened.document.text;
  }

  /**
   * Merges `overrides` into the layer. `set(path, value)` also passes `exact`, which is that path
   * and value, so that the optional keys and record entries that `value` lacks are removed: after
   * `set("proxy", { host: "a" })`, an optional `proxy.user` is gone.
   */
  set(overrides: Dict, exact?: SettingChange): void {
    const draft = this.#draft();
    const settings = settingsIn(this.#model.root, overrides);
    this.#given = new Set(settings);
    draft.set(settings);
    this.#rewriteCaughtSections(draft, settings);
    if (!exact || !isSection(exact.place, exact.value)) return this.#save(draft);
    const now = valueAt(this.#valueUpTo(draft.overrides), exact.place.keys);
    const lacking = differences(exact.place, now, exact.value).filter(({ place, value }) =>
      value === undefined && (!place.field || holds(place.type, undefined, new Set()))
    );
    this.#setValues(lacking, draft);
  }

  reset(): void {
    this.#setOpened(withoutAllSettings(this.#editing, this.#opened, this.#model.root));
  }

  unset(found: PathMatch): void {
    const places = spellingsAt(found, this.#overrides);
    const opened = withoutSettings(this.#editing, this.#opened, places);
    // `found.rest` means that the type has no such key. That is an error only if the text has no
    // such key either, so that a user can unset a misspelt key.
    if (found.rest.length && opened === this.#opened) this.refused.push(noSuchSetting(found));
    this.#setOpened(withoutEmptySections(this.#editing, opened, places));
  }

  update(edit: (value: unknown) => unknown): void {
    const { root } = this.#model;
    // `edit` sees this layer and the lower ones. "keep" keeps a section that fails its `check`:
    // `min: 20` here may be valid only with `max: 30` from a higher layer, and `edit` must see the
    // 20.
    const layers = this.#layers.slice(0, this.#index + 1);
    const owner = { store: this.#model, layer: Symbol() };
    const granted = layers.map(({ overrides }) => overrides);
    const scope: Scope = { kind: "isolated", owner, granted };
    const { value: before, merged } = inScope(scope, () => resolve(this.#model, layers, "keep"));
    const edited = inheritDeeply(merged, this.#copy(before), inheritInputs);
    inheritDeeply(merged, edited, inheritMissingOrigin);
    const returned = edit(edited);
    const after = this.#copy(edited);
    const changes = inScope(scope, () => changesBetween(root, before, after));
    checkReturnValue(returned, edited as Dict, changes);
    // Adding an item to a lower layer's list saves the whole list in this layer. So allow this
    // write to use the transform inputs that the lower layer has for the changed lists and other
    // values.
    this.#scope.granted = changes.filter(({ place }) => !isSection(place, {}))
      .map(({ place }) => valueAt(merged, place.keys));
    // In a type from `fromDefaults` (whose fields are `lenient`), `delete value.port` means "back
    // to the default", so the key is removed from the layer and the default is not written.
    const isDeleted = ({ place }: SettingChange): boolean =>
      !!place.field?.lenient && valueAt(edited, place.keys) === undefined;
    this.#setValues(changes.map((change) => ({ ...change, isDeleted: isDeleted(change) })));
  }

  migrate(): void {
    const editing = { ...this.#editing, options: { ...this.#editing.options, migrate: true } };
    const text = inScope(this.#scope, () => updated(editing, this.#opened, this.#overrides));
    this.#setOpened(this.#reopen(text));
  }

  /**
   * Saves the values from `generate` fields, such as a random id, that no layer sets. It skips one
   * whose entry is invalid, and all of them if a layer is unreadable: the real id may be in there.
   */
  saveGenerated(): void {
    const { root } = this.#model;
    const { generated } = resolveAsIs(this.#model, this.#layersUpTo(this.#overrides));
    if (!generated.length) return;
    const { merged } = resolveAsIs(this.#model, this.#layersWith(this.#overrides));
    const unreadablePlaces = [
      ...this.#layers.flatMap(({ issues, error }) => error ? [[]] : issues.map(({ path }) => path)),
      ...this.#opened.moves.flatMap(({ unreadable, setting }) =>
        unreadable && setting ? [setting] : []
      ),
    ].map((path) => findWritten(root, path)).filter(({ rest }) => !rest.length);
    const inUse = generated.filter(({ place }) =>
      valueAt(merged, place.keys) === undefined && !isUnsaved(place) &&
      !unreadablePlaces.some((bad) => startsWith(place.keys, bad.place.keys))
    );
    if (inUse.length) this.#setValues(inUse);
  }

  /** The overrides of every layer, with `own` in place of those of the layer being written. */
  #layersWith(own: Dict): Dict[] {
    return this.#layers.map(({ overrides }, index) => index === this.#index ? own : overrides);
  }

  /** The overrides of the layers below the one being written, followed by `own`. */
  #layersUpTo(own: Dict): Dict[] {
    return this.#layersWith(own).slice(0, this.#index + 1);
  }

  /** The settings that `layers` give with defaults filled in, before any section is transformed. */
  #valueOf(layers: Dict[]): unknown {
    return beforeTransforms(this.#model.root, resolveAsIs(this.#model, layers).value);
  }

  /** As `#valueOf`, for the lower layers and `own` in place of the layer being written. */
  readonly #valueUpTo = (own: Dict): unknown => this.#valueOf(this.#layersUpTo(own));

  #copy(value: unknown): unknown {
    const context = begin("write", { nonFinite: true, unknownKeys: "reject" as const });
    return inheritDeeply(value, finish(context, copy(this.#model.root.type, value, context)));
  }

  #draft(): OverridesDraft {
    return new OverridesDraft(this.#overrides, !!this.#editing.writing.lacksNull);
  }

  /** Edits the text so that the settings have the `wanted` values, or adds to `refused`. */
  #setValues(wanted: WantedChange[], draft: OverridesDraft = this.#draft()): void {
    let missing = draft.setValues(wanted, this.#valueUpTo);
    if (missing.length && this.#rewriteCaughtSections(draft, wanted)) {
      missing = draft.setValues(wanted, this.#valueUpTo);
    }
    this.#refuse(missing);
    for (const { env } of this.#layers.slice(0, this.#index)) {
      this.refused.push(...env?.issuesIfSaved(this.#overrides, draft.overrides) ?? []);
    }
    this.#save(draft);
  }

  /**
   * Handles a section with a schema's `.catch(fallback)`. While one of its keys is invalid, the
   * whole section reads as the fallback, so setting another key has no effect. This replaces such a
   * section in `draft` with its current values plus the `wanted` ones. If that does not give the
   * wanted values either, it leaves `draft` unchanged and returns false.
   */
  #rewriteCaughtSections(draft: OverridesDraft, wanted: SettingChange[]): boolean {
    const sectionOf = ({ place }: SettingChange): Place | undefined =>
      placesTo(place.parent ?? place).find((outer) =>
        outer.parent && presentConversionIn(outer.type)
      );
    const inSections = wanted.filter((change) =>
      sectionOf(change) && !isSection(change.place, change.value)
    );
    const unmetIn = (own: Dict): SettingChange[] => {
      const now = inSections.length && this.#valueUpTo(own);
      return inSections.filter(({ place, value }) =>
        !isSame(place, valueAt(now, place.keys), value)
      );
    };
    const sections = unmetIn(draft.overrides).map((change) => sectionOf(change)!);
    if (!sections.length) return false;

    const current = this.#valueUpTo(this.#overrides) as Dict;
    const below = resolveAsIs(this.#model, this.#layersUpTo({})).merged;
    const kept = sections.flatMap((place) => settingsIn(place, valueAt(current, place.keys)))
      .filter(({ place }) => valueAt(below, place.keys) === undefined);
    const changes = [...sections.map((place) => ({ place })), ...kept, ...inSections];
    if (unmetIn(withChanges(draft.overrides, changes)).length) return false;
    draft.set(changes);
    return true;
  }

  #refuse(missing: SettingChange[]): void {
    for (const { place, value } of missing) {
      const message = value === undefined || place.field?.flatten
        ? "cannot be removed here, since a lower layer or the default has it"
        : "would not read back as this value";
      this.refused.push(newIssue("invalid", writtenPathOf(place), message));
    }
  }

  /** Edits the text to hold the overrides of `draft`. */
  #save(draft: OverridesDraft): void {
    const valueOf = (own: Dict): unknown => this.#valueOf(this.#layersWith(own));
    const lost = draft.keepSiblings(this.#model.root, this.#overrides, valueOf);
    // A kept unknown key of the default comes back once its section is empty.
    this.#refuse(lost.filter(({ value }) => value === undefined));
    this.#keepEnumsForEnv(draft);
    const places = draft.touched.map(({ place }) => place);
    for (const { keys } of places.filter(isUnsaved)) {
      this.refused.push(newIssue("invalid", keys, NEVER_WRITTEN));
    }
    const editing = this.#editing;
    const opened = withCurrentKeys(editing, this.#opened, places);
    const text = inScope(this.#scope, () => updated(editing, opened, draft.overrides));
    const unset = draft.touched.filter(({ value }) => value === undefined)
      .map(({ place }) => place.spellings);
    this.#setOpened(withoutEmptySections(editing, this.#reopen(text), unset));
    const derived = draft.touched.filter((change) => !this.#given.has(change));
    this.refused.push(
      ...copiedSecrets(this.#model, this.#layers, this.#index, this.#overrides, derived),
    );
  }

  /**
   * Under `cascade: false`, setting one key of a section can change the default variant of an enum
   * beside it. If a higher layer's variable, such as `APP_STORAGE_KEY`, sets a key of the present
   * variant, this adds the enum to `draft` so that the variant stays.
   */
  #keepEnumsForEnv(draft: OverridesDraft): void {
    const higher = this.#layers.slice(this.#index + 1);
    const enumPaths = higher.flatMap(({ env }) => env?.enumPaths ?? []);
    if (!enumPaths.length) return;
    const isInherited = (place: Place): boolean =>
      enumPaths.some((holder) => startsWith(holder, writtenPathOf(place)));
    draft.keepSiblings(this.#model.root, this.#overrides, this.#valueUpTo, isInherited);
  }

  #hasSameValue(a: Opened, b: Opened): boolean {
    const valueOf = ({ value = {} }: Opened): unknown => this.#valueUpTo(value as Dict);
    return !differences(this.#model.root, valueOf(a), valueOf(b)).length;
  }

  #reopen(text: string): Opened {
    return text === this.text ? this.#opened : open(this.#editing, parse(this.#editing, text));
  }

  #setOpened(opened: Opened): void {
    if (opened !== this.#opened) this.#overrides = opened.value as Dict ?? {};
    this.#opened = opened;
  }
}

/**
 * The settings that an `update` callback has changed, each with its value before any transform of
 * its section. Call this in the `Scope` that resolved `before`, which has the transform inputs.
 */
function changesBetween(root: Place, before: unknown, after: unknown): SettingChange[] {
  const context = begin("write", { nonFinite: true });
  // A trial write reports a transform input, perhaps with a password, that the callback has copied
  // to a second entry. `reportCopies` is only set once a transform has run, so other types skip
  // this.
  if (currentScope().reportCopies) {
    writeForEdit(after, context, () => attempt(write, root.type, after, context));
  }
  const changes = differences(root, beforeTransforms(root, before), beforeTransforms(root, after));
  // A changed section that has a value but no known input was built by a transform that cannot be
  // reversed. Writing the section adds the issue that says so to `context`.
  for (const { place, value } of changes) {
    if (value !== undefined || valueAt(after, place.keys) === undefined) continue;
    write(place.type, valueAt(after, place.keys), { ...context, path: writtenPathOf(place) });
  }
  return finish(context, changes);
}

/**
 * Throws if an `update` callback is async, or returned a new value and changed nothing, as
 * `(value) => ({ ...value, port: 81 })` does. Its change would otherwise be silently lost.
 */
function checkReturnValue(returned: unknown, edited: Dict, changes: SettingChange[]): void {
  const action = "update the settings";
  if (typeof Object(returned).then === "function") {
    refuseCall(action, "the function must not be asynchronous");
  }
  const isWholeValue = isPlain(returned) && returned !== edited &&
    keysOf(edited).every((key) => key in returned);
  if (isWholeValue && !changes.length) {
    refuseCall(action, "change the value that the function is given; do not return a new one");
  }
}
