// zustand's persist, saving only what differs from the defaults and checking what it loads.
import { persist } from "zustand/middleware";
import { createStore } from "zustand/vanilla";
import {
  defineEnum,
  defineStruct,
  type Infer,
  omitDefaults,
  restoreDefaults,
} from "@defaulted/defaulted";

const Preferences = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  editor: defineStruct({ fontSize: 14, wrap: true }),
});

interface State extends Infer<typeof Preferences> {
  setFontSize(fontSize: number): void;
}

export const store = createStore<State>()(persist(
  (set) => ({
    ...Preferences.default(),
    setFontSize: (fontSize) => set(({ editor }) => ({ editor: { ...editor, fontSize } })),
  }),
  {
    name: "preferences",
    partialize: ({ theme, editor }) => omitDefaults(Preferences, { theme, editor }),
    merge: (saved, state) => ({
      ...state,
      ...restoreDefaults(Preferences, saved ?? {}, { onIssue: console.warn }),
    }),
  },
));
