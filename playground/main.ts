// The playground's script. `npm run playground` bundles and serves it.
//   settings/  a form beside its file. Start at config.ts and text.ts, which use the library most.
//   reduce/    a pasted file against pasted defaults
//   ui/        the editor, the tabs and other parts of the page
import { startReduceTab } from "./reduce/tab.ts";
import { startSettingsTab } from "./settings/tab.ts";
import { byId } from "./ui/dom.ts";
import { colourSource } from "./ui/source.ts";
import { startTabs } from "./ui/tabs.ts";

startTabs(byId("tabs"));
startSettingsTab();
startReduceTab();
document.querySelectorAll("pre").forEach(colourSource);
