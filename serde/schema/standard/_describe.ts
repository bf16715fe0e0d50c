// What the JSON Schemas of a library's input and output tell, side by side.
import { invalid } from "../../../core/_definition.ts";
import { equalPlain } from "../../../core/_equal.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import type { Library } from "../_import.ts";
import { eachSubschema, follow, type Schema } from "../_refs.ts";
import type { StandardJsonSchema } from "../_standard.ts";
import { looksLikeNow, SAMPLES } from "../library/_changing.ts";
import { OWN_TYPES } from "../library/_outcome.ts";
import type { Side, Vendor } from "./_vendor.ts";

export type Standard = StandardJsonSchema<unknown>["~standard"];

export interface Description extends Library {
  input: Schema;
  /** A result may be other than its input with the defaults filled in. */
  transforms: boolean;
  /** A transform gives another type than it takes, or one that JSON Schema does not know. */
  changesType: boolean;
}

const typeOf = ({ type }: Schema): unknown => type === "integer" ? "number" : type;
const keysOf = ({ properties = {} }: Schema): unknown => Object.keys(properties).sort();

/** Whether `output` differs from `input` in that `aspect`, where both have one type. */
function differsBy(aspect: (schema: Schema) => unknown, input: Schema, output: Schema): boolean {
  if (!input.type || output.anyOf || output.oneOf || output.$ref) return false;
  return !equalPlain(aspect(input), aspect(output));
}

export function describe(standard: Standard, vendor: Vendor): Description {
  function convert(side: Side): Schema {
    const libraryOptions = vendor.options?.(side);
    const schema = standard.jsonSchema[side]({ target: "draft-2020-12", libraryOptions });
    return snapshot(side === "input" && vendor.betterInput?.(schema) || schema) as Schema;
  }

  let input: Schema;
  let output: Schema | undefined;
  try {
    input = convert("input");
  } catch (error) {
    const reason = Object(error).message;
    invalid(`JSON Schema cannot carry this ${standard.vendor} schema (${reason}); ${OWN_TYPES}`);
  }
  try {
    output = convert("output");
  } catch {
    // Only a transform makes what JSON Schema cannot carry of what it can.
  }
  const samples = Array.from({ length: SAMPLES }, () => convert("input"));
  const generators = new Map<Schema, () => unknown>();
  const stripping = new Set<Schema>();
  let changesType = !output;
  let changesKeys = false;

  (function compare(schema: Schema, keys: string[]): void {
    const result = follow(output, keys) as Schema | undefined;
    if (result && differsBy(typeOf, schema, result)) changesType = true;
    if (result && differsBy(keysOf, schema, result)) changesKeys = true;
    if (result?.additionalProperties === false) stripping.add(schema);
    if ("default" in schema) {
      const defaultIn = (root: Schema): unknown => follow(root, [...keys, "default"]);
      const changes = samples.some((sample) => !equalPlain(defaultIn(sample), schema.default));
      if (changes || looksLikeNow(schema.default)) {
        generators.set(schema, () => defaultIn(convert("input")));
      }
    }
    eachSubschema(schema, (child, more) => compare(child, [...keys, ...more]));
  })(input, []);

  return {
    input,
    transforms: changesType || changesKeys || !!vendor.transforms?.(),
    changesType,
    generator: (schema) => generators.get(schema),
    strips: (schema) => stripping.has(schema),
  };
}
