// One write to one layer: from what its text is now to what it is to be.
import { begin, finish } from "../core/_context.ts";
import { newIssue } from "../core/_issue.ts";
import { holds } from "../core/_maybe.ts";
import { type Dict, isPlain, keysOf } from "../core/_objects.ts";
import { inheritDeeply } from "../core/_origins.ts";
import { currentScope, inScope, type Scope, writeForEdit } from "../core/_provenance.ts";
import { attempt } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";
import { presentConversionIn } from "../core/_wrappers.ts";
import type { Issue } from "../core/error.ts";
import { copy } from "../derive/_copy.ts";
import { startsWith } from "../derive/_paths.ts";
import type { Document, Editable } from "../serde/document/_document.ts";
import {
  beginEditing,
  type Editing,
  open,
  type Opened,
  parse,
} from "../serde/document/_editing.ts";
import { keepingTrailingComments } from "../serde/document/_trailing_comments.ts";
import { updated } from "../serde/document/_update.ts";
import {
  isEmptyIn,
  resettable,
  spellingsAt,
  withCurrentKeys,
  withoutEmptySections,
  withoutSettings,
} from "./_edit_text.ts";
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
  type Spellings,
  valueAt,
  writtenPathOf,
} from "./_place.ts";
import { resolve, resolveAsIs } from "./_resolve.ts";
import { beforeTransforms, isSame } from "./_values.ts";

export class LayerWrite {
  /** What was asked for and cannot be had, unless a problem with the result explains that. */
  readonly refused: Issue[] = [];
  readonly #model: Model;
  readonly #layers: readonly LoadedLayer[];
  readonly #index: number;
  readonly #editing: Editing;
  /** Knows the inputs that one-way transforms may write: those of this text, and of no other layer. */
  readonly #scope: Scope;
  #opened: Opened;
  #overrides: Dict;

  /** The layer at `index` has just been read, and is to be written in that `format`. */
  constructor(model: Model, layers: LoadedLayer[], index: number, format: Editable<Document>) {
    const { unknownKeys, overrides: type } = model;
    this.#model = model;
    this.#layers = layers;
    this.#index = index;
    this.#editing = beginEditing(format, type, "write", { unknownKeys, onIssue() {} });
    this.#scope = { kind: "isolated", owner: { store: model, layer: layers[index].name } };
    this.#opened = inScope(this.#scope, () => open(this.#editing, layers[index].document!));
    this.#overrides = layers[index].overrides;
  }

  get text(): string {
    return this.#opened.document.text;
  }

  /** With `exact`, the optional keys that its value lacks are to be absent too. */
  set(overrides: Dict, exact?: SettingChange): void {
    const draft = this.#draft();
    const settings = settingsIn(this.#model.root, overrides);
    draft.set(settings);
    this.#rewriteCaughtSections(draft, settings);
    if (!exact || !isSection(exact.place, exact.value)) return this.#save(draft);
    const now = valueAt(this.#valueOf(this.#layersUpTo(draft.overrides)), exact.place.keys);
    const lacking = differences(exact.place, now, exact.value).filter(({ place, value }) =>
      value === undefined && (!place.field || holds(place.type, undefined, new Set()))
    );
    this.#setValues(lacking, draft);
  }

  reset(): void {
    const withComments = (places: Spellings[]): Opened =>
      withoutSettings(
        this.#editing,
        this.#opened,
        places,
        this.#hasSameValue,
        keepingTrailingComments,
      );
    const { settings, sections } = resettable(this.#model.root, this.#opened);
    this.#setOpened(withComments(settings));
    // The innermost come first. An optional section would still be there as an empty one.
    for (const { spellings } of sections) {
      if (isEmptyIn(this.#opened, spellings)) this.#setOpened(withComments([spellings]));
    }
  }

  unset(found: PathMatch): void {
    const places = spellingsAt(found, this.#overrides);
    const opened = withoutSettings(this.#editing, this.#opened, places, this.#hasSameValue);
    // A key that the type does not know can be unset too, where the text has it.
    if (found.rest.length && opened === this.#opened) this.refused.push(noSuchSetting(found));
    this.#setOpened(this.#withoutEmptySections(opened, places));
  }

  update(edit: (value: unknown) => unknown): void {
    const { root } = this.#model;
    // A section that is refused may need only a higher layer, and `edit` must not build on less.
    const layers = this.#layers.slice(0, this.#index + 1);
    const owner = { store: this.#model, layer: Symbol() };
    const granted = layers.map(({ overrides }) => overrides);
    const scope: Scope = { kind: "isolated", owner, granted };
    const { value: before, merged } = inScope(scope, () => resolve(this.#model, layers, "keep"));
    const edited = inheritDeeply(merged, this.#copy(before));
    const returned = edit(edited);
    const after = this.#copy(edited);
    const changes = inScope(scope, () => changesBetween(root, before, after));
    checkReturnValue(returned, edited as Dict, changes);
    // A list is set whole, so its items need the inputs that they have in a lower layer.
    this.#scope.granted = changes.filter(({ place }) => !isSection(place, {}))
      .map(({ place }) => valueAt(merged, place.keys));
    // In a defaults document, a key that is deleted has its default.
    const isDeleted = ({ place }: SettingChange): boolean =>
      !!place.field?.lenient && valueAt(edited, place.keys) === undefined;
    this.#setValues(changes.map((change) => ({ ...change, isDeleted: isDeleted(change) })));
  }

  migrate(): void {
    const editing = { ...this.#editing, options: { ...this.#editing.options, migrate: true } };
    const text = inScope(this.#scope, () => updated(editing, this.#opened, this.#overrides));
    this.#setOpened(this.#reopen(text));
  }

  /** Saves the generated values that are in use, unless one may be in what could not be read. */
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

  /** The overrides of all layers, if these were those of the one that is written. */
  #layersWith(own: Dict): Dict[] {
    return this.#layers.map(({ overrides }, index) => index === this.#index ? own : overrides);
  }

  /** The same, without the higher layers. */
  #layersUpTo(own: Dict): Dict[] {
    return this.#layersWith(own).slice(0, this.#index + 1);
  }

  #valueOf(layers: Dict[]): unknown {
    return beforeTransforms(this.#model.root, resolveAsIs(this.#model, layers).value);
  }

  #copy(value: unknown): unknown {
    const context = begin("write", { nonFinite: true, unknownKeys: "reject" as const });
    return inheritDeeply(value, finish(context, copy(this.#model.root.type, value, context)));
  }

  #draft(): OverridesDraft {
    return new OverridesDraft(this.#overrides, !!this.#editing.writing.lacksNull);
  }

  #setValues(wanted: WantedChange[], draft: OverridesDraft = this.#draft()): void {
    const valueOf = (own: Dict): unknown => this.#valueOf(this.#layersUpTo(own));
    let missing = draft.setValues(wanted, valueOf);
    if (missing.length && this.#rewriteCaughtSections(draft, wanted)) {
      missing = draft.setValues(wanted, valueOf);
    }
    this.#refuse(missing);
    for (const { env } of this.#layers.slice(0, this.#index)) {
      this.refused.push(...env?.issuesIfSaved(this.#overrides, draft.overrides) ?? []);
    }
    this.#save(draft);
  }

  /**
   * While one key of a section is bad, a schema's `catch` gives its fallback whatever the others
   * are. So a section that does not show the `wanted` values is set anew, to what it showed and
   * those. Tells whether that has helped, and else leaves `draft` alone.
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
      const now = inSections.length && this.#valueOf(this.#layersUpTo(own));
      return inSections.filter(({ place, value }) =>
        !isSame(place, valueAt(now, place.keys), value)
      );
    };
    const sections = unmetIn(draft.overrides).map((change) => sectionOf(change)!);
    if (!sections.length) return false;

    const current = this.#valueOf(this.#layersUpTo(this.#overrides)) as Dict;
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

  #save(draft: OverridesDraft): void {
    const valueOf = (own: Dict): unknown => this.#valueOf(this.#layersWith(own));
    const lost = draft.keepSiblings(this.#model.root, this.#overrides, valueOf);
    // A kept unknown key of the default comes back once its section is empty.
    this.#refuse(lost.filter(({ value }) => value === undefined));
    this.#keepEnumsForEnv(draft);
    const places = draft.touched.map(({ place }) => place);
    for (const { keys } of places.filter(isUnsaved)) {
      this.refused.push(
        newIssue("invalid", keys, 'is never written, since it has "ignore" or "skip"'),
      );
    }
    const editing = this.#editing;
    const opened = withCurrentKeys(editing, this.#opened, places);
    const text = inScope(this.#scope, () => updated(editing, opened, draft.overrides));
    const unset = draft.touched.filter(({ value }) => value === undefined);
    this.#setOpened(
      this.#withoutEmptySections(this.#reopen(text), unset.map(({ place }) => place.spellings)),
    );
  }

  /** A higher variable that sets one key of a sibling's variant needs that variant to stay. */
  #keepEnumsForEnv(draft: OverridesDraft): void {
    const enumPaths = this.#layers.slice(this.#index + 1).flatMap(({ env }) =>
      env?.enumPaths ?? []
    );
    if (!enumPaths.length) return;
    const valueOf = (own: Dict): unknown => this.#valueOf(this.#layersUpTo(own));
    const isInherited = (place: Place): boolean =>
      enumPaths.some((holder) => startsWith(holder, writtenPathOf(place)));
    draft.keepSiblings(this.#model.root, this.#overrides, valueOf, isInherited);
  }

  /** A section that has lost its last key goes too, unless an empty one means something. */
  #withoutEmptySections(opened: Opened, places: Spellings[]): Opened {
    return withoutEmptySections(this.#editing, opened, places, this.#hasSameValue);
  }

  readonly #hasSameValue = (a: Opened, b: Opened): boolean => {
    const valueOf = ({ value = {} }: Opened): unknown =>
      this.#valueOf(this.#layersUpTo(value as Dict));
    return !differences(this.#model.root, valueOf(a), valueOf(b)).length;
  };

  #reopen(text: string): Opened {
    return text === this.text ? this.#opened : open(this.#editing, parse(this.#editing, text));
  }

  #setOpened(opened: Opened): void {
    if (opened !== this.#opened) this.#overrides = opened.value as Dict ?? {};
    this.#opened = opened;
  }
}

/** What `edit` has changed, as a layer would hold it. Call it in the scope that read `before`. */
function changesBetween(root: Place, before: unknown, after: unknown): SettingChange[] {
  const context = begin("write", { nonFinite: true });
  // Only a transform sets `reportCopies`, so other types are spared this write.
  if (currentScope().reportCopies) {
    writeForEdit(after, context, () => attempt(write, root.type, after, context));
  }
  const changes = differences(root, beforeTransforms(root, before), beforeTransforms(root, after));
  // What has no input is a transform's own work, and writing it tells why that cannot change.
  for (const { place, value } of changes) {
    if (value !== undefined || valueAt(after, place.keys) === undefined) continue;
    write(place.type, valueAt(after, place.keys), { ...context, path: writtenPathOf(place) });
  }
  return finish(context, changes);
}

/** An `edit` that leaves its work in what it returns would otherwise be lost without a word. */
function checkReturnValue(returned: unknown, edited: Dict, changes: SettingChange[]): void {
  if (typeof Object(returned).then === "function") {
    throw new TypeError("Cannot update the settings: the function must not be asynchronous");
  }
  const isWholeValue = isPlain(returned) && returned !== edited &&
    keysOf(edited).every((key) => key in returned);
  if (isWholeValue && !changes.length) {
    throw new TypeError(
      "Cannot update the settings: change the value that the function is given; do not return a new one",
    );
  }
}
