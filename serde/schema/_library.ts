import { invalid } from "../../core/_definition.ts";
import { equalPlain } from "../../core/_equal.ts";
import type { Dict } from "../../core/_objects.ts";
import { showPath } from "../../core/error.ts";
import type { Library } from "./_import.ts";
import { eachSubschema, follow, type Schema } from "./_refs.ts";
import type { StandardJsonSchema } from "./_standard.ts";

type Standard = StandardJsonSchema<unknown>["~standard"];
type Side = "input" | "output";

const MEND = "declare that part with this library's own types, such as date() or custom()";

/** How often the defaults are asked for, to see which of them change. */
const SAMPLES = 16;

/** The place in a value that a path in its schema stands for. */
function placeOf(keys: string[]): string {
  return showPath(keys.filter((_, index) => keys[index - 1] === "properties"));
}

/** Makes each library refuse what would give a wrong type, and pass over mere refinements. */
function optionsFor(vendor: string, side: Side): Dict | undefined {
  if (vendor === "zod") {
    return {
      unrepresentable({ path, message }: { path: string[]; message: string }): never {
        throw new Error(`${placeOf(path)}: ${message}`);
      },
    };
  }
  if (vendor === "arktype") {
    const refuse = ({ code }: { code: string }): never => {
      throw new Error(`it has no counterpart for a value of the kind "${code}"`);
    };
    return { fallback: { default: refuse, predicate: ({ base }: Dict) => base } };
  }
  if (vendor === "valibot") {
    return {
      overrideAction: ({ valibotAction, jsonSchema }: Record<string, Dict>) =>
        valibotAction.kind === "transformation" ? undefined : jsonSchema,
      // As zod does by itself, this shows which objects drop the keys that they do not declare.
      overrideSchema: ({ valibotSchema, jsonSchema }: Record<string, Dict>) =>
        side === "output" && valibotSchema.type === "object"
          ? { ...jsonSchema, additionalProperties: false }
          : undefined,
    };
  }
}

function convert({ vendor, jsonSchema }: Standard, side: Side): Schema {
  try {
    const options = { target: "draft-2020-12", libraryOptions: optionsFor(vendor, side) } as const;
    return JSON.parse(JSON.stringify(jsonSchema[side](options)));
  } catch (error) {
    invalid(`JSON Schema cannot carry this ${vendor} schema (${Object(error).message}); ${MEND}`);
  }
}

/** A clock may not tick between samples: a date changes once a day. So it is told by its value. */
function looksLikeNow(value: unknown): boolean {
  const now = new Date();
  const isNear = (time: number): boolean => Math.abs(time - +now) < 32 * 864e5;
  if (typeof value === "number") {
    return isNear(value) || isNear(value * 1000) || value === now.getFullYear();
  }
  if (typeof value !== "string") return Object.values(value ?? {}).some(looksLikeNow);
  return value.includes(String(now.getFullYear())) || isNear(Date.parse(value)) ||
    looksLikeNow(+value) || isNear(parseInt(value, 36));
}

/** The JSON Schema of what a library's schema takes, and how the library treats its defaults. */
export function describe(standard: Standard): [Schema, Library] {
  const input = convert(standard, "input");
  const output = convert(standard, "output");
  const samples = Array.from({ length: SAMPLES }, () => convert(standard, "input"));
  const generators = new Map<Schema, () => unknown>();
  const finals = new Set<Schema>();
  const stripping = new Set<Schema>();

  (function compare(schema: Schema, keys: string[]): void {
    const result = follow(output, keys) as Schema | undefined;
    const alternatives = result?.anyOf ?? result?.oneOf ?? result?.$ref;
    if (
      schema.type && result && !alternatives && !equalPlain(result.type, schema.type) &&
      !(schema.type === "number" && result.type === "integer")
    ) {
      invalid(`${placeOf(keys)} has a transform, which JSON Schema cannot carry; ${MEND}`);
    }
    if (result?.additionalProperties === false) stripping.add(schema);
    if ("default" in schema) {
      const defaultIn = (root: Schema): unknown => follow(root, [...keys, "default"]);
      const changes = samples.some((sample) => !equalPlain(defaultIn(sample), schema.default));
      if (changes || looksLikeNow(schema.default)) {
        generators.set(schema, () => defaultIn(convert(standard, "input")));
      }
      // Unlike its prefault(), zod's default() shows in the output, and is not parsed.
      if (standard.vendor === "zod" && result && "default" in result) finals.add(schema);
    }
    eachSubschema(schema, (child, more) => compare(child, [...keys, ...more]));
  })(input, []);

  return [input, {
    generator: (schema) => generators.get(schema),
    isFinal: (schema) => finals.has(schema),
    strips: (schema) => stripping.has(schema),
  }];
}
