import { copyIssue } from "../core/_issue.ts";
import type { Dict } from "../core/_objects.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import { DefaultedError } from "../core/error.ts";
import { beginReading, finishReading } from "../serde/_begin.ts";
import { ioError } from "./_issues.ts";
import { answerOf } from "./_task.ts";
import { type Layer, toLayer } from "./layer.ts";

/** The options of {@linkcode customLayer}. */
export interface CustomLayerOptions {
  /** What issues and `inspect` call this layer's source, such as a URL or a file's name. */
  source: string;
  /**
   * Gives the layer's data with keys and values as a file has them, or `undefined` for none. Only
   * `openSettings` takes a promise. It is called on opening, on `reload()` and after `onChange`.
   */
  read(): unknown;
  /**
   * Called once by a store with `watch: true`. Call `onChange` when the data may have changed, and
   * return a function that stops that.
   */
  watch?(onChange: () => void): () => void;
}

/**
 * A read-only layer from anywhere: a key of `package.json`, a server, a policy. Aliases, migrations
 * and bad entries are as in a file. If `read` throws, the layer cannot be read.
 *
 * @example A key of `package.json`
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { customLayer, openSettingsSync } from "@defaulted/defaulted/settings";
 *
 * const manifest = JSON.parse('{ "name": "site", "app": { "port": 8080 } }');
 * const settings = openSettingsSync(defineStruct({ host: "localhost", port: 80 }), {
 *   layers: { project: customLayer({ source: "package.json", read: () => manifest.app }) },
 * });
 *
 * assert.deepEqual(settings.value, { host: "localhost", port: 8080 });
 * assert.equal(settings.inspect("port").source, "package.json");
 * ```
 *
 * @throws {TypeError} If `source` is no name, or `read` or `watch` is no function.
 */
export function customLayer(options: CustomLayerOptions): Layer {
  refuseMisspelt("make a custom layer", options, ["source", "read", "watch"]);
  const { source, read, watch }: CustomLayerOptions = Object(options);
  if (typeof source !== "string" || !source) misuse('give its name as "source"');
  if (typeof read !== "function") misuse('"read" must be a function');
  if (watch !== undefined && typeof watch !== "function") misuse('"watch" must be a function');

  return toLayer({
    kind: "custom",
    source,
    read: () => answerOf(() => read.call(options), (error) => readError(source, error)),
    decode(type, data, readOptions) {
      if (data === undefined) return {};
      const context = beginReading(`read ${source}`, readOptions, { nonFinite: true });
      return finishReading(context, type.decode(data, context)) as Dict;
    },
    watch(onChange) {
      const stop = watch ? watch.call(options, onChange) : () => {};
      if (typeof stop === "function") return stop;
      throw new TypeError(`Cannot watch ${source}: "watch" must return a function that stops it`);
    },
  });
}

function misuse(problem: string): never {
  throw new TypeError(`Cannot make a custom layer: ${problem}`);
}

/**
 * The error for what `read` threw. A message of this library is kept. Any other may quote the data,
 * as that of `JSON.parse` does, so only its name and a code such as `ENOENT` are shown.
 */
function readError(source: string, cause: unknown): DefaultedError {
  if (cause instanceof DefaultedError && cause.issues.length) {
    const issues = cause.issues.map((issue) => copyIssue(issue, {}, { cause }));
    return new DefaultedError(`read ${source}`, issues);
  }
  const { name, code } = Object(cause);
  const what = cause instanceof Error ? name : "a value";
  const detail = typeof code === "string" && /^E[A-Z_]+$/.test(code) ? ` (${code})` : "";
  return ioError("read", source, `read() threw ${what}${detail}`, cause);
}
