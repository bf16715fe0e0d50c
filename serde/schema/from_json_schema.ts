import { invalid, isType } from "../../core/_definition.ts";
import { isPlain } from "../../core/_objects.ts";
import type { Type } from "../../core/type.ts";
import { importSchema } from "./_import.ts";
import { loosenBesideRefs } from "./_keywords.ts";

/**
 * Makes a type from a JSON Schema of drafts 4 to 2020-12. Its values are documents with their
 * defaults filled in, and a key is left out only where a validator that fills in defaults would
 * restore the same value and the document stays valid.
 *
 * It models `type`, `enum`, `properties`, `required`, `additionalProperties`, `items`, `allOf` and
 * local `$ref`. Anything else passes through as plain JSON. A remote `$ref` is never fetched.
 *
 * @example Prune a document
 * ```ts
 * import assert from "node:assert/strict";
 * import { omitDefaults } from "@defaulted/defaulted";
 * import { fromJsonSchema } from "@defaulted/defaulted/schema";
 *
 * const Options = fromJsonSchema<{ semi: boolean; tabWidth: number }>({
 *   type: "object",
 *   properties: { semi: { type: "boolean", default: true }, tabWidth: { default: 2 } },
 * });
 *
 * assert.deepEqual(omitDefaults(Options, { semi: true, tabWidth: 4 }), { tabWidth: 4 });
 * ```
 *
 * @throws {TypeError} If `schema` is no schema, or a local `$ref` leads nowhere.
 */
export function fromJsonSchema<T = unknown>(schema: object | boolean): Type<T> {
  if (typeof schema !== "boolean" && !isPlain(schema) || isType(schema)) {
    invalid("fromJsonSchema() takes a parsed JSON Schema");
  }
  // The import modifies the schema, so it is copied. JSON also duplicates an object that is used
  // twice.
  const root = JSON.parse(JSON.stringify(typeof schema === "object" ? schema : {}));
  loosenBesideRefs(root);
  return importSchema(root) as Type<T>;
}
