// Serves the playground until it is stopped, on port 4173 or else on any that is free.
import { serve, type Site } from "../_serve.ts";
import { playgroundFiles } from "./_files.ts";

function start(files: Map<string, string>): Site {
  try {
    return serve(files, 4173);
  } catch (error) {
    if (error instanceof Deno.errors.AddrInUse) return serve(files);
    throw error;
  }
}

console.log(`The playground is at ${start(await playgroundFiles()).url} (Ctrl+C stops it)`);
