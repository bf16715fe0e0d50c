import { begin, write } from "../../core/_context.ts";
import { asImpl, resolved } from "../../core/_definition.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Dict, put } from "../../core/_objects.ts";
import { attempt } from "../../core/_trial.ts";
import type { Type } from "../../core/type.ts";

/** The `default` keyword of a field, unless that is absent, generated, or not JSON. */
function defaultOf(type: Impl): Dict {
  if (type.generate || type.required) return {};
  const value = type.default();
  if (value === undefined || !type.isDefaulted(value)) return {};
  const context = { ...begin("write", { keepDefaults: true }), path: [0] };
  const { result, issues } = attempt(write, type, value, context);
  return issues.length ? {} : { default: result };
}

function scalarSchema({ kind, schema }: Impl): Dict {
  switch (kind) {
    case "string":
    case "boolean":
    case "integer":
      return { type: kind };
    case "number":
      return { anyOf: [{ type: kind }, { enum: ["NaN", "Infinity", "-Infinity"] }] };
    case "bigint":
      return { anyOf: [{ type: "string", pattern: "^-?[0-9]+$" }, { type: "integer" }] };
  }
  return structuredClone(schema ?? {});
}

/**
 * Describes the written form of a type, with its defaults, as a JSON Schema of draft 2020-12.
 * Editors use it for completion in settings files.
 *
 * @example A field's type and default
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { toJsonSchema } from "@defaulted/defaulted/schema";
 *
 * const schema = toJsonSchema(defineStruct({ theme: "dark" }));
 *
 * assert.deepEqual(Object(schema.properties).theme, { type: "string", default: "dark" });
 * ```
 */
export function toJsonSchema(type: Type<unknown>): Record<string, unknown> {
  const names = new Map<Impl, string>();
  const $defs: Dict = {};

  function reference(type: Impl): Dict {
    if (!names.has(type)) {
      const name = `type${names.size + 1}`;
      names.set(type, name);
      $defs[name] = describe(type);
    }
    return { $ref: `#/$defs/${names.get(type)}` };
  }

  function describeStruct({ slots, rest, unknownKeys }: Impl, root: boolean): Dict {
    const properties: Dict = {};
    const patternProperties: Dict = {};
    const required = [];
    for (const { name, type } of slots!) {
      const schema = { ...describe(type), ...defaultOf(type) };
      const { default: _, ...aliased } = schema;
      for (const key of [name, ...type.alias ?? []]) {
        // Validators written in JavaScript find keys such as `constructor` on every object.
        const special = key in {} || key === "__proto__";
        const entry = key === name ? schema : aliased;
        put(special ? patternProperties : properties, special ? `^${key}$` : key, entry);
      }
      if (type.required && !type.alias?.length) required.push(name);
    }
    if (root && !rest) properties.$schema ??= { type: "string" };
    return {
      type: "object",
      properties,
      ...Object.keys(patternProperties).length && { patternProperties },
      ...required.length && { required },
      additionalProperties: rest ? describe(rest) : unknownKeys === "ignore",
    };
  }

  function describe(type: Impl, root = false): Dict {
    const { kind, inner, item, items, rest } = type;
    const each = (types: readonly Impl[]): Dict[] => types.map((t) => describe(t, root));
    if (type.resolve) return reference(resolved(type));
    if (kind === "section") {
      // Any other value can take the place of a section.
      return root ? describe(inner!) : { anyOf: [describe(inner!), { not: { type: "object" } }] };
    }
    if (kind === "absent") return describe(inner!);
    if (inner) return { anyOf: [...each([inner]), { type: "null" }] };
    if (type.members) return { anyOf: each(type.members) };
    if (type.forms) {
      return { anyOf: [...each(type.forms), ...type.schema ? [scalarSchema(type)] : []] };
    }
    if (type.slots) return describeStruct(type.flat ?? type, root);
    if (rest) return { type: "object", additionalProperties: describe(rest) };
    if (item) return { type: "array", items: describe(item) };
    if (!items) return scalarSchema(type);
    const prefixItems = items.map((item) => describe(item));
    const { length } = items;
    return { type: "array", ...length && { prefixItems }, minItems: length, maxItems: length };
  }

  const schema = describe(resolved(asImpl(type)), true);
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    ...names.size && { $defs },
  };
}
