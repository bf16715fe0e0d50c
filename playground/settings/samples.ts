import type { Format } from "../formats.ts";

/** The same choices in each format. */
export const SAMPLES: Record<Format, string> = {
  yaml: `\
# Only what I chose is here.
# All else follows the defaults.

# Pinned, in case the default changes.
theme: system

editor:
  fontSize: 16 # for the big monitor
  wordWrap: false
`,
  jsonc: `\
// Only what I chose is here.
// All else follows the defaults.
{
  // Pinned, in case the default changes.
  "theme": "system",

  "editor": {
    "fontSize": 16, // for the big monitor
    "wordWrap": false
  }
}
`,
  toml: `\
# Only what I chose is here.
# All else follows the defaults.

# Pinned, in case the default changes.
theme = "system"

[editor]
fontSize = 16 # for the big monitor
wordWrap = false
`,
};
