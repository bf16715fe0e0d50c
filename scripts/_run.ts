import { fileURLToPath } from "node:url";

/** The folder of the checkout. */
export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** Runs a command and returns what it printed. If it fails, that is in the error. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const options = { cwd, args, env: { NO_COLOR: "1" } };
  const { success, stdout, stderr } = new Deno.Command(command, options).outputSync();
  const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!success) throw new Error(`${command} ${args.join(" ")} failed:\n${output}${errors}`);
  return output + errors;
}

/** Calls `work` with a new, empty folder outside the checkout, and removes that afterwards. */
export async function inScratch<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "defaulted-" }));
  try {
    return await work(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
