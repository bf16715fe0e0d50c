import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { test } from "node:test";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { needsFiles } from "../support/mod.js";

const ROOT = new URL("../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");
const withoutComments = (source) => source.replace(/^ *\/\*\*.*?\*\/|^ *\/\/[^\n]*/gms, "");

/** What each folder may import from, beside itself. */
const LAYERS = {
  core: [],
  alloc: ["core"],
  collections: ["core"],
  derive: ["core", "alloc", "collections"],
  serde: ["core", "alloc", "collections", "derive"],
  settings: ["core", "alloc", "collections", "derive", "serde"],
};

function sourceFiles() {
  return Object.keys(LAYERS).flatMap((folder) =>
    readdirSync(new URL(folder, ROOT), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
  );
}

const AT_ONCE = / from "(.+)";/g;
const AT_ANY_TIME = /(?: from |import\()"(.+?)"/g;

/** The files and the packages that a file imports. */
function importsOf(file, when = AT_ANY_TIME) {
  return [...withoutComments(read(file)).matchAll(when)]
    .map(([, name]) => name.startsWith(".") ? posix.join(posix.dirname(file), name) : name);
}

function reachedFrom(entry, when) {
  const found = new Set([posix.normalize(entry)]);
  for (const file of found) {
    if (file.endsWith(".ts")) importsOf(file, when).forEach((name) => found.add(name));
  }
  return [...found];
}

test("imports point one way", needsFiles, () => {
  for (const file of sourceFiles()) {
    const [folder] = file.split("/");
    for (const name of importsOf(file).filter((name) => name.endsWith(".ts"))) {
      assert([folder, ...LAYERS[folder]].includes(name.split("/")[0]), `${file} imports ${name}`);
    }
  }
});

test("no file imports itself by way of others, not even for a type", needsFiles, () => {
  const cleared = new Set();
  function visit(file, trail) {
    assert(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (cleared.has(file) || !file.endsWith(".ts")) return;
    for (const name of importsOf(file)) visit(name, [...trail, file]);
    cleared.add(file);
  }
  for (const file of sourceFiles()) visit(file, []);
});

test("only the YAML and JSONC entries load a dependency, each its own", needsFiles, () => {
  const expected = { "./serde-yaml": ["js-yaml"], "./serde-jsonc": ["jsonc-parser"] };
  for (const [subpath, entry] of Object.entries(config.exports)) {
    const packages = reachedFrom(entry, AT_ONCE).filter((name) => !/^node:|\.ts$/.test(name));
    assert.deepEqual(packages, expected[subpath] ?? [], subpath);
  }
});

test("only ./settings-file uses node: modules", needsFiles, () => {
  for (const [subpath, entry] of Object.entries(config.exports)) {
    const usesNode = reachedFrom(entry).some((name) => name.startsWith("node:"));
    assert.equal(usesNode, subpath === "./settings-file", subpath);
  }
});

test("every source file is reached from an entry, and names no runtime", needsFiles, () => {
  const reached = Object.values(config.exports).flatMap((entry) => reachedFrom(entry));
  for (const file of sourceFiles()) {
    assert(reached.includes(file), file);
    // Writing a file asks Deno what it may read without a prompt, and names the process in the lock.
    if (/^settings.file.write._(folders|holder)/.test(file)) continue;
    assert.doesNotMatch(withoutComments(read(file)), /\b(Deno|Bun|process)\??[.;]/, file);
  }
});

test("every entry and every export has a doc with an example", needsFiles, () => {
  const EXAMPLE = /@example .+\n \* ```ts\n/;
  for (const entry of Object.values(config.exports)) {
    assert.match(/^\/\*\*.*?@module/s.exec(read(entry))?.[0] ?? "", EXAMPLE, entry);
  }
  for (const name of [...Object.values(EXPORTS).flat(), ...TYPES.split(" ")]) {
    const declaration = new RegExp(
      `\\*/\\nexport (async )?(function|const|class|interface|type) ${name}\\b`,
    );
    const source = sourceFiles().filter((file) => !/\/_(?!standard)/.test(file)).map(read)
      .find((source) => declaration.test(source));
    assert.match(source?.split(declaration)[0].split("/**").at(-1) ?? "", EXAMPLE, name);
  }
});

const TYPES =
  "Type Infer Defaulted Issue Change FieldInfo Overrides Migration JsonValue TypedFormat StandardSchema Settings AsyncSettings SyncSettings Layer Persisted";

/** The released names. One may be added, and none removed. */
const EXPORTS = Object.fromEntries(
  Object.entries({
    core: "DefaultedError bigint boolean custom integer isDefaulted isEmpty nullable number " +
      "optional string tuple union",
    alloc: "array date lazy",
    bytes: "bytes",
    collections: "map record set",
    derive: "applyOverrides changes compile defineEnum defineStruct field fields fromDefaults " +
      "overridesOf withMigrations",
    serde: "omitDefaults redact restoreDefaults skipSerializingDefaults",
    "serde-json": "fromJson jsonObject jsonValue toJson",
    "serde-yaml": "fromYaml toYaml updateYaml yamlFormat yamlMapping yamlTemplate yamlValue",
    "serde-jsonc": "fromJsonc jsoncFormat jsoncTemplate updateJsonc",
    "serde-toml": "fromToml toToml tomlFormat tomlTemplate updateToml",
    "serde-url": "fromSearchParams toSearchParams updateSearchParams",
    "serde-env": "fromAssignments fromEnv toEnv",
    schema: "fromJsonSchema fromStandardSchema toJsonSchema toStandardSchema",
    settings: "customLayer envLayer openSettings openSettingsSync storageLayer",
    "settings-file": "fileLayer",
    persisted: "persisted",
  }).map(([subpath, names]) => [subpath, names.split(" ")]),
);

test("each subpath exports its released names, and nothing else", needsFiles, async () => {
  const namesIn = async (subpath) =>
    Object.keys(await import(new URL(config.exports[subpath], ROOT)));
  assert.deepEqual(Object.keys(config.exports), [
    ".",
    ...Object.keys(EXPORTS).map((x) => "./" + x),
  ]);
  for (const [subpath, names] of Object.entries(EXPORTS)) {
    assert.deepEqual(await namesIn("./" + subpath), names);
  }
  assert.deepEqual(await namesIn("."), Object.values(EXPORTS).slice(0, 7).flat().sort());
});

test("package.json and deno.json agree", () => {
  assert.deepEqual([manifest.name, manifest.version], [config.name, config.version]);
  const built = Object.entries(config.exports).map(([subpath, entry]) => {
    const stem = "./dist" + entry.slice(1, -3);
    return [subpath, { types: stem + ".d.ts", default: stem + ".js" }];
  });
  assert.deepEqual(Object.entries(manifest.exports).slice(0, -1), built);
  for (const [name, range] of Object.entries(manifest.dependencies)) {
    assert.equal(config.imports[name], `npm:${name}@${range}`);
  }
});
