import { firstArgument } from "../../core/_definition.ts";
import type { Field, Impl, Of } from "../../core/_impl.ts";
import { type Dict, put } from "../../core/_objects.ts";
import { inScope } from "../../core/_provenance.ts";
import { attempt, beginInside } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";
import { bare } from "../../core/_wrappers.ts";
import type { Type } from "../../core/type.ts";
import { hasSecrets, isSecret, isSecretKey } from "../../derive/_secrets.ts";
import { spellingsOf } from "../../derive/_struct.ts";

/** The `default` keyword of a field, unless that is absent, generated, secret, or not JSON. */
function defaultOf({ type, generate, required }: Field): Dict {
  if (generate || required) return {};
  const value = type.default();
  if (value === undefined || !type.isDefaulted(value)) return {};
  const context = beginInside("write", { keepDefaults: true });
  // The isolated scope keeps a one-way transform from writing the default with an input remembered
  // from some document, which might hold a password.
  const { result, issues } = inScope(
    { kind: "isolated" },
    () => attempt(write, type, value, context),
  );
  return issues.length || hasSecrets(type, result) ? {} : { default: result };
}

function describeLiteral({ values, other }: Of<"literal">): Dict {
  const known = { enum: [...values.keys()] };
  const kinds = new Set(known.enum.map((spelling) => typeof spelling));
  return other === undefined ? known : { anyOf: [known, ...[...kinds].map((type) => ({ type }))] };
}

/** What an enum with an `other` variant takes beside the variants that it knows. */
function describeUnknownVariants({ names, external, tag }: Of<"enum">): Dict[] {
  if (names.other === undefined) return [];
  if (!external) return [{ type: "object", required: [tag] }];
  return [{ anyOf: [{ type: "string" }, { type: "object", minProperties: 1, maxProperties: 1 }] }];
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
  const $defs: Dict = {};
  /** Inside a secret no default is shown, so a type may need a second definition there. */
  let isInSecret = false;
  const [openNames, secretNames] = [new Map<Impl, string>(), new Map<Impl, string>()];

  function secretIf(isSecret: boolean, describe: () => Dict): Dict {
    const outer = isInSecret;
    isInSecret ||= isSecret;
    const schema = describe();
    isInSecret = outer;
    return schema;
  }

  function reference(type: Impl): Dict {
    const names = isInSecret ? secretNames : openNames;
    if (!names.has(type)) {
      const name = `type${openNames.size + secretNames.size + 1}`;
      names.set(type, name);
      $defs[name] = describe(type);
    }
    return { $ref: `#/$defs/${names.get(type)}` };
  }

  function describeStruct(struct: Of<"struct" | "flattened">, isRoot: boolean): Dict {
    const { fields, rest, unknownKeys } = struct.kind === "flattened" ? struct.flat : struct;
    const properties: Dict = {};
    const patternProperties: Dict = {};
    const required = [];
    for (const field of fields) {
      const { name, type, description, alias } = field;
      for (const key of spellingsOf(field)) {
        const schema = secretIf(isSecretKey(struct, name), () => ({
          ...description !== undefined && { description },
          ...describe(type),
          ...key === name && !isInSecret && defaultOf(field),
        }));
        // JavaScript validators find `constructor` on every object by inheritance, so such keys are
        // patterns.
        if (key in {} || key === "__proto__") put(patternProperties, `^${key}$`, schema);
        else put(properties, key, schema);
      }
      if (field.required && !alias?.length) required.push(name);
    }
    if (isRoot && !rest) properties.$schema ??= { type: "string" };
    return {
      type: "object",
      properties,
      ...Object.keys(patternProperties).length && { patternProperties },
      ...required.length && { required },
      additionalProperties: rest
        ? secretIf(isSecretKey(struct), () => describe(rest))
        : unknownKeys === "ignore",
    };
  }

  const listOf = (item: Impl): Dict => ({ type: "array", items: describe(item) });
  const objectOf = (entry: Dict): Dict => ({ type: "object", additionalProperties: entry });
  const orNull = (schema: Dict): Dict => ({ anyOf: [schema, { type: "null" }] });

  function describe(type: Impl, isRoot = false): Dict {
    switch (type.kind) {
      case "string":
      case "boolean":
      case "integer":
        return { type: type.kind };
      case "number":
        return { anyOf: [{ type: "number" }, { enum: ["NaN", "Infinity", "-Infinity"] }] };
      case "bigint":
        return { anyOf: [{ type: "string", pattern: "^-?[0-9]+$" }, { type: "integer" }] };
      case "date":
        return { type: "string" };
      case "bytes":
        return { type: "string", contentEncoding: "base64" };
      case "literal":
        return describeLiteral(type);
      case "custom":
      case "plain":
      case "position":
      case "choice":
      case "flawed":
        return {};
      case "lazy":
        return reference(resolved(type));
      case "field":
        return secretIf(!!type.options.secret, () => describe(type.inner, isRoot));
      case "whole":
      case "checked":
      case "refined":
      case "converted":
      case "migrated":
      case "absent":
        return describe(type.inner, isRoot);
      case "optional":
      case "nullable":
        return orNull(describe(type.inner, isRoot));
      case "array":
      case "set":
        return listOf(type.item);
      case "tuple": {
        const prefixItems = type.items.map((item) => describe(item));
        const { length } = prefixItems;
        return { type: "array", ...length && { prefixItems }, minItems: length, maxItems: length };
      }
      case "record":
        return objectOf(describe(type.entry));
      case "merging":
        return objectOf(orNull(describe(type.entry)));
      case "map":
        return type.pair ? listOf(type.pair) : objectOf(describe(type.entry));
      case "union":
        return { anyOf: type.members.map((member) => describe(member, isRoot)) };
      case "enum": {
        const forms = [...type.variants.values()].map(({ form }) => describe(form, isRoot));
        return { anyOf: [...forms, ...describeUnknownVariants(type)] };
      }
      case "struct":
      case "flattened":
        return describeStruct(type, isRoot);
      case "section": {
        const section = describe(type.struct);
        // Any other value can take the place of a section.
        return isRoot ? section : { anyOf: [section, { not: { type: "object" } }] };
      }
    }
  }

  const root = firstArgument(type, "make a JSON Schema");
  const schema = secretIf(isSecret(root), () => describe(bare(root), true));
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    ...Object.keys($defs).length && { $defs },
  };
}

function resolved(type: Impl): Impl {
  return type.kind === "lazy" ? resolved(type.resolve()) : type;
}
