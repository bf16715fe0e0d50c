// What the import needs to know about Valibot, beyond Standard JSON Schema.
import { type Dict, getOrAdd } from "../../../core/_objects.ts";
import type { Schema } from "../_keywords.ts";
import type { Outline, Tree } from "./_annotate.ts";
import { FALLS_BACK, type Standard, type Vendor } from "./_describe.ts";

/** A schema or an action. */
interface Item {
  kind: string;
  type: string;
  default?: unknown;
  fallback?: unknown;
  entries?: Record<string, Item>;
  pipe?: Item[];
  metadata?: Dict;
  wrapped?: Item;
  getter?(input: unknown): Item;
  options?: unknown[];
  item?: Item;
  items?: Item[];
  rest?: Item;
  key?: Item;
  value?: Item;
  literal?: unknown;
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
    .filter(isSchema);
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

function isSchema(item: unknown): item is Item {
  return Object(item).kind === "schema";
}

function stepsOf(item: Item): Item[] {
  return item.pipe?.flatMap(stepsOf) ?? [item];
}

/** What each `lazy` stands for. Its function may build the same schema anew at each call. */
const resolved = new WeakMap<object, Item>();

function outline(item: Item): Outline<Item> {
  if (item.pipe) {
    const [first, ...steps] = stepsOf(item);
    const metadata = steps.map((step) => step.metadata ?? {}).reverse();
    return { metadata, wrapped: [first], later: steps.filter(isSchema) };
  }
  const { entries, rest, getter } = item;
  return {
    wrapped: [item.wrapped, getter && getOrAdd(resolved, getter, () => getter(undefined))].filter(
      isSchema,
    ),
    members: item.options?.filter(isSchema),
    properties: Object.entries(entries ?? {}),
    items: [item.item].filter(isSchema),
    entries: [item.value, entries && rest].filter(isSchema),
    others: [item.key, ...item.items ?? [], !entries && rest].filter(isSchema),
    ...item.type === "literal" && { literal: item.literal },
  };
}

/**
 * The schema behind `standard`, which only the converter's callbacks get to see. They are not given
 * a pipe itself, so that is put together from the steps that were converted into the root.
 */
function rootOf(standard: Standard): Item {
  const calls: [Schema, Item][] = [];
  const root = standard.jsonSchema.input({
    target: "draft-2020-12",
    libraryOptions: {
      // With global definitions, the root might be only a `$ref`.
      definitions: {},
      // The converter then goes on past a transform.
      typeMode: "ignore",
      errorMode: "ignore",
      overrideAction: (x: Converting) => void calls.push([x.jsonSchema, x.valibotAction]),
      overrideSchema: (x: Converting) => void calls.push([x.jsonSchema, x.valibotSchema]),
    },
  });
  let pipe: Item[] = [];
  for (const [, step] of calls.filter(([schema]) => schema === root)) {
    // `optional()` comes after the steps that it wraps.
    const wrapsAll = step.wrapped && stepsOf(step.wrapped)[0] === pipe[0];
    pipe = wrapsAll ? [step] : [...pipe, step];
  }
  return { ...pipe[0], pipe };
}

export function valibot(standard: Standard): Vendor {
  let transforms = false;
  let hasTransformAction = false;

  function note(items: Item[]): void {
    transforms ||= items.some(changesValue);
    hasTransformAction ||= items.some(isTransform);
  }

  return {
    transforms: () => transforms,
    tree: (): Tree<Item> => ({ root: rootOf(standard), outline }),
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
