import assert from "node:assert/strict";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";

/** Makes an assertion that `before`, read and changed in place by `edit`, is updated to `after`. */
function asserting(read, update) {
  return (type, before, edit, after, options) => {
    for (const eol of ["\n", "\r\n"]) {
      const [text, expected] = [before, after].map((text) => text.replaceAll("\n", eol));
      const value = read(type, text, options);
      edit(value);
      const updated = update(type, text, value, options);
      assert.equal(updated, before.includes("\n") ? expected : after);
    }
  };
}

export const assertYamlEdit = asserting(fromYaml, updateYaml);
export const assertJsoncEdit = asserting(fromJsonc, updateJsonc);
export const assertTomlEdit = asserting(fromToml, updateToml);
