import { firstArgument } from "../core/_definition.ts";
import type { Bare, Field, Impl, Of } from "../core/_impl.ts";
import type { WithRole } from "../core/_kinds.ts";
import { get, isObject } from "../core/_objects.ts";
import { snapshot } from "../core/_snapshot.ts";
import { bare, barePresent, structIn } from "../core/_wrappers.ts";
import type { Type } from "../core/type.ts";
import { optionOf } from "./_paths.ts";
import { isSecret } from "./_secrets.ts";

/**
 * What {@linkcode fields} tells of one field.
 *
 * @example A line of a help text
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, type FieldInfo, fields } from "@defaulted/defaulted";
 *
 * const usage = (info: FieldInfo): string => `--${info.written.join(".")} <${info.kind}>`;
 *
 * assert.deepEqual(fields(defineStruct({ port: 80 })).map(usage), ["--port <number>"]);
 * ```
 */
export interface FieldInfo {
  /** The keys that lead to it in the value. */
  path: string[];
  /** The same in a file. A flattened field has those of the struct that holds it. */
  written: string[];
  /** Its type, with its default. */
  type: Type<unknown>;
  /**
   * The function that made the type, behind any `optional` or `nullable`: `"string"`, `"array"`,
   * `"struct"`, `"enum"` and so on. Every type of untyped data is `"jsonValue"`.
   */
  kind: string;
  /** A fresh copy of its default. */
  default: unknown;
  /** It may be absent or `null`. */
  optional: boolean;
  /** A struct that is read must have it. */
  required: boolean;
  /** What it is for. */
  description?: string;
  /** Its option `env`, as it was given: the name or the names of its environment variable. */
  env?: string | readonly string[];
  /** Its option `meta`. For an imported schema, its other keywords, such as `title`. */
  meta?: Record<string, unknown>;
  /** It was declared secret, and so was all inside it. Its `default` is not masked. */
  secret?: boolean;
  /** The values of an enum, or the names of its variants, as the value has them. */
  choices?: (string | number)[];
}

/**
 * Lists every field, a struct before those inside it, in declaration order: for forms, help texts
 * and templates. It does not enter collections, enums or a recursion, and leaves out `skip` fields.
 *
 * @example Describe the settings
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field, fields } from "@defaulted/defaulted";
 *
 * const Config = defineStruct({
 *   editor: { fontSize: field(14, { description: "In points." }) },
 * });
 * const [editor, size] = fields(Config);
 *
 * assert.equal(editor.kind, "struct");
 * assert.deepEqual([size.path, size.default], [["editor", "fontSize"], 14]);
 * assert.equal(size.description, "In points.");
 * ```
 */
export function fields(type: Type<unknown>): FieldInfo[] {
  const root = firstArgument(type, "list fields");
  return inside({ path: [], written: [], type: root, default: root.default() }, []);
}

type Parent = Pick<FieldInfo, "path" | "written" | "type" | "default">;

/**
 * The fields inside `parent`. `around` has those of the enclosing structs, to stop at a recursion.
 */
function inside(parent: Parent, around: (readonly Field[])[]): FieldInfo[] {
  const declared = structIn(barePresent(parent.type as Impl))?.fields;
  if (!declared || around.includes(declared)) return [];
  return declared.filter((field) => !field.skip).flatMap((field) => {
    const info = describe(field, parent);
    return [info, ...inside(info, [...around, declared])];
  });
}

function describe(field: Field, parent: Parent): FieldInfo {
  const { key, name, type, description } = field;
  const { env = optionOf(type, "env"), meta = optionOf(type, "meta") } = field;
  const shape = barePresent(type);
  const names = shape.kind === "enum" ? shape.names : shape;
  // The parent's default comes first: under `cascade: false`, it differs from the field type's own.
  const initial = isObject(parent.default) ? get(parent.default, key) : type.default();
  return {
    path: [...parent.path, key],
    written: field.flatten ? [...parent.written] : [...parent.written, name],
    type,
    kind: makerOf(shape),
    default: snapshot(initial),
    optional: bare(type) !== shape,
    required: !!field.required,
    ...description !== undefined && { description },
    ...env !== undefined && { env },
    ...meta && { meta: meta as Record<string, unknown> },
    ...(field.secret || isSecret(type)) && { secret: true },
    ...names.kind === "literal" && { choices: [...names.spellings.keys()] },
  };
}

function makerOf(type: Bare): string {
  switch (type.kind) {
    case "flattened":
    case "section":
      return "struct";
    case "literal":
      return "enum";
    case "merging":
      return "record";
    case "choice":
      return "union";
    case "plain":
      return "jsonValue";
    case "position":
      return makerOfPlain(type.default());
    default:
      // These are named after the function that makes them.
      return (type satisfies
        | WithRole<"scalar" | "custom" | "maybe" | "collection" | "flawed">
        | Of<"union" | "struct" | "enum">).kind;
  }
}

/**
 * A key of `fromDefaults` accepts any data, so its kind is taken from its default, to suit a form.
 */
function makerOfPlain(value: unknown): string {
  if (value === null) return "jsonValue";
  if (typeof value !== "object") return typeof value;
  return Array.isArray(value) ? "array" : "record";
}
