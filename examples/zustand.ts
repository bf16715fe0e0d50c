// zustand's persist, saving only what differs from the defaults and checking what it loads.
import { persist } from "zustand/middleware";
import { createStore } from "zustand/vanilla";
import {
  defineEnum,
  defineStruct,
  field,
  type Infer,
  integer,
  omitDefaults,
  restoreDefaults,
} from "@defaulted/defaulted";

const Preferences = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  editor: { fontSize: field(integer(), { default: 14 }), wrap: true },
});
type Preferences = Infer<typeof Preferences>;

interface State extends Preferences {
  setFontSize(fontSize: number): void;
}

/** The value that was last loaded or saved. */
let saved = Preferences.default();

export const store = createStore<State>()(persist(
  (set) => ({
    ...Preferences.default(),
    setFontSize: (fontSize) => set(({ editor }) => ({ editor: { ...editor, fontSize } })),
  }),
  {
    name: "preferences",
    // zustand takes any value, such as the `NaN` of an empty number box. If that threw here, so
    // would every later change.
    partialize({ theme, editor }) {
      saved = withValidChanges(saved, { theme, editor }, (all) => omitDefaults(Preferences, all));
      return omitDefaults(Preferences, saved);
    },
    merge(stored, state) {
      saved = restoreDefaults(Preferences, stored ?? {}, { onIssue: console.warn });
      return { ...state, ...saved };
    },
  },
));

const isPlain = (value: unknown): boolean => value?.constructor === Object;

/** `next`, except that a setting which makes `check` throw stays as it is in `last`. */
function withValidChanges<T>(last: T, next: T, check: (value: T) => void): T {
  try {
    check(next);
    return next;
  } catch (error) {
    if (!isPlain(last) || !isPlain(next)) {
      console.warn(error);
      return last;
    }
    const kept = { ...last };
    for (const key in { ...last, ...next }) {
      kept[key] = withValidChanges(last[key], next[key], (part) => check({ ...kept, [key]: part }));
      if (kept[key] === undefined) delete kept[key];
    }
    return kept;
  }
}
