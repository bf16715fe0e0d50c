// Gets a release from git, and makes the types that are built with it again with the checkout.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { copy, isPlain, mapValues } from "../../../tests/support/random_values.js";

const importFrom = (folder, path) => import(pathToFileURL(join(folder, path)).href);

/** The exports of every subpath of the package in `folder`, in one object. */
export async function loadLibrary(folder) {
  const { exports } = JSON.parse(readFileSync(join(folder, "deno.json"), "utf8"));
  const modules = await Promise.all(Object.values(exports).map((path) => importFrom(folder, path)));
  return Object.assign({}, ...modules);
}

/** The call that made each type of a release. */
const calls = new WeakMap();

function mapArguments(value, changeType, changeOther) {
  const inside = (child) => mapArguments(child, changeType, changeOther);
  if (calls.has(value)) return changeType(value);
  if (Array.isArray(value)) return value.map(inside);
  return isPlain(value) ? mapValues(value, inside) : changeOther(value);
}

/** `library`, with functions that record the call for each type that they return. */
export function recording(library) {
  return mapValues(library, (call, name) => {
    if (name === "DefaultedError") return call;
    return (...given) => {
      const result = call(...given);
      if (typeof result?.decode === "function" && !calls.has(result)) {
        // The generators change a default after they have passed it.
        calls.set(result, { name, args: mapArguments(given, (type) => type, copy) });
      }
      return result;
    };
  });
}

/** Makes a release's `type` by the same calls of another `library`. */
export function rebuild(type, library, built = new Map()) {
  if (!built.has(type)) {
    const { name, args } = calls.get(type);
    const again = (inner) => rebuild(inner, library, built);
    const own = name === "lazy" ? [() => again(args[0]())] : mapArguments(args, again, copy);
    built.set(type, library[name](...own));
  }
  return built.get(type);
}

/**
 * The library of the release in `folder`, and its own generators of random types: those of the
 * checkout would use options that the release does not have.
 */
export async function loadRelease(folder) {
  const library = await loadLibrary(folder);

  // The generators import the package by its name, which here would be the checkout.
  const support = join(folder, "tests", "support");
  const files = readdirSync(support).filter((name) => name.endsWith(".js"));
  for (const path of files.map((name) => join(support, name))) {
    const source = readFileSync(path, "utf8");
    writeFileSync(path, source.replaceAll(/"@defaulted\/defaulted[^"]*"/g, '"./recorded.js"'));
  }
  writeFileSync(
    join(support, "recorded.js"),
    `import { loadLibrary, recording } from ${JSON.stringify(import.meta.url)};
    const library = await loadLibrary(${JSON.stringify(folder)});
    export const { ${Object.keys(library)} } = recording(library);`,
  );
  const generators = await Promise.all(
    ["random_types.js", "random_layers.js"].filter((name) => files.includes(name))
      .map((name) => importFrom(support, name)),
  );
  return { library, generators: Object.assign({}, ...generators) };
}
