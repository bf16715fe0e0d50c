// What the import needs to know about ArkType, beyond Standard JSON Schema.
import { type Dict, get, isPlain, put } from "../../../core/_objects.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { follow, type Schema, type Subschema } from "../_keywords.ts";
import type { Outline, Tree } from "./_annotate.ts";
import type { Vendor } from "./_describe.ts";

export interface Ark {
  json: unknown;
  internal: ArkNode;
  props: { key: string; default?: unknown }[];
  get(key: string | number): Ark;
  exclude(definition: string): Ark;
  distribute(each: (member: Ark) => Ark): Ark[];
  toJsonSchema(options: Dict): Dict;
  allows(input: unknown): boolean;
  in: Ark;
  out: Ark;
  "~standard": { validate(input: unknown): { value?: unknown; issues?: { code: string }[] } };
}

/** The codes of the errors that say that a value has another type, and not just a bad value. */
const WRONG_TYPE = ["domain", "proto", "unit", "required"];

function validate(type: Ark, input: unknown): ReturnType<Ark["~standard"]["validate"]> {
  return type["~standard"].validate(snapshot(input));
}

/** The member of a union that has the fewest errors about types. */
function nearestMember(union: Ark, input: unknown): Ark {
  const members = union.distribute((member) => member);
  const distances = members.map((member) => {
    const issues = [...validate(member, input).issues ?? []];
    // A wrong tag or a wrong kind of value rules a member out, however few its other errors are.
    return issues.reduce((sum, { code }) => sum + (WRONG_TYPE.includes(code) ? 1e6 : 1), 0);
  });
  return members[distances.indexOf(Math.min(...distances))];
}

function hasDefaults(json: unknown): boolean {
  return JSON.stringify(json).includes('"default":');
}

function hasMorphs(type: Ark): boolean {
  return JSON.stringify(type.json).includes('"morphs":');
}

/**
 * Parses `input` while ignoring refinements. ArkType runs no morph (transform) once a refinement
 * has failed anywhere, so each child is parsed separately. A refused value with its own morph is
 * returned unchanged if `keepsTypes` says that no morph changes a type. Throws if there is no
 * result.
 */
function piecewise(type: Ark, input: unknown, keepsTypes: boolean): unknown {
  const { value, issues } = validate(type, input);
  if (!issues) return value;
  if (Object(input) !== input && !hasMorphs(type)) return input;
  if (type.distribute((member) => member).length > 1) {
    return piecewise(nearestMember(type, input), input, keepsTypes);
  }
  if ("morphs" in Object(type.json)) {
    // A morph reports its own failure, as in `pipe.try()`, with the code of a predicate.
    const hasMorphFailed = [...issues].some(({ code }) => code === "predicate") &&
      type.in.allows(input) && type.out.allows(input);
    const keysOf = ({ props }: Ark): string => props.map(({ key }) => key).sort().join();
    const changesKeys = isPlain(input) && keysOf(type.in) !== keysOf(type.out);
    if (!keepsTypes || hasMorphFailed || changesKeys) throw new RangeError();
    return input;
  }
  const parseAt = (key: string | number, child: unknown): unknown =>
    piecewise(type.get(key).exclude("undefined"), child, keepsTypes);
  if (Array.isArray(input)) return input.map((item, index) => parseAt(index, item));
  if (!isPlain(input)) throw new RangeError();
  const filled = { ...input };
  for (const { key, default: initial } of type.props) {
    if (get(input, key) !== undefined) continue;
    put(filled, key, typeof initial === "function" ? initial() : initial);
  }
  const isDeclared = (key: string): boolean =>
    "index" in Object(type.json) || type.props.some((prop) => prop.key === key);
  for (const key of Object.keys(filled).filter(isDeclared)) {
    put(filled, key, parseAt(key, filled[key]));
  }
  return filled;
}

/** The parts of a type's `json` that lead to its objects. */
interface ArkJson {
  branches?: unknown;
  in?: unknown;
  morphs?: unknown;
  undeclared?: string;
  required?: { key: string; value: unknown }[];
  optional?: { key: string; value: unknown }[];
  index?: { value: unknown }[];
  sequence?: unknown;
}

/** The types in `json` that see one input: the members of a union, and the steps of a pipe. */
function typesIn(json: unknown): ArkJson[] {
  if (Array.isArray(json)) return json.flatMap(typesIn);
  if (!isPlain(json)) return [];
  const type: ArkJson = json;
  return [type, ...typesIn([type.branches, type.in, type.morphs])];
}

/**
 * The subschemas of `root` for the objects that have `"+": "delete"` in `rootJson`. Only the JSON
 * Schema of the output shows that option, and behind a `pipe` that schema is empty.
 */
function deletingIn(root: Schema, rootJson: unknown): Schema[] {
  const found: Schema[] = [];
  const open = new Set<Schema>();
  const propsOf = ({ required = [], optional = [] }: ArkJson) => [...required, ...optional];

  function visit(schema: Subschema, json: unknown): void {
    const types = typesIn(json);
    if (typeof schema !== "object" || open.has(schema) || !types.length) return;
    open.add(schema);
    const { $ref, anyOf = [], properties = {}, patternProperties = {} } = schema;
    if (typeof $ref === "string") visit(follow(root, $ref.split("/").slice(1)) as Schema, json);
    for (const member of anyOf) visit(member, json);

    // The members of a union are told apart by their keys.
    const keys = Object.keys(properties).sort().join();
    const objects = types.filter((type) =>
      propsOf(type).map(({ key }) => key).sort().join() === keys
    );
    if (objects.some(({ undeclared }) => undeclared === "delete")) found.push(schema);
    for (const { key, value } of objects.flatMap(propsOf)) visit(properties[key], value);
    const entries = objects.flatMap(({ index = [] }) => index.map(({ value }) => value));
    for (const entry of [schema.additionalProperties, ...Object.values(patternProperties)]) {
      visit(entry, entries);
    }
    visit(schema.items as Subschema, types.map(({ sequence }) => sequence));
    open.delete(schema);
  }

  visit(root, rootJson);
  return found;
}

/** A node of a type. Only the members that suit its `kind` are there. */
interface ArkNode {
  kind: string;
  meta: Dict;
  children: ArkNode[];
  resolution: ArkNode;
  inner: {
    in?: ArkNode;
    morphs: unknown[];
    declaredIn?: ArkNode;
    declaredOut?: ArkNode;
    key: unknown;
    value: ArkNode;
    signature: ArkNode;
    variadic?: ArkNode;
    unit: unknown;
  };
}

/** The metadata that ArkType has for its own use. */
const OWN_METADATA = /^(alias|keyword|expected|actual|problem|message|onFail|jsonSchema)$/;

function isNode(value: unknown): value is ArkNode {
  return "inner" in Object(value);
}

function partsOf({ kind, inner, children, resolution }: ArkNode): Outline<ArkNode> {
  switch (kind) {
    case "alias":
      return { wrapped: [resolution] };
    case "union": {
      const present = children.filter(({ kind, inner }) => kind !== "unit" || inner.unit !== null);
      return present.length === 1 ? { wrapped: present, members: children } : { members: children };
    }
    case "morph": {
      // ArkType 3 has the input as the first step.
      const [input, ...steps] = inner.in ? [inner.in, ...inner.morphs] : inner.morphs;
      const later = [...steps, inner.declaredIn, inner.declaredOut].filter(isNode);
      return { wrapped: [input].filter(isNode), later };
    }
    case "structure": {
      const isProperty = ({ kind }: ArkNode): boolean => kind === "required" || kind === "optional";
      return {
        properties: children.filter(isProperty).map((
          { inner },
        ) => [String(inner.key), inner.value]),
        wrapped: children.filter((child) => !isProperty(child)),
      };
    }
    case "index":
      return { entries: [inner.value], others: [inner.signature] };
    case "sequence": {
      const isTuple = ["prefix", "optionals", "defaultables", "postfix"].some((x) => x in inner);
      return isTuple ? { others: children } : { items: [inner.variadic!] };
    }
    case "unit":
      return { literal: inner.unit };
    default:
      return { wrapped: children };
  }
}

function outline(node: ArkNode): Outline<ArkNode> {
  const entries = Object.entries(node.meta).filter(([name]) => !OWN_METADATA.test(name));
  return { metadata: [Object.fromEntries(entries)], ...partsOf(node) };
}

export function arkType(type: Ark): Vendor {
  const pass = ({ base }: Dict): unknown => base;
  const refuse = ({ code }: Dict): never => {
    throw new Error(`it has no counterpart for a value of the kind "${code}"`);
  };
  return {
    options: (side) => ({
      fallback: { default: side === "input" ? refuse : pass, predicate: pass },
    }),
    // ArkType 2 has its defaults only in the JSON Schema of its own method.
    betterInput: (standard) =>
      hasDefaults(type.json) && !hasDefaults(standard)
        ? type.toJsonSchema({ fallback: { default: pass } })
        : undefined,
    tree: (): Tree<ArkNode> => ({ root: type.internal, outline }),
    transforms: () => hasMorphs(type),
    strippingIn: (root) => deletingIn(root, type.json),
    emptyDefault: "section.default(() => ({}))",
    unrefined({ input, changesType }) {
      try {
        return { value: piecewise(type, input, !changesType) };
      } catch {
        return undefined;
      }
    },
  };
}
