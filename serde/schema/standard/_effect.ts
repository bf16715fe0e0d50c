// What the import needs to know about Effect Schema, beyond Standard JSON Schema.
import { invalid } from "../../../core/_definition.ts";
import { type Dict, get } from "../../../core/_objects.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { follow } from "../_keywords.ts";
import type { Outline, Tree } from "./_annotate.ts";
import type { Refused, Vendor } from "./_describe.ts";

/** `annotate()` adds to a schema's last check, if it has one. A check may be a group of checks. */
interface Annotated {
  annotations?: Dict;
  checks?: Annotated[];
}

/** A node of a schema's `ast`. */
export interface Ast extends Annotated {
  _tag: string;
  /** Has the annotations of the key that holds this node. */
  context?: Annotated;
  encodingChecks?: Annotated[];
  typeParameters?: Ast[];
  literal?: unknown;
  /** The steps from a value to its input. */
  encoding?: { to: Ast; transformation: { encode: { _tag?: string } } }[];
  propertySignatures?: { name: string; type: Ast }[];
  indexSignatures?: { parameter: Ast; type: Ast }[];
  elements?: Ast[];
  rest?: Ast[];
  types?: Ast[];
  thunk?(): Ast;
}

export interface EffectSchema {
  ast: Ast;
  rebuild(ast: unknown): { make(input: unknown, options: { disableChecks: boolean }): unknown };
}

/**
 * Stops the walk of a `suspend` that builds a new schema at each level. No real schema is this
 * large.
 */
const MAX_NODES = 10_000;

function childrenOf(node: Ast): Ast[] {
  if (node.encoding) return [node.encoding.at(-1)!.to];
  const { propertySignatures = [], indexSignatures = [], elements, rest, types } = node;
  return [
    propertySignatures.map(({ type }) => type),
    indexSignatures.flatMap(({ parameter, type }) => [parameter, type]),
    elements,
    rest,
    types,
    node.thunk?.(),
  ].flatMap((nodes) => nodes ?? []);
}

/**
 * Whether the node's only transformation changes nothing when encoding, as is true of a default.
 */
function onlyFillsIn({ encoding }: Ast): boolean {
  return encoding?.length === 1 && encoding[0].transformation.encode._tag === "Passthrough";
}

/**
 * Whether decoding would return `value` unchanged: no default is filled in, and no transform
 * applies. For a union, that must hold for every member.
 */
function leavesAlone(node: Ast, value: unknown): boolean {
  if (node.encoding && (value === undefined || !onlyFillsIn(node))) return false;
  const { propertySignatures = [], indexSignatures = [], elements = [], rest = [] } = node;
  const alternatives = node.types ?? (node.thunk && value !== undefined ? [node.thunk()] : []);
  if (!alternatives.every((member) => leavesAlone(member, value))) return false;
  if (typeof value !== "object" || !value) return true;
  const parts = [...elements, ...rest, ...indexSignatures.map(({ type }) => type)];
  return propertySignatures.every(({ name, type }) =>
    leavesAlone(type, get(value as Dict, name))
  ) &&
    indexSignatures.every(({ parameter }) => !parameter.encoding) &&
    parts.every((part) => Object.values(value).every((child) => leavesAlone(part, child)));
}

/**
 * Returns a decoder that ignores refinements. Only a schema's `make` method takes `disableChecks`,
 * but `make` strips defaults and transforms from the AST. So it is given an opaque node whose
 * parser is that of the real AST.
 */
function uncheckedDecoder(schema: EffectSchema): (input: unknown) => unknown {
  const hiding = {
    _tag: "Unknown",
    getParser: (compile: (ast: Ast) => unknown) => compile(schema.ast),
  };
  let maker: ReturnType<EffectSchema["rebuild"]> | undefined;
  return (input) =>
    (maker ??= schema.rebuild(hiding)).make(snapshot(input), { disableChecks: true });
}

/**
 * Whether a failed check belongs to a conversion between types. Such a check cannot be ignored:
 * without it, `FiniteFromString` would give `NaN` for "a".
 */
function guardsConversion({ input, issues }: Refused, value: unknown): boolean {
  return issues.some(({ path }) => {
    const [before, after] = [input, value].map((root) => follow(root, path.map(String)));
    return before !== undefined && typeof before !== typeof after;
  });
}

/** The annotations that Effect has for its own use. */
const OWN_ANNOTATIONS =
  /^(~|to[A-Z]|message|arbitrary)|^(expected|identifier|representation|meta|brands|parseOptions|generation)$/;

function annotationsIn({ annotations = {}, checks = [] }: Annotated): Dict[] {
  const entries = Object.entries(annotations).filter(([name]) => !OWN_ANNOTATIONS.test(name));
  return [...checks.toReversed().flatMap(annotationsIn), Object.fromEntries(entries)];
}

function outline(node: Ast): Outline<Ast> {
  const { encoding, propertySignatures = [], indexSignatures = [], elements = [], rest = [] } =
    node;
  const metadata = [node.context ?? {}, node, ...node.encodingChecks ?? []].flatMap(annotationsIn);
  if (encoding) {
    const [input, ...between] = encoding.map(({ to }) => to).reverse();
    const result = { ...node, encoding: undefined };
    // A default leaves the keys as they are, and a class or an `Option` holds what its input has.
    const isAsInput = onlyFillsIn(node) || node._tag === "Declaration" && !between.length;
    return isAsInput
      ? { metadata, wrapped: [input], members: [result] }
      : { metadata, wrapped: [input], later: [...between, result] };
  }
  const members = node.types ?? node.typeParameters;
  const present = node.types?.filter(({ _tag }) => _tag !== "Null" && _tag !== "Undefined");
  const isList = !elements.length && rest.length === 1;
  return {
    metadata,
    wrapped: node.thunk ? [node.thunk()] : present?.length === 1 ? present : [],
    members,
    properties: propertySignatures.map(({ name, type }) => [String(name), type]),
    items: isList ? rest : [],
    entries: indexSignatures.map(({ type }) => type),
    others: [...indexSignatures.map((x) => x.parameter), ...isList ? [] : [...elements, ...rest]],
    ...node._tag === "Literal" && { literal: node.literal },
  };
}

export function effect(schema: EffectSchema, canParse: boolean): Vendor {
  const root = schema.ast;
  const decodeUnchecked = uncheckedDecoder(schema);
  const nodes = new Set([root]);
  for (const node of nodes) {
    if (nodes.size < MAX_NODES) { for (const child of childrenOf(node)) nodes.add(child); }
  }
  const transforms = [...nodes].some(({ encoding }) => encoding);
  if (transforms && !canParse) {
    invalid("this Effect schema transforms its input; pass it through toStandardSchemaV1() too");
  }
  // For dates, class instances and bigints, Effect's JSON Schema describes a form that its parser
  // refuses.
  const isUnwritten = ({ _tag, encoding }: Ast): boolean =>
    !encoding && (_tag === "Declaration" || _tag === "BigInt");
  if ([...nodes].some(isUnwritten)) {
    invalid("this Effect schema takes what no file can hold; pass it through toCodecJson() first");
  }
  return {
    transforms: () => transforms,
    tree: (): Tree<Ast> => ({ root, outline }),
    strips: (input) => input.additionalProperties === true && !!input.properties,
    leavesAlone: (value) => leavesAlone(root, value),
    unrefined(refused) {
      try {
        const value = decodeUnchecked(refused.input);
        return guardsConversion(refused, value) ? undefined : { value };
      } catch {
        return undefined;
      }
    },
    emptyDefault: "withDecodingDefaultKey(Effect.succeed({}))",
    hidesDefaults: transforms,
    isTwoWay: true,
  };
}
