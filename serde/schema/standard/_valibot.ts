// What the import needs to know about Valibot, beyond Standard JSON Schema.
import type { Dict } from "../../../core/_objects.ts";
import type { Schema } from "../_keywords.ts";
import { FALLS_BACK, type Vendor } from "./_describe.ts";

/** A schema or an action. */
interface Item {
  kind: string;
  type: string;
  default?: unknown;
  fallback?: unknown;
  entries?: Record<string, Item>;
  pipe?: Item[];
}

interface Converting {
  valibotSchema: Item;
  valibotAction: Item;
  jsonSchema: Schema;
}

/** These change nothing but a TypeScript type. */
const TYPE_ACTIONS = ["brand", "flavor", "readonly"];
const TAKE_MISSING_KEY = ["optional", "exact_optional", "nullish"];
const TAKE_NULL = ["nullable", "nullish"];

function isTransform({ kind, type, pipe = [] }: Item): boolean {
  return kind === "transformation" && !TYPE_ACTIONS.includes(type) || pipe.some(isTransform);
}

function changesValue(item: Item): boolean {
  const { type, pipe = [], fallback, default: initial } = item;
  return isTransform(item) ||
    fallback !== undefined ||
    TAKE_NULL.includes(type) && initial !== undefined ||
    pipe.some((step, index) => changesValue(step) || index > 0 && step.kind === "schema");
}

/**
 * The schemas directly inside `schema`. The converter's callbacks never get a pipe itself, so pipes
 * are found from their parent.
 */
function childrenOf(schema: Item): Item[] {
  return Object.values(schema).flatMap((part) => [part, ...Object.values(Object(part))])
    .filter((part) => Object(part).kind === "schema");
}

/**
 * Corrects the converter's output for an object. It lists the default of `nullable(x, default)` as
 * if it applied to a missing key, and it ignores `fallback()`.
 */
function correctEntries(entries: Record<string, Item>, object: Schema): void {
  for (const [key, { type, default: initial, fallback }] of Object.entries(entries)) {
    const property = object.properties![key] as Schema;
    if (!TAKE_MISSING_KEY.includes(type) || initial === undefined) delete property.default;
    if (fallback === undefined) continue;
    property[FALLS_BACK] = true;
    if (typeof fallback !== "function" && !("default" in property)) property.default = fallback;
    object.required = object.required!.filter((other) => other !== key);
  }
}

export function valibot(): Vendor {
  let transforms = false;
  let hasTransformAction = false;

  function note(items: Item[]): void {
    transforms ||= items.some(changesValue);
    hasTransformAction ||= items.some(isTransform);
  }

  return {
    transforms: () => transforms,
    emptyDefault: "v.optional(section, {})",
    // Valibot has no value after a refinement fails in `pipe(string(), minLength(2), string())`. If
    // nothing transforms, the input with its defaults is that value.
    unrefined: ({ filled, changesType }) =>
      changesType || hasTransformAction ? undefined : { value: filled },
    hasValue: (refusal) => refusal.typed === true,
    options: (side): Dict => ({
      errorMode: side === "output" ? "ignore" : "throw",
      overrideAction({ valibotAction, jsonSchema }: Converting): Schema {
        note([valibotAction]);
        return jsonSchema;
      },
      overrideSchema({ valibotSchema, jsonSchema }: Converting): Schema | undefined {
        const { type, entries } = valibotSchema;
        note([valibotSchema, ...childrenOf(valibotSchema)]);
        if (entries) correctEntries(entries, jsonSchema);
        // Marks `v.object()`, which drops undeclared keys, so that the import can tell it from
        // `looseObject()`.
        if (side === "output" && type === "object") jsonSchema.additionalProperties = false;
        // The converter throws for a record whose keys are a picklist. Returning a schema prevents
        // that.
        return type === "record" ? jsonSchema : undefined;
      },
    }),
  };
}
