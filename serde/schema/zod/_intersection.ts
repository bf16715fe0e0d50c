// Imports `z.intersection()`: both sides read the data, and their results are merged.
import { lazy, NotDefinedYet } from "../../../alloc/lazy.ts";
import { fail, isSoundSince } from "../../../core/_context.ts";
import type { Field, Impl, Reading, Struct } from "../../../core/_impl.ts";
import { absent } from "../../../core/_maybe.ts";
import { type Dict, get, isPlain, keysOf, put } from "../../../core/_objects.ts";
import { inheritOrigin } from "../../../core/_origins.ts";
import { inheritInputs } from "../../../core/_provenance.ts";
import { leavesOut } from "../../../core/_walk.ts";
import { bare, writtenStruct } from "../../../core/_wrappers.ts";
import { unionOf } from "../../../core/union.ts";
import { optionOf } from "../../../derive/_paths.ts";
import { isSecret } from "../../../derive/_secrets.ts";
import { refuseKey, struct } from "../../../derive/_struct.ts";
import { containsSecret, marked } from "../_marks.ts";
import { looksSame } from "../library/_content.ts";
import { freeForm } from "./_collections.ts";
import { guarded, orByZod } from "./_guarded.ts";
import { defOf, type Importer, isBefore, variantOf, type Zod } from "./_schema.ts";

function alternativesIn(type: Impl): readonly Impl[] | undefined {
  const shape = bare(type);
  if (shape.kind === "enum") return [...new Set([...shape.variants.values()].map((x) => x.struct))];
  return shape.kind === "union" ? shape.members : undefined;
}

/** `kept`, which is used in place of both itself and `dropped`, and so hides the secrets of both. */
function standingFor(kept: Impl, dropped: Impl): Impl {
  if (kept.kind === "absent") return absent(standingFor(kept.inner, dropped));
  const env = optionOf(kept, "env") ?? optionOf(dropped, "env");
  return marked(kept, { env, secret: containsSecret(dropped) });
}

/** The type that writes what both `a` and `b` read. */
function shapeOfBoth(a: Impl, b: Impl): Impl {
  const [left, right] = [a, b].map(writtenStruct);
  if (left && right) {
    // The `rest` of one side also applies to the fields of the other.
    const secret = [a, b].some(isSecret) || [left.rest, right.rest].some(containsSecret);
    const env = optionOf(a, "env") ?? optionOf(b, "env");
    return marked(structOfBoth(left, right), { env, secret });
  }
  if (bare(a).kind === "plain") return standingFor(b, a);
  const each = alternativesIn(a)?.map((member) => shapeOfBoth(member, b)) ??
    alternativesIn(b)?.map((member) => shapeOfBoth(a, member));
  if (each?.length) return unionOf(each);
  const other = bare(left ? b : a);
  const fields = (left ?? right)?.fields;
  return fields && other.kind === "record"
    ? standingFor(struct(fields, undefined, other.entry), other)
    : standingFor(a, b);
}

function structOfBoth(left: Struct, right: Struct): Impl {
  const fields = new Map(left.fields.map((field) => [field.key, field]));
  for (const field of right.fields) {
    const existing = fields.get(field.key);
    fields.set(field.key, existing ? fieldOfBoth(existing, field) : field);
  }
  const rest = left.rest ?? right.rest;
  return struct(
    [...fields.values()],
    rest ? undefined : left.unknownKeys ?? right.unknownKeys,
    rest,
  );
}

function fieldOfBoth(a: Field, b: Field): Field {
  const [first, second] = b.required || a.type.kind === "absent" ? [b, a] : [a, b];
  const present = ({ type }: Field): Impl => type.kind === "absent" ? type.inner : type;
  const areSections = writtenStruct(present(a)) && writtenStruct(present(b));
  const field = {
    ...first,
    meta: first.meta || second.meta ? { ...second.meta, ...first.meta } : undefined,
  };
  if (!areSections) return { ...field, type: standingFor(first.type, second.type) };
  const type = shapeOfBoth(present(first), present(second));
  if (first.type.kind === "absent") return { ...field, type: absent(type) };
  return { ...field, type, always: true };
}

/** Joins what the two sides have read, as zod does. */
function joined(a: unknown, b: unknown, context: Reading): unknown {
  if (a === undefined || b === undefined || looksSame(a, b)) return a === undefined ? b : a;
  const areLists = Array.isArray(a) && Array.isArray(b) && a.length === b.length;
  if (!areLists && !(isPlain(a) && isPlain(b))) {
    return fail(context, "the two sides of the intersection read this differently");
  }
  const value = areLists ? [] : {};
  for (const key of new Set([...keysOf(a as Dict), ...keysOf(b as Dict)])) {
    context.path.push(areLists ? +key : key);
    put(value, key, joined(get(a as Dict, key), get(b as Dict, key), context));
    context.path.pop();
  }
  inheritInputs(b, value);
  inheritOrigin(a, value);
  return value;
}

export function intersectionOf(schema: Zod, importer: Importer): Impl {
  const sides = [defOf(schema).left, defOf(schema).right].map((side) => importer.typeOf(side));
  const shape = shapeOfSides(sides);

  /**
   * Reads one side without the keys of the other, which are unknown only if neither side declares
   * them.
   */
  function readSide(side: Impl, data: unknown, context: Reading): unknown {
    // For a union, `data` is still the format's unopened node, which `freeForm` opens for this
    // side.
    if (bare(shape).kind === "union") return freeForm(side).decode(data, context);
    const own = writtenStruct(side);
    if (!own || own.rest || !isPlain(data)) return side.decode(data, context);
    // Before zod 4.3.2, a strict object refuses the keys of the other side too.
    const standsAlone = importer.validate && !own.unknownKeys && isBefore(schema, 3, 2);
    if (standsAlone) return side.decode(data, context);
    const known = {};
    for (const { key } of own.fields) put(known, key, get(data, key));
    return side.decode(known, context);
  }

  function refuseUnknown(data: unknown, context: Reading): void {
    const both = writtenStruct(shape);
    if (!both || both.rest || !isPlain(data)) return;
    if ((context.unknownKeys ?? both.unknownKeys) === "ignore") return;
    for (const key of both.extras(data)) {
      const problems = context.issues.length;
      refuseKey(context, key, both.fields.map((field) => field.key));
      leavesOut(key, problems, context);
    }
  }

  function decode(data: unknown, context: Reading): unknown {
    const problems = context.issues.length;
    const [a, b] = sides.map((side) => readSide(side, data, context));
    refuseUnknown(data, context);
    return isSoundSince(problems, context) ? joined(a, b, context) : undefined;
  }

  const memory = importer.memoryOf(schema, "kind");
  return guarded(shape, orByZod(decode, variantOf(schema), memory), memory);
}

/** As `shapeOfBoth`, but deferred if a side is a recursive type that is not finished yet. */
function shapeOfSides([a, b]: Impl[]): Impl {
  try {
    return shapeOfBoth(a, b);
  } catch (error) {
    if (!(error instanceof NotDefinedYet)) throw error;
    return lazy(() => shapeOfBoth(a, b)) as Impl;
  }
}
