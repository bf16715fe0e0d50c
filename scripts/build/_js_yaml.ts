import { readFileSync } from "node:fs";
import yaml from "js-yaml/package.json" with { type: "json" };
import type { Plugin } from "./_rolldown.ts";

/**
 * Copies the parts of js-yaml that are used into the chunk that uses them, with its licence. The
 * package builds its schemas and its printer's patterns as it loads, so a user's bundler cannot
 * drop those, though we need only its parser.
 */
export function inlineJsYaml(): Plugin {
  const manifest = import.meta.resolve(`${yaml.name}/package.json`);
  const read = (path: string): string => readFileSync(new URL(path, manifest), "utf8");
  const entry = yaml.name + yaml.module.slice(1);
  const licence = read("LICENSE").trim();
  const notice = `/*\nThis file includes ${yaml.name} ${yaml.version}.\n\n${licence}\n*/`;
  return {
    name: "inline-js-yaml",
    resolveId: (id) => id === yaml.name ? entry : null,
    load(id) {
      if (id !== entry) return null;
      // Marks the value of each top-level variable as pure, so that an unused one is dropped.
      let code = read(yaml.module);
      const values = this.parse(code).body
        .flatMap((node) => node.type === "VariableDeclaration" ? node.declarations : [])
        .flatMap(({ init }) => init && init.type !== "Literal" ? [init] : []);
      for (const { start, end } of values.reverse()) {
        const pure = `/* @__PURE__ */ (() => (${code.slice(start, end)}))()`;
        code = code.slice(0, start) + pure + code.slice(end);
      }
      return code;
    },
    banner: ({ moduleIds }) => moduleIds.includes(entry) ? notice : "",
  };
}
