import { type Schema, type Subschema, UNSEEN } from "./_refs.ts";

/** What the keywords that are not modelled might look at. Adding or leaving out a key there is unsafe. */
export interface Watched {
  keys: Set<string>;
  allKeys: boolean;
  items: boolean;
  /** The keys that must be written when another is. */
  needs: Map<string, string[]>;
}

const COUNTS_KEYS = ["minProperties", "maxProperties", "const", "enum"];
const SEES_ALL_KEYS = [
  "additionalProperties",
  "patternProperties",
  "propertyNames",
  "unevaluatedProperties",
];
const COMPARES_ITEMS = ["uniqueItems", "contains", "const", "enum"];
const SEES_ITEMS = ["items", "prefixItems", "unevaluatedItems"];

export function watchedBy(
  conjuncts: Schema[],
  expand: (schemas: Subschema[]) => Schema[],
): Watched {
  const watched: Watched = { keys: new Set(), allKeys: false, items: false, needs: new Map() };
  const branches = new Set<Schema>();

  function look(schema: Schema, conditional: boolean): void {
    const has = (keywords: string[]): boolean => keywords.some((keyword) => keyword in schema);
    watched.allKeys ||= schema === UNSEEN || has(COUNTS_KEYS) || conditional && has(SEES_ALL_KEYS);
    watched.items ||= schema === UNSEEN || has(COMPARES_ITEMS) || conditional && has(SEES_ITEMS);
    const names = conditional
      ? [...Object.keys(schema.properties ?? {}), ...requiredBy(schema)]
      : [];
    const inner = [schema.anyOf, schema.oneOf, schema.not, schema.if, schema.then, schema.else]
      .flat();

    const dependencies = [schema.dependencies, schema.dependentRequired, schema.dependentSchemas];
    for (const [key, rule] of dependencies.flatMap((table) => Object.entries(table ?? {}))) {
      const needed: Schema = Array.isArray(rule) ? { required: rule } : Object(rule);
      if (!conditional && Object.keys(needed).join() === "required") {
        watched.needs.set(key, [...watched.needs.get(key) ?? [], ...requiredBy(needed)]);
      } else {
        names.push(key);
        inner.push(needed);
      }
    }
    for (const name of names) watched.keys.add(name);
    for (const branch of expand(inner as Subschema[])) branches.add(branch);
  }

  for (const schema of conjuncts) look(schema, false);
  for (const schema of branches) look(schema, true);
  return watched;
}

/** Schemas in the wild still have draft 3's `required: true`, which later drafts ignore. */
export function requiredBy({ required }: Schema): string[] {
  return Array.isArray(required) ? required : [];
}
