// Finds the fields that have the option `env`, and for any path the field whose names apply to it.
import type { Field, Impl, Of } from "../../core/_impl.ts";
import { getOrAdd } from "../../core/_objects.ts";
import { bare } from "../../core/_wrappers.ts";
import { showPath } from "../../core/error.ts";
import { optionOf } from "../../derive/_paths.ts";
import { childTypesOf, contentsOf, delegatesOf, migrationsOf } from "../_path_node.ts";

/** One use of `env`. `path` leads to its field, and is the holder's for a flattened field. */
export interface Named {
  names: readonly string[];
  path: readonly string[];
}

/** The variant `name` of the enum at `path`. */
export interface Choice {
  path: readonly string[];
  type: Of<"enum">;
  name: unknown;
}

/** One declaration of a key. A key that several variants of an enum declare has a place in each. */
export interface Place {
  /** The nearest `env`, on this field or around it. Without one, the name is derived. */
  named?: Named;
  /** The variants that this declaration is in, outermost first. */
  variants: readonly Choice[];
  /** The places of the keys inside. It is missing if none of them, at any depth, has an `env`. */
  inside?: Map<string, Place[]>;
}

export interface Places {
  root: Place;
  named: Named[];
}

/** Stops the search in a `lazy` that builds a new type at each level. */
const MAX_NEW_TYPES = 1000;

function declaredFields(type: Impl): readonly Field[] {
  return "fields" in type ? type.fields.filter((field) => !field.skip) : [];
}

/** The types in `root` that have an `env` at any depth. */
function typesWithEnv(root: Impl): { found: Set<Impl>; isEndless: boolean } {
  const parents = new Map<Impl, Impl[]>([[root, []]]);
  const found = new Set<Impl>();
  let newTypes = 0;
  for (const type of parents.keys()) {
    const fields = declaredFields(type);
    if (type.kind === "field" && type.options.env !== undefined) found.add(type);
    if (fields.some((field) => field.env !== undefined)) found.add(type);
    if (migrationsOf(type).some(namesOldKey)) found.add(type);
    if (type.kind === "lazy" && !parents.has(type.resolve()) && ++newTypes > MAX_NEW_TYPES) {
      continue;
    }
    for (const child of childTypesOf(type)) {
      getOrAdd(parents, child, () => []).push(type);
    }
  }
  for (const type of found) for (const parent of parents.get(type)!) found.add(parent);
  return { found, isEndless: newTypes > MAX_NEW_TYPES };
}

function namesOldKey({ type, target }: { type: Impl; target?: Impl }): boolean {
  return type !== target && optionOf(type, "env") !== undefined;
}

function findPlaces(rootType: Impl, refuse: (problem: string) => never): Places {
  const { found: withEnv, isEndless } = typesWithEnv(rootType);
  const named: Named[] = [];
  const enclosing = new Set<Impl>();

  function refuseAt(path: readonly string[], problem: string): never {
    refuse(`${showPath([...path])} has "env" ${problem}`);
  }

  /** The place of a key whose field has `env`, or else has the names of what is `around` it. */
  function placeOf(env: Field["env"], path: readonly string[], around: Place): Place {
    if (env === undefined) return { named: around.named, variants: around.variants };
    const names = [env].flat();
    if (names.some((name) => /^$|[=\0]/.test(name))) {
      refuseAt(path, 'with a name that is empty, or has "=" or NUL; no variable can have it');
    }
    named.push({ names, path });
    return { named: named.at(-1), variants: around.variants };
  }

  function addKey(field: Field, path: readonly string[], around: Place, into: Place): void {
    const ownPath = field.flatten ? path : [...path, field.name];
    const place = placeOf(field.env ?? optionOf(field.type, "env"), ownPath, around);
    if (field.flatten && place.named !== around.named && !("fields" in bare(field.type))) {
      refuseAt([...path, field.key], "on a flattened record, whose keys have no variables");
    }
    if (field.flatten) return addKeys(field.type, path, place, into);
    getOrAdd(into.inside ??= new Map(), field.name, (): Place[] => []).push(place);
    if (withEnv.has(field.type)) addKeys(field.type, ownPath, place, place);
  }

  /** Adds the keys that `type` declares to `into`, the place at `path`. */
  function addKeys(type: Impl, path: readonly string[], around: Place, into: Place): void {
    if (withEnv.has(type) && (enclosing.has(type) || isEndless && type.kind === "lazy")) {
      refuseAt(path, "inside a recursion, where one name cannot tell the levels apart; remove it");
    }
    if (contentsOf(type).some((child) => withEnv.has(child))) {
      refuseAt(path, "inside a collection, whose items have no variables; name the collection");
    }
    if (migrationsOf(type).some(namesOldKey)) {
      refuseAt(path, "on the type of a migration; list the old name in that of the new field");
    }
    const members = type.kind === "union" ? type.members : [];
    const ownNames = members.flatMap((member) => optionOf(member, "env") ?? []);
    if (ownNames.some((name) => !around.named?.names.includes(name))) {
      refuseAt(path, "on a member of a union; give it to the union");
    }
    if (enclosing.has(type)) return;
    enclosing.add(type);
    if ("fields" in type) {
      for (const field of declaredFields(type)) addKey(field, path, around, into);
    } else if (type.kind === "enum" && !type.external) addVariants(type, path, around, into);
    else for (const delegate of delegatesOf(type)) addKeys(delegate, path, around, into);
    enclosing.delete(type);
  }

  function addVariants(
    type: Of<"enum">,
    path: readonly string[],
    around: Place,
    into: Place,
  ): void {
    for (const [name, { form }] of type.variants) {
      const variants = [...around.variants, { path, type, name }];
      addKeys(form, path, { ...around, variants }, into);
    }
    // The tag says which variant it is, so its own variable cannot depend on that.
    const tags = into.inside!.get(type.tag)!;
    const isOwn = (place: Place): boolean => place.variants.at(-1)?.type === type;
    const own = tags.filter(isOwn).find((tag) => tag.named !== around.named) ?? around;
    const tag = { named: own.named, variants: around.variants };
    into.inside!.set(type.tag, [...tags.filter((place) => !isOwn(place)), tag]);
  }

  /** A union has no tag to say whose names count, so its members must agree. */
  function checkUnions(places: readonly Place[], path: readonly string[]): void {
    const spelling = ({ named }: Place): string => JSON.stringify(named);
    for (const a of places) {
      if (places.some((b) => spelling(a) !== spelling(b) && !excludeEachOther(a, b))) {
        refuseAt(
          path,
          "that differs between a union's members; give them the same, or use an enum",
        );
      }
    }
    for (const key of new Set(places.flatMap(({ inside = [] }) => [...inside].map(([x]) => x)))) {
      checkUnions(places.flatMap(({ inside }) => inside?.get(key) ?? []), [...path, key]);
    }
  }

  const root = placeOf(optionOf(rootType, "env"), [], { variants: [] });
  if (withEnv.has(rootType)) addKeys(rootType, [], root, root);
  checkUnions([root], []);
  return { root, named };
}

/** Whether the places are in different variants of one enum. */
export function excludeEachOther(a: Place, b: Place): boolean {
  return a.variants.some(({ type, name }, depth) =>
    type === b.variants[depth]?.type && name !== b.variants[depth].name
  );
}

const known = /* @__PURE__ */ new WeakMap<Impl, Places>();

/** Calls `refuse` if an `env` stands where it cannot name one variable. */
export function placesIn(type: Impl, refuse: (problem: string) => never): Places {
  return getOrAdd(known, type, () => findPlaces(type, refuse));
}

/** The places of `key` inside any of `parents`. */
export function placesUnder(parents: readonly Place[], key: string): Place[] {
  const found = parents.flatMap((parent) => parent.inside ? parent.inside.get(key) ?? [] : parent);
  // No field declares the old key of a migration, which is named after the section that it is in.
  return found.length ? found : parents.map(({ named, variants }) => ({ named, variants }));
}
