// Stands in for `node:assert/strict` in a browser.
// deno-lint-ignore no-node-globals no-import-prefix
import assert from "assert";

export default assert.strict;
