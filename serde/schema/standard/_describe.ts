// Compares the JSON Schemas of a library schema's input and output, to find its transforms,
// changing defaults and dropped keys.
import { invalid } from "../../../core/_definition.ts";
import { equalPlain } from "../../../core/_equal.ts";
import type { Dict } from "../../../core/_objects.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import type { Issue } from "../../../core/error.ts";
import type { Library } from "../_import.ts";
import { eachSubschema, follow, type Schema } from "../_keywords.ts";
import type { StandardJsonSchema } from "../_standard.ts";
import { looksLikeNow, SAMPLES } from "../library/_content.ts";
import { OWN_TYPES } from "../library/_refined.ts";
import type { Tree } from "./_annotate.ts";

export type Side = "input" | "output";

/**
 * An input of the right types that the library has refused, because of a refinement such as
 * `min(1)`.
 */
export interface Refused {
  input: unknown;
  /** The input with the defaults of the JSON Schema. */
  filled: unknown;
  issues: Issue[];
  /** Somewhere in the schema, a transform gives another type than it takes. */
  changesType: boolean;
}

/**
 * What the import needs to know that Standard JSON Schema does not say. Each library has an
 * adapter.
 */
export interface Vendor {
  /**
   * Options for the library's JSON Schema converter: throw for an input that no file can hold, and
   * skip anything else that it cannot express.
   */
  options?(side: Side): Dict;
  /** The library's own schema, for the metadata that its JSON Schema lacks. */
  tree?(): Tree;
  /** A more complete JSON Schema of the input than `standard`, if the library has one. */
  betterInput?(standard: Dict): Dict | undefined;
  /**
   * Whether parsing does more than fill in defaults. Call it after the conversion to JSON Schema.
   */
  transforms?(): boolean;
  /**
   * Whether the library drops keys that `input` does not declare, where its output schema does not
   * say so.
   */
  strips?(input: Schema): boolean;
  /** The subschemas of `root` whose undeclared keys the library drops before any transform runs. */
  strippingIn?(root: Schema): Schema[];
  /**
   * Whether a failed result of `validate` still has the parsed value, since only refinements
   * failed.
   */
  hasValue?(refusal: Dict): boolean;
  /**
   * What the library would return for the input if it ignored refinements, if that can be found.
   */
  unrefined?(refused: Refused): { value: unknown } | undefined;
  /** How to give a section the default `{}`, for the error where one is missing. */
  emptyDefault?: string;
  /** Whether the library's parser, ignoring refinements, would return `value` unchanged. */
  leavesAlone?(value: unknown): boolean;
  /** The library fills in defaults that its JSON Schema does not list. */
  hidesDefaults?: boolean;
  /** The library's transforms have inverses, though Standard Schema gives no access to them. */
  isTwoWay?: boolean;
}

/** A keyword that we add to a subschema with a fallback, where the library accepts any input. */
export const FALLS_BACK = "x-falls-back";

export type Standard = StandardJsonSchema<unknown>["~standard"];

export interface Description extends Library {
  input: Schema;
  /** Parsing may do more than fill in defaults. */
  transforms: boolean;
  /** A transform gives another type than it takes, or one that JSON Schema does not know. */
  changesType: boolean;
}

const typeOf = ({ type }: Schema): unknown => type === "integer" ? "number" : type;
const keysOf = ({ properties = {} }: Schema): unknown => Object.keys(properties).sort();

/** Whether `input` and `output` differ in `aspect`. False unless each describes a single type. */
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
    // The input could be converted and the output cannot, so there is a transform. `output` stays
    // unset.
  }
  const samples = Array.from({ length: SAMPLES }, () => convert("input"));
  const generators = new Map<Schema, () => unknown>();
  const stripping = new Set(vendor.strippingIn?.(input));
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
