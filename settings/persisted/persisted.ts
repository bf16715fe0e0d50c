import { firstArgument, refuseCall } from "../../core/_definition.ts";
import { equalPlain } from "../../core/_equal.ts";
import { newIssue } from "../../core/_issue.ts";
import { freeze } from "../../core/_objects.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import type { Issue } from "../../core/error.ts";
import type { Frozen, Type } from "../../core/type.ts";
import { host } from "../_browser.ts";
import { callAndLogErrors, issuesNotIn, storageProblem } from "../_issues.ts";
import { brokenName } from "../layer.ts";
import { edited, merged, parseExactly, reuse, stateOf } from "./_state.ts";

/** What `persisted` needs of `localStorage` and the like. No method may return a promise. */
export interface SyncStorage {
  getItem(key: string): string | null | undefined;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

/** Options for {@linkcode persisted}. */
export interface PersistedOptions {
  /** Unless given, `localStorage` where there is a `document`, and else none. */
  storage?: SyncStorage;
  /** Called once for each new issue. */
  onIssue?: (issue: Issue) => void;
}

/**
 * A value of the type `T` that is kept in a storage. Its members are synchronous, and work unbound.
 *
 * @example Hand it to a function
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { type Persisted, persisted } from "@defaulted/defaulted/persisted";
 *
 * const zoomIn = ({ update }: Persisted<{ zoom: number }>) => update((value) => value.zoom++);
 * const view = persisted(defineStruct({ zoom: 1 }), "view");
 * zoomIn(view);
 *
 * assert.deepEqual([view.value, view.default], [{ zoom: 2 }, { zoom: 1 }]);
 * ```
 */
export interface Persisted<T> {
  /** The current value, frozen. A change replaces this object, and reuses unchanged sections. */
  readonly value: Frozen<T>;
  /** The value where nothing is stored, as on a server. It is always the same frozen object. */
  readonly default: Frozen<T>;
  /** The current issues, such as a bad entry or a full storage. */
  readonly issues: readonly Issue[];
  /**
   * Reads the entry again, calls `edit` with a copy of the value, and stores the keys that it
   * changed. If `edit` makes a bad value, this throws and changes nothing.
   */
  update(edit: (value: T) => void): void;
  /** Removes the entry, so that `value` is the default. */
  reset(): void;
  /**
   * Calls `listener` after each change of `value` or `issues`, and returns a function that stops
   * that. Other tabs are followed while there is a listener.
   */
  subscribe(listener: () => void): () => void;
}

/** How each instance with a subscriber catches up. A tab gets no `storage` event for its own write. */
const followers = /* @__PURE__ */ new Set<() => void>();

/** True while an `update` runs its callback, whose result would overwrite a write from inside it. */
let isEditing = false;

/**
 * Keeps one value of `type` under `key` in `localStorage`, and stores only what differs from the
 * default. It never throws for what is stored or for the storage's state: `issues` tells of those,
 * and the value still changes in memory.
 *
 * @example Only the change is stored
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { persisted } from "@defaulted/defaulted/persisted";
 *
 * const saved = new Map<string, string>();
 * const storage = {
 *   getItem: saved.get.bind(saved),
 *   setItem: saved.set.bind(saved),
 *   removeItem: saved.delete.bind(saved),
 * };
 * const prefs = persisted(defineStruct({ theme: "dark", size: 14 }), "prefs", { storage });
 * prefs.update((value) => {
 *   value.size = 18;
 * });
 *
 * assert.equal(saved.get("prefs"), '{"size":18}');
 * ```
 */
export function persisted<T>(type: Type<T>, key: string, options?: PersistedOptions): Persisted<T> {
  const impl = firstArgument(type, "persist");
  refuseMisspelt("persist", options, ["storage", "onIssue"]);
  const { storage: given, onIssue } = options ?? {};
  const initial = stateOf(impl, undefined);
  if (typeof key !== "string" || Object(initial.value) !== initial.value) {
    refuseCall("persist", 'write persisted(defineStruct({ ... }), "key")');
  }
  // Node has a `localStorage` too, which all of a server's requests would share. In a page, even
  // naming it throws where it is blocked.
  const hasStorage = given || host.document;
  const storage = (): SyncStorage => given ?? host.localStorage as SyncStorage;

  let state = initial;
  /** The entry's text when it was last read or written. */
  let stored: string | undefined;
  /** While `state` has changes that are not stored: the written form from before those. */
  let unsavedSince: unknown;
  let storageIssue: Issue | undefined;
  let syntaxIssue: Issue | undefined;
  /** Whether `stored` has to be saved under another key before it is replaced. */
  let isBroken = false;
  let value = freeze(initial.value);
  let issues: readonly Issue[] = freeze([]);
  const listeners = new Set<() => void>();

  /** Runs `work` on the storage, and returns whether it succeeded. */
  function attempt(work: () => void): boolean {
    try {
      if (hasStorage) work();
      if (!unsavedSince) storageIssue = undefined;
      return true;
    } catch (error) {
      storageIssue = newIssue("io", [], storageProblem(error));
      return false;
    }
  }

  /** Reads the entry again. Returns `false` if the storage refuses. */
  function refresh(): boolean {
    let text = stored;
    const isRead = attempt(() => text = storage().getItem(key) ?? undefined);
    if (text === stored) return isRead;
    stored = text;
    try {
      parseExactly(text);
    } catch {
      syntaxIssue = newIssue("syntax", [], "not valid JSON");
      return isBroken = true;
    }
    const theirs = stateOf(impl, text, state, initial);
    syntaxIssue = undefined;
    isBroken = theirs.isRefused;
    state = unsavedSince ? merged(impl, theirs, unsavedSince, state) : theirs;
    unsavedSince &&= theirs.full;
    return true;
  }

  function save(): void {
    for (let count = 1; isBroken; count++) {
      const name = brokenName(key, count);
      if (storage().getItem(name) != null) continue;
      storage().setItem(name, stored!);
      isBroken = false;
    }
    if (state.text) storage().setItem(key, state.text);
    else storage().removeItem(key);
    stored = state.text;
    unsavedSince = syntaxIssue = undefined;
  }

  /** Shows `state` in `value` and `issues`, and calls the listeners if either has changed. */
  function publish(): void {
    const [oldValue, oldIssues] = [value, issues];
    const found = [storageIssue ?? [], syntaxIssue ?? state.issues].flat()
      .map(({ kind, path, message }) =>
        Object.assign(newIssue(kind!, path, message), { source: key })
      );
    value = state.value = freeze(reuse(impl, value, state.value));
    if (!equalPlain(found, issues)) issues = freeze(found);
    for (const issue of issuesNotIn(issues, oldIssues)) callAndLogErrors(() => onIssue?.(issue));
    if (value !== oldValue || issues !== oldIssues) [...listeners].forEach(callAndLogErrors);
  }

  function follow(): void {
    refresh();
    publish();
  }

  function change(makeChange: () => void): void {
    if (isEditing) refuseCall("write from inside update()", "change its argument");
    const isRead = refresh();
    makeChange();
    // Text that could not be read is never overwritten.
    const isSaved = isRead && unsavedSince && attempt(save);
    publish();
    if (isSaved) [...followers].forEach((other) => other !== follow && other());
  }

  follow();
  return {
    get value() {
      return value as Frozen<T>;
    },
    default: initial.value as Frozen<T>,
    get issues() {
      return issues;
    },
    update: (edit) =>
      change(() => {
        const before = state;
        isEditing = true;
        try {
          state = edited(impl, before, edit as (value: unknown) => unknown);
        } finally {
          isEditing = false;
        }
        if (state !== before) unsavedSince ??= before.full;
      }),
    reset: () =>
      change(() => {
        state = stateOf(impl, undefined, initial);
        unsavedSince = {};
      }),
    subscribe(listener) {
      if (typeof listener !== "function") refuseCall("subscribe", "give a function");
      // Wrap the listener, so that subscribing one function twice gives two subscriptions.
      const call = (): void => listener();
      listeners.add(call);
      followers.add(follow);
      host.addEventListener?.("storage", follow);
      follow();
      return () => {
        listeners.delete(call);
        if (listeners.size) return;
        followers.delete(follow);
        host.removeEventListener?.("storage", follow);
      };
    },
  };
}
