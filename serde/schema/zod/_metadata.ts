// Reads what `describe()` and `meta()` say of a zod schema, and its checks as JSON Schema keywords.
import type { Attributes, Impl } from "../../../core/_impl.ts";
import { type Dict, get } from "../../../core/_objects.ts";
import { joinMarks, marked, type Marks, marksFrom, metaFrom, refuseHiddenEnv } from "../_marks.ts";
import { chainOf, checksOf, contains, defOf, type Importer, isZod, type Zod } from "./_schema.ts";

function registered(schema: Zod): Dict | undefined {
  // zod/mini has no `meta` method. Every copy of zod since 4.1.13 shares this registry.
  const registry = (globalThis as Dict).__zod_globalRegistry as Map<Zod, Dict> | undefined;
  return registry?.get(schema) ?? schema.meta?.();
}

/**
 * The metadata of `schema` and of those that it was cloned from. In zod a second `meta()` replaces
 * the `defaulted` of the first, which would expose a secret that is only given a variable.
 */
function metadataOf(schema: Zod): Dict[] {
  const { parent } = schema._zod;
  return [registered(schema) ?? {}, ...parent ? metadataOf(parent) : []];
}

export function descriptionOf(schema: Zod): string | undefined {
  return chainOf(schema).map((link) => link.description ?? registered(link)?.description)
    .find((text) => typeof text === "string");
}

/** The marks of `schema`, with those of all that it wraps, pipes to or has as a member. */
export function marksOf(schema: Zod, place: () => string, seen = new Set<Zod>()): Marks {
  if (seen.has(schema)) return {};
  seen.add(schema);
  const def = defOf(schema);
  const inner = def.type === "lazy" ? schema._zod.innerType : def.innerType;
  const marksOfAll = (schemas: unknown[]): Marks[] =>
    schemas.filter(isZod).map((child) => marksOf(child, place, seen));
  return joinMarks(
    [
      ...metadataOf(schema).map(({ defaulted }) => marksFrom(defaulted, place)),
      ...marksOfAll([inner, def.out, def.in]),
    ],
    marksOfAll([def.options, def.left, def.right, def.parts].flat()),
  );
}

/**
 * `type`, the type of `schema`, which has no types for these `parts` of it. A secret anywhere in
 * them makes it secret as a whole. Throws for an `env` there, unless a pipe's input has it too.
 */
export function hiding(type: Impl, schema: Zod, parts: Zod[], { place }: Importer): Impl {
  const input = defOf(schema).in;
  const whole = new Set<Zod>();
  marksOf(schema, place, whole);
  let isFound = false;
  for (const part of parts) {
    contains(part, (inner) => {
      const marks = marksOf(inner, place);
      const isUsed = (): boolean =>
        whole.has(inner) || input && contains(input, (x) => x === inner);
      if (marks.env !== undefined && !isUsed()) refuseHiddenEnv(marks, place());
      isFound ||= !!marks.secret;
      return false;
    });
  }
  return marked(type, { secret: isFound });
}

const FORMATS = { guid: "uuid", url: "uri", datetime: "date-time" };

/** The JSON Schema keywords for one check of `schema`. zod/mini has no converter to ask. */
function keywordsOf(check: Zod, schema: Zod): Dict {
  const def: Dict = { ...defOf(check) };
  const unit = defOf(schema).type === "string" ? "Length" : "Items";
  const bound = typeof def.value === "number" ? def.value : undefined;
  switch (def.check) {
    case "greater_than":
      return { [def.inclusive ? "minimum" : "exclusiveMinimum"]: bound };
    case "less_than":
      return { [def.inclusive ? "maximum" : "exclusiveMaximum"]: bound };
    case "multiple_of":
      return { multipleOf: bound };
    case "min_length":
    case "min_size":
      return { ["min" + unit]: def.minimum };
    case "max_length":
    case "max_size":
      return { ["max" + unit]: def.maximum };
    case "length_equals":
    case "size_equals":
      return { ["min" + unit]: def.length ?? def.size, ["max" + unit]: def.length ?? def.size };
    case "string_format":
      return def.format === "regex"
        ? { pattern: (def.pattern as RegExp).source }
        : { format: get(FORMATS, def.format as string) ?? def.format };
    default:
      return {};
  }
}

/** The keywords for all checks of `schema`. Of two bounds, the tighter one counts. */
function constraintsOf(schema: Zod): Dict {
  const all: Dict = {};
  for (const check of checksOf(schema)) {
    for (const [name, value] of Object.entries(keywordsOf(check, schema))) {
      const tighter = /min/i.test(name) ? Math.max : /max/i.test(name) ? Math.min : undefined;
      all[name] = tighter && all[name] !== undefined
        ? tighter(all[name] as number, value as number)
        : value;
    }
  }
  return all;
}

/** The `meta` of a field. Behind a pipe it describes the input, as a file has it. */
export function metaOf(schema: Zod): Pick<Attributes, "meta"> {
  const links = chainOf(schema);
  const pipe = links.map(defOf).findLast(({ type }) => type === "pipe");
  // A `preprocess` has no input type, and a file has what its second schema takes.
  if (pipe && defOf(pipe.in).type === "transform") links.push(...chainOf(pipe.out));
  const present = defOf(links.at(-1)!).options?.filter((member) => defOf(member).type !== "null");
  if (present?.length === 1) links.push(...chainOf(present[0]));
  return metaFrom(links.flatMap((link) => [registered(link) ?? {}, constraintsOf(link)]));
}
