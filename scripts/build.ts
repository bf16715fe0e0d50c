// Builds dist/, the npm package's code and declarations, for each entry in deno.json.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./_run.ts";
import { writeCode } from "./build/_code.ts";
import { writeDeclarations } from "./build/_declarations.ts";

const dist = join(ROOT, "dist");
rmSync(dist, { recursive: true, force: true });
await writeDeclarations(dist);
await writeCode(dist);
