import { asImpl, refuseCall } from "../../core/_definition.ts";
import { equalPlain } from "../../core/_equal.ts";
import { newIssue } from "../../core/_issue.ts";
import { freeze } from "../../core/_objects.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import type { DefaultedError, Issue } from "../../core/error.ts";
import type { Frozen, Type } from "../../core/type.ts";
import { host } from "../_browser.ts";
import { callAndLogErrors, issuesNotIn, storageProblem } from "../_issues.ts";
import { brokenName } from "../layer.ts";
import { edited, merged, parse, reuse, type State, stateOf } from "./_state.ts";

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

/**
 * How each instance with a subscriber catches up. A tab gets no `storage` event for its own writes.
 */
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
  const impl = asImpl(type);
  const initial = stateOf(impl, undefined, []);
  // An `edit` could not change a primitive.
  if (typeof key !== "string" || Object(initial.value) !== initial.value) {
    refuseCall("persist", 'write persisted(defineStruct({ ... }), "key")');
  }
  refuseMisspelt("persist", options, ["storage", "onIssue"]);

  let state = initial;
  /** The entry's text when it was last read or written. */
  let stored: string | undefined;
  /** Set while `state` has changes that are not stored: what they were made to, or "reset". */
  let base: State | "reset" | undefined;
  let storageIssues: Issue[] = [];
  /** Set if `stored` cannot be read at all, and so is saved elsewhere before it is replaced. */
  let brokenIssues: readonly Issue[] | undefined;
  let value = freeze(initial.value);
  let issues: readonly Issue[] = freeze([]);
  const listeners = new Set<() => void>();

  /** Runs `work` if there is a storage. Returns `true` unless the storage throws. */
  function attempt(work: (storage: SyncStorage) => void): true | undefined {
    try {
      // Node has a `localStorage` too, which a server's requests would share. In a page where it is
      // blocked, even getting it throws.
      const storage = options?.storage ?? (host.document && host.localStorage as SyncStorage);
      if (storage) work(storage);
      if (!base) storageIssues = [];
      return true;
    } catch (error) {
      storageIssues = [newIssue("io", [], storageProblem(error))];
    }
  }

  /** Reads the entry again. Returns `true` unless the storage throws. */
  function refresh(): true | undefined {
    const last = stored;
    const isRead = attempt((storage) => stored = storage.getItem(key)?.trim() || undefined);
    if (stored === last) return isRead;
    try {
      const theirs = stateOf(impl, stored && parse(stored), [
        ...state.generated,
        ...initial.generated,
      ]);
      brokenIssues = stored && theirs.isRefused ? theirs.issues : undefined;
      // A root such as `[1]` is like a text that does not parse: the last good value stays. And a
      // reset that could not be stored outweighs what another tab has stored since.
      if (brokenIssues || base === "reset") return isRead;
      state = base ? merged(impl, theirs, base.written, state) : theirs;
      base &&= theirs;
    } catch (error) {
      // A `TypeError` is a mistake in the program, such as a `check` that returns a promise.
      if (error instanceof TypeError) throw error;
      brokenIssues = (error as DefaultedError).issues ?? [newIssue("syntax", [], "not valid JSON")];
    }
    return isRead;
  }

  function save(storage: SyncStorage): void {
    if (brokenIssues) {
      let count = 1;
      while (storage.getItem(brokenName(key, count))) count++;
      storage.setItem(brokenName(key, count), storage.getItem(key)!);
      brokenIssues = undefined;
    }
    if (state.text) storage.setItem(key, state.text);
    else storage.removeItem(key);
    stored = state.text;
    base = undefined;
  }

  /** Shows `state` in `value` and `issues`, and calls the listeners if either has changed. */
  function publish(): void {
    const oldValue = value;
    const oldIssues = issues;
    const found = [...storageIssues, ...brokenIssues ?? state.issues]
      .map((issue) =>
        Object.assign(newIssue(issue.kind!, issue.path, issue.message), { source: key })
      );
    value = freeze(reuse(impl, value, state.value));
    if (!equalPlain(found, issues)) {
      issues = freeze(found);
      for (const issue of issuesNotIn(found, oldIssues)) {
        callAndLogErrors(() => options?.onIssue?.(issue));
      }
    }
    if (value !== oldValue || issues !== oldIssues) [...listeners].forEach(callAndLogErrors);
  }

  function follow(): void {
    refresh();
    publish();
  }

  /** Reads the entry again, has `makeChange` replace `state` and set `base`, and stores the result. */
  function change(makeChange: () => void): void {
    if (isEditing) refuseCall("update", "change the argument; do not write from inside");
    const isRead = refresh();
    isEditing = true;
    try {
      makeChange();
    } finally {
      isEditing = false;
    }
    // An entry that could not be read is not overwritten.
    if (isRead && base) attempt(save);
    publish();
    followers.forEach((other) => other !== follow && other());
  }

  follow();
  return {
    get value() {
      return value as Frozen<T>;
    },
    get issues() {
      return issues;
    },
    default: initial.value as Frozen<T>,
    update: (edit) =>
      change(() => {
        const before = state;
        state = edited(impl, state, edit as (value: unknown) => unknown);
        if (state !== before) base ??= before;
      }),
    reset: () =>
      change(() => {
        state = stateOf(impl, undefined, initial.generated);
        base = "reset";
      }),
    subscribe(listener) {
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
