// Filters kept in the URL by a React hook. The link stays short, and the back button undoes a change.
/// <reference lib="dom" />
import { type ReactNode, useMemo, useSyncExternalStore } from "react";
import { defineEnum, defineStruct, field, integer, type Type } from "@defaulted/defaulted";
import { fromSearchParams, updateSearchParams } from "@defaulted/defaulted/serde-url";

const Filters = defineStruct({
  sort: defineEnum(["newest", "price"], { default: "newest" }),
  inStock: false,
  page: field(integer(), {
    default: 1,
    check: (page) => page < 1 ? "must be 1 or more" : undefined,
  }),
});

/** `pushState` fires no event, so the hook has one of its own. */
const EVENTS = ["popstate", "querychange"];

function subscribe(onChange: () => void): () => void {
  for (const name of EVENTS) addEventListener(name, onChange);
  return () => EVENTS.forEach((name) => removeEventListener(name, onChange));
}

function isUtf8(pair: string): boolean {
  try {
    pair.match(/(%[\da-f]{2})+/gi)?.forEach(decodeURIComponent);
    return true;
  } catch {
    return false;
  }
}

/**
 * Sets apart the parameters that would fail a whole call, so that they are passed on as they are:
 * one with no name, as in `=null`, and one that is not UTF-8, as in `utm_term=caf%E9`.
 */
function split(search: string): { query: string; unreadable: string[] } {
  const pairs = search.replace(/^\?/, "").split("&");
  const unreadable = pairs.filter((pair) => pair.startsWith("=") || !isUtf8(pair));
  return { query: "?" + pairs.filter((pair) => !unreadable.includes(pair)).join("&"), unreadable };
}

/** The value in the URL, and a way to change it. A server has no `location`, so pass its query. */
export function useQuery<T>(type: Type<T>, onServer = ""): [T, (edit: (value: T) => void) => void] {
  const search = useSyncExternalStore(subscribe, () => location.search, () => onServer);
  // With `onIssue`, a bad parameter has its default, and stays in the URL until it is changed.
  const value = useMemo(
    () => fromSearchParams(type, split(search).query, { onIssue: console.warn }),
    [type, search],
  );

  function update(edit: (value: T) => void): void {
    // The URL is read again, so that two updates in one event both count.
    const { query, unreadable } = split(location.search);
    const next = fromSearchParams(type, query, { onIssue() {} });
    edit(next);
    const params = `${updateSearchParams(type, query, next, { onIssue() {} })}`;
    if (params === `${new URLSearchParams(query)}`) return;
    const url = new URL(location.href);
    url.search = [...unreadable, params].filter(Boolean).join("&");
    history.pushState(null, "", url);
    dispatchEvent(new Event("querychange"));
  }

  return [value, update];
}

export function FilterBar({ search }: { search?: string }): ReactNode {
  const [{ sort, inStock, page }, update] = useQuery(Filters, search);
  return (
    <nav>
      <label>
        <input
          type="checkbox"
          checked={sort === "price"}
          onChange={({ target }) =>
            update((next) => next.sort = target.checked ? "price" : "newest")}
        />
        Cheapest first
      </label>
      <label>
        <input
          type="checkbox"
          checked={inStock}
          onChange={({ target }) => update((next) => next.inStock = target.checked)}
        />
        In stock
      </label>
      <output>Page {page}</output>
      <button type="button" onClick={() => update((next) => next.page++)}>Next page</button>
    </nav>
  );
}
