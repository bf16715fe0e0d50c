// The `yaml` package looks in the environment for its debug switches, which a bare `deno test` does
// not permit. There, it is shown an empty one.
import process from "node:process";
import { isPermitted } from "./mod.js";

if (!isPermitted("env")) {
  Object.defineProperty(process, "env", { value: {} });
}

export { Document, parse, stringify, visit } from "yaml";
