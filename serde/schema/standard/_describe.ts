// What the JSON Schemas of a library's input and output tell, side by side.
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

export type Side = "input" | "output";

/** An input that has the right shape, and that the library has refused. */
export interface Refused {
  input: unknown;
  /** The input with the defaults of the JSON Schema. */
  filled: unknown;
  issues: Issue[];
  /** Somewhere in the schema, a transform gives another type than it takes. */
  changesType: boolean;
}

/** What Standard JSON Schema leaves unsaid, and each library tells in a way of its own. */
export interface Vendor {
  /** Makes the conversion refuse an input that no file can hold, and pass over all else. */
  options?(side: Side): Dict;
  /** A better JSON Schema of its input than the `standard` one, if it has one. */
  betterInput?(standard: Dict): Dict | undefined;
  /** Whether a result may be other than its input with the defaults. Asked after the conversion. */
  transforms?(): boolean;
  /** Whether it drops the keys that `input` does not declare, though its output does not show so. */
  strips?(input: Schema): boolean;
  /** Whether a `refusal` comes with the value that it would give but for its refinements. */
  hasValue?(refusal: Dict): boolean;
  /** What it would make of the `input` but for its refinements, where that can be had. */
  unrefined?(refused: Refused): { value: unknown } | undefined;
  /** How to give a section the default `{}`, for the error where one is missing. */
  emptyDefault?: string;
  /** Whether its parser would give `value` as it is, but for its refinements. */
  leavesAlone?(value: unknown): boolean;
  /** Its JSON Schema lacks the defaults that it fills in. */
  hidesDefaults?: boolean;
  /** Its transforms have a way back, though the standard gives no access to that. */
  isTwoWay?: boolean;
}

/** A keyword of our own, for a place where the library takes anything. */
export const FALLS_BACK = "x-falls-back";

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
