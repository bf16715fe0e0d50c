// The manual as web pages, so that the playground's link to the guide needs no other host.
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { Marked } from "marked";
import { ROOT } from "../_run.ts";

const pageOf = (path: string): string => path.replace(/\.md(?=#|$)/, ".html");

/** The anchor that GitHub gives a heading, which is what the docs link to. */
const anchorOf = (heading: string): string =>
  heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");

/** Calls `onLink` with each file that the page links to. */
function render(markdown: string, onLink: (path: string) => void): string {
  const marked = new Marked({
    walkTokens(token) {
      if (token.type !== "link" && token.type !== "image" || URL.canParse(token.href)) return;
      const [path] = token.href.split("#");
      if (path) onLink(path);
      token.href = pageOf(token.href);
    },
    renderer: {
      heading({ depth, text, tokens }) {
        return `<h${depth} id="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>`;
      },
    },
  });
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${/(?<=^# ).*/.exec(markdown)} · defaulted</title>
<link rel="icon" href="/icon.svg">
<link rel="stylesheet" href="/styles/page.css">
<link rel="stylesheet" href="/styles/docs.css">
<a href="/">Back to the playground</a>
<main>${marked.parse(markdown, { async: false })}</main>`;
}

/** The guide and every file that can be reached from it, by the path to serve each at. */
export function docsFiles(): Map<string, string> {
  const files = new Map<string, string>();
  const paths = new Set(["/docs/guide.md"]);
  for (const path of paths) {
    const text = readFileSync(join(ROOT, path), "utf8");
    const onLink = (link: string) => paths.add(posix.join(path, "..", link));
    files.set(pageOf(path), path.endsWith(".md") ? render(text, onLink) : text);
  }
  return files;
}
