// Both React recipes, as the server renders them and the page hydrates them.
import { type ReactNode, StrictMode, useEffect } from "react";
import { PreferencesForm } from "../../../examples/react.tsx";
import { FilterBar } from "../../../examples/url_filters.tsx";

export function App({ search }: { search: string }): ReactNode {
  useEffect(() => void (document.title = "hydrated"), []);
  return (
    <StrictMode>
      <PreferencesForm />
      <FilterBar search={search} />
    </StrictMode>
  );
}
