import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { needsFiles } from "../support/mod.js";

const ROOT = new URL("../../", import.meta.url);

const proseOf = (url) =>
  readFileSync(url, "utf8").replace(/^```.*?^```|`[^`\n]*\]\([^`\n]*`/gms, "");

function anchorsIn(url) {
  return proseOf(url).match(/(?<=^#+ ).*/gm)
    .map((heading) => "#" + heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

test("every link in the docs leads to a file, and to a heading in it", needsFiles, () => {
  const docs = readdirSync(new URL("docs", ROOT)).filter((name) => name.endsWith(".md"));
  for (const page of ["README.md", ...docs.map((name) => `docs/${name}`)]) {
    for (const link of proseOf(new URL(page, ROOT)).match(/(?<=\]\()[^)]+/g) ?? []) {
      const target = new URL(link, new URL(page, ROOT));
      assert(existsSync(target), `${page}: ${link}`);
      assert(!target.hash || anchorsIn(target).includes(target.hash), `${page}: ${link}`);
    }
  }
});
