// The `yaml` package looks in the environment for its debug switches, which a bare `deno test` does
// not permit. There, it is shown an empty one.
import process from "node:process";

if (globalThis.Deno && Deno.permissions.querySync({ name: "env" }).state !== "granted") {
  Object.defineProperty(process, "env", { value: {} });
}

export { Document, parse, stringify, visit } from "yaml";
