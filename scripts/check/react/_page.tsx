// The script of the page that scripts/check/react.ts serves.
// @ts-types="@types/react-dom/client"
import { hydrateRoot } from "react-dom/client";
import { App } from "./_app.tsx";

// The server renders one page, for an empty query, as a static site's build does.
hydrateRoot(document.querySelector("main")!, <App search="" />);
