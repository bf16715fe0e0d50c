import { SUBPATHS } from "../_install.ts";

const BINDINGS: Record<string, string> = {
  defaulted: "d",
  "serde-yaml": "yaml",
  "serde-jsonc": "jsonc",
  schema: "schema",
  settings: "store",
  "settings-file": "file",
  persisted: "page",
};

// The last line is true only if the entries share one copy of the error's class.
const JOB = `
const Api = d.defineStruct({ timeoutSecs: 60, tags: d.array(d.string()) });
const value = yaml.fromYaml(Api, "timeoutSecs: 0");
console.log(d.toJson(Api, value), jsonc.updateJsonc(Api, "{}", value).replace(/\\s/g, ""));
const prefs = page.persisted(Api, "prefs");
prefs.update((draft) => draft.tags.push("a"));
console.log(d.toJson(Api, prefs.value));
try {
  jsonc.fromJsonc(Api, "{");
} catch (error) {
  console.log(String(error instanceof d.DefaultedError));
}
`;
const JOB_PRINTS = '{"timeoutSecs":0} {"timeoutSecs":0}\n{"tags":["a"]}\ntrue\n';

// Each format comes by a dynamic import. CommonJS has no top-level await.
const FILE_JOB = `
(async () => {
  for (const extension of ["yaml", "json", "toml"]) {
    const path = "saved/" + Math.random() + "." + extension;
    const open = () => store.openSettings(Api, { layers: { user: file.fileLayer(path) } });
    await (await open()).set({ tags: [extension] });
    console.log(d.toJson(Api, (await open()).value));
  }
})();
`;
const FILE_JOB_PRINTS = '{"tags":["yaml"]}\n{"tags":["json"]}\n{"tags":["toml"]}\n';

const hasFiles = (subpaths: string[]): boolean =>
  subpaths.some((x) => x.endsWith("/settings-file"));

/** What the source of each subpath exports. */
const NAMES: Record<string, string> = {};
for (const subpath of SUBPATHS) NAMES[subpath] = Object.keys(await import(subpath)).join(" ");

/** A program that loads these subpaths, prints the exports of each, and does the main job. */
export function program(subpaths: string[], by: "import" | "require"): string {
  return subpaths.map((subpath, index) => {
    const binding = BINDINGS[subpath.split("/").at(-1)!] ?? `entry${index}`;
    const load = by === "import"
      ? `import * as ${binding} from "${subpath}";`
      : `const ${binding} = require("${subpath}");`;
    return `${load}\nconsole.log(Object.keys(${binding}).sort().join(" "));\n`;
  }).join("") + JOB + (hasFiles(subpaths) ? FILE_JOB : "");
}

/** What `program` must print. */
export function expectedOf(subpaths: string[]): string {
  return subpaths.map((subpath) => NAMES[subpath] + "\n").join("") + JOB_PRINTS +
    (hasFiles(subpaths) ? FILE_JOB_PRINTS : "");
}
