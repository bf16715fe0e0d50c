// The released versions, which are taken from git.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "./_run.ts";

const COMMITS = {
  "0.1.0": "76329609dbc8c558b3b8aa56002b0a318d2168a3",
  "0.2.0": "6744151611d05f347a962bdeeeb750f54cb10533",
};

export type Release = keyof typeof COMMITS;

export const RELEASES = Object.keys(COMMITS) as Release[];

/** Writes the source of `version` into a new `folder`. If this clone lacks it, says so instead. */
export function unpack(version: Release, folder: string): boolean {
  const commit = COMMITS[version];
  const args = ["cat-file", "-e", `${commit}^{commit}`];
  if (!new Deno.Command("git", { cwd: ROOT, args }).outputSync().success) {
    console.log(
      `NOT CHECKED: ${version}. This clone lacks its commit ${commit}, as a shallow one does. ` +
        "Run `git fetch --unshallow` to get it.",
    );
    return false;
  }
  mkdirSync(folder);
  run(ROOT, "git", "archive", "--output", join(folder, "source.tar"), commit);
  run(folder, "tar", "-xf", "source.tar");
  return true;
}
