// Reads what an imported schema says of a field beside its type: `env` and `secret` from the keyword
// `defaulted`, here called its marks, and `meta` from the keywords that the import has no use for.
import { invalid } from "../../core/_definition.ts";
import type { Attributes, Impl } from "../../core/_impl.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import { unknownKey } from "../../core/_suggest.ts";
import { fieldType } from "../../derive/_attributes.ts";
import { childTypesOf } from "../_path_node.ts";
import { eachSubschema, type Schema, type Subschema } from "./_keywords.ts";

export type Marks = Pick<Attributes, "env" | "secret">;

/** Checks the value of a keyword `defaulted`. `place` says where it stands, for the error. */
export function marksFrom(keyword: unknown, place: () => string): Marks {
  const refuse = (problem: string): never =>
    invalid(`the keyword "defaulted" at ${place()} is malformed: ${problem}`);
  if (keyword === undefined) return {};
  if (!isPlain(keyword)) return refuse("give an object, such as { secret: true }");
  const { env, secret, ...others } = keyword;
  for (const key of Object.keys(others)) {
    refuse(`"${key}" is an ${unknownKey(key, ["env", "secret"])} (it takes "env" and "secret")`);
  }
  if (secret !== undefined && typeof secret !== "boolean") refuse('"secret" must be a boolean');
  const names = [env].flat();
  if (env !== undefined && !(names.length && names.every((name) => typeof name === "string"))) {
    refuse('"env" must be a name or a list of names');
  }
  return { env, secret } as Marks;
}

/**
 * The marks of one value. `own` are those of the schemas around it, outermost first, and `members`
 * those of a union's members. Any of them makes it secret, and an outer `env` replaces an inner one.
 */
export function joinMarks(own: readonly Marks[], members: readonly Marks[] = []): Marks {
  const given = members.flatMap(({ env }) => env === undefined ? [] : [env]);
  const names = [...new Set(given.flat())];
  const ofMembers = names.length > 1 ? names : given[0];
  return {
    env: own.find(({ env }) => env !== undefined)?.env ?? ofMembers,
    secret: [...own, ...members].some(({ secret }) => secret),
  };
}

/** `type` as `field()` would give it with these options. */
export function marked(type: Impl, { env, secret }: Marks): Impl {
  const options = { ...env !== undefined && { env }, ...secret && { secret } };
  if (env === undefined && !secret) return type;
  return type.kind === "field"
    ? fieldType(type.inner, type.base, { ...type.options, ...options })
    : fieldType(type, type, options);
}

/** Whether `type` has a secret at any depth. */
export function containsSecret(type: Impl | undefined): boolean {
  const found = new Set(type && [type]);
  for (const next of found) {
    if (next.kind === "field" && next.options.secret) return true;
    for (const child of childTypesOf(next)) found.add(child);
  }
  return false;
}

export function refuseHiddenEnv({ env }: Marks, place: string): never {
  invalid(
    `the variable ${[env].flat()[0]} is named inside ${place}, where keys are not read by their ` +
      'own types and have no variables; give "env" to that whole part',
  );
}

/** The keywords whose schemas apply to a value or its parts, apart from `allOf` and `$ref`. */
const APPLICATORS = new RegExp(
  "^(anyOf|oneOf|not|if|then|else|dependencies|dependentSchemas|contains|contentSchema|" +
    "propertyNames|properties|items|(pattern|additional|unevaluated|prefix)(Properties|Items))$",
);

/** The other keywords that make a type, or that `fields` has under a name of its own. */
const STRUCTURE = new RegExp(
  "^(\\$(?!comment).*|id|definitions|allOf|type|nullable|enum|const|required|dependentRequired|" +
    "default|description|defaulted|x-falls-back)$",
);

/** Under this key, a subschema has the metadata that its library left out of the JSON Schema. */
export const LEFT_OUT: unique symbol = Symbol();

/** The `meta` of a field with these sets of keywords, of which the first has the last word. */
export function metaFrom(all: readonly Dict[]): Pick<Attributes, "meta"> {
  const entries = all.toReversed().flatMap((keywords) =>
    Object.entries(keywords).filter(([name, value]) => {
      // Libraries spell out the length of every tuple.
      const isLength = "prefixItems" in keywords && /^m(in|ax)Items$/.test(name);
      return value !== undefined && !isLength && !APPLICATORS.test(name) && !STRUCTURE.test(name);
    })
  );
  return entries.length ? { meta: Object.fromEntries(entries) } : {};
}

/** The marks and the `meta` in one JSON Schema. */
export interface SchemaMarks {
  /** The marks of a value to which all `schemas` apply. */
  of(schemas: Subschema[]): Marks;
  metaOf(schemas: Subschema[]): Pick<Attributes, "meta">;
  /**
   * Whether there is a secret in a subschema of `conjuncts` other than the `typed` ones. The whole
   * value is then secret. Throws for an `env` there.
   */
  hideSecret(conjuncts: Schema[], typed: ReadonlySet<Subschema>): boolean;
}

/** Also looks where no subschema is expected, since a `$ref` may lead anywhere. */
function mentionsKeyword(data: unknown): boolean {
  return (isPlain(data) || Array.isArray(data)) &&
    ("defaulted" in data || Object.values(data).some(mentionsKeyword));
}

/** `expand` lists the schemas that `$ref` and `allOf` bring in. */
export function marksIn(root: Schema, expand: (schemas: Subschema[]) => Schema[]): SchemaMarks {
  const pointers = new Map<Schema, string>();
  (function index(schema: Schema, pointer: string): void {
    pointers.set(schema, pointer);
    eachSubschema(schema, (child, keys) => index(child, [pointer, ...keys].join("/")));
  })(root, "#");
  const all = [...pointers.keys()];
  const hasAny = mentionsKeyword(root);
  const ownOf = (schema: Schema): Marks =>
    marksFrom(schema.defaulted, () => pointers.get(schema) ?? "a $ref's target");
  const membersOf = (conjuncts: Schema[]): Schema[] =>
    conjuncts.flatMap(({ anyOf, oneOf }) => [anyOf, oneOf].flat()).filter(isPlain);

  /** `seen` collects the schemas that describe the value as a whole. */
  function of(schemas: Subschema[], seen = new Set<Schema>()): Marks {
    const conjuncts = hasAny ? expand(schemas).filter((schema) => !seen.has(schema)) : [];
    for (const schema of conjuncts) seen.add(schema);
    return joinMarks(conjuncts.map(ownOf), membersOf(conjuncts).map((x) => of([x], seen)));
  }

  function metaOf(schemas: Subschema[]): Pick<Attributes, "meta"> {
    const conjuncts = expand(schemas);
    // A nullable is written as a union with `null`, whose other member has the keywords.
    const present = membersOf(conjuncts).filter(({ type }) => type !== "null");
    const leftOut = schemas.map((schema) => Object(schema)[LEFT_OUT] ?? {});
    return metaFrom([...leftOut, ...conjuncts, ...present.length === 1 ? expand(present) : []]);
  }

  function childrenOf(schema: Schema, typed?: ReadonlySet<Subschema>): Schema[] {
    const children: Schema[] = [];
    eachSubschema(schema, (child, [keyword]) => {
      if (APPLICATORS.test(keyword) && !typed?.has(child)) children.push(child);
    });
    // A dynamic reference is not followed, and may lead to the root or to any anchor.
    if (schema.$dynamicRef || schema.$recursiveRef) {
      children.push(
        root,
        ...all.filter((x) => x.$dynamicAnchor || x.$recursiveAnchor || x.$anchor),
      );
    }
    return children;
  }

  const hideSecret: SchemaMarks["hideSecret"] = (conjuncts, typed) => {
    if (!hasAny) return false;
    const whole = new Set<Schema>();
    of(conjuncts, whole);
    const hidden = new Set(expand(conjuncts.flatMap((schema) => childrenOf(schema, typed))));
    for (const schema of hidden) {
      const marks = ownOf(schema);
      if (marks.env !== undefined && !whole.has(schema)) {
        refuseHiddenEnv(marks, pointers.get(conjuncts[0])!);
      }
      for (const child of expand(childrenOf(schema))) hidden.add(child);
    }
    return [...hidden].some((schema) => schema.defaulted && ownOf(schema).secret);
  };

  return { of, metaOf, hideSecret };
}
