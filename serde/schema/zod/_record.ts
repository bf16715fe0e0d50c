import { record } from "../../../collections/record.ts";
import { fail, opens } from "../../../core/_context.ts";
import type { Conversion, Impl, Reading, Writing } from "../../../core/_impl.ts";
import { type Dict, isPlain, put } from "../../../core/_objects.ts";
import { inheritOrigin } from "../../../core/_origins.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { at, leavesOut, read, write } from "../../../core/_walk.ts";
import { struct } from "../../../derive/_struct.ts";
import { inside, keepingInputs, type Location } from "../library/_containers.ts";
import { looksSame } from "../library/_content.ts";
import { ALTERED, type Outcome } from "../library/_outcome.ts";
import { aside, refined } from "../library/_refined.ts";
import { converts } from "./_checks.ts";
import { asWritten, freeForm } from "./_free_form.ts";
import { alone } from "./_missing.ts";
import { fieldOf } from "./_object.ts";
import { accepted, checksOf, defOf, type Importer, isBefore, parse, type Zod } from "./_schema.ts";

export function recordOf(schema: Zod, importer: Importer): Impl {
  const { keyType, valueType, partial, mode } = defOf(schema);
  const isLoose = mode === "loose";
  const renames = converts(keyType);
  const { values } = keyType._zod;
  if (values && !partial && !renames) {
    const fields = [...values].filter((key) => typeof key === "string" || typeof key === "number")
      .map((key) => fieldOf(String(key), valueType, alone(valueType), importer));
    return struct(fields, isLoose ? "keep" : undefined);
  }
  const takesAll = defOf(keyType).type === "string" && !checksOf(keyType).length;
  const isText = defOf(keyType).type !== "number";
  return takesAll || isText && !importer.validate && !isLoose && !renames
    ? record(importer.typeOf(valueType)) as Impl
    : keyed(schema, importer, importer.validate || defOf(keyType).type === "pipe");
}

/** A record whose keys zod has to see. One that it refuses stays as it is, unless `isStrict`. */
function keyed(schema: Zod, importer: Importer, isStrict: boolean): Impl {
  const { keyType, valueType, mode } = defOf(schema);
  const isLoose = mode === "loose";
  const entry = isLoose ? freeForm(importer.typeOf(valueType)) : importer.typeOf(valueType);
  const inner = record(isLoose ? plain() : entry) as Impl;
  const memory = importer.memoryOf(schema, "kind");

  /** The key that `name` is read as, and the type of its value. */
  function keyFor(name: string): Outcome & { type: Impl } {
    // Since 4.3, zod tries the key "1" as a number too.
    const mayBeNumber = /^-?\d+(\.\d+)?$/.test(name) && !isBefore(schema, 3, 0);
    const outcome = accepted(keyType, name) ??
      (mayBeNumber ? accepted(keyType, Number(name)) : undefined);
    if (outcome) return { value: String(outcome.value), type: entry };
    if (isLoose) return { value: name, type: plain() };
    return { ...isStrict ? parse(keyType, name) : { value: name }, type: entry };
  }

  /** The name that was read as `key`. `at` is the location of the record's entries. */
  const nameInText = (key: string, at: Location): string =>
    memory.recall(key, { ...at, path: [...at.path, key] })?.input as string ?? key;
  const writtenName = (key: string, at: Location): string =>
    keyFor(key).value === key ? key : nameInText(key, at);

  function decode(data: unknown, context: Reading): unknown {
    if (!opens(context, isPlain(data), "an object", data)) return;
    const entries: [string, unknown][] = [];
    for (const [name, child] of Object.entries(data as Dict)) {
      const problems = context.issues.length;
      const { value: key, type, issues } = keyFor(name);
      const result = issues
        ? fail(context, issues[0].message, name)
        : at(name, read, type, child, context);
      if (leavesOut(name, problems, context) || issues) continue;
      if (key !== name) {
        memory.note(key, name, { ...context, path: [...context.path, key as string] });
      }
      entries.push([key as string, result]);
    }
    return Object.fromEntries(entries);
  }

  function encode(value: unknown, context: Writing): unknown {
    if (!opens(context, isPlain(value), "an object", value)) return;
    const data = {};
    for (const [key, child] of Object.entries(value as Dict)) {
      const name = writtenName(key, context);
      const { value: back, type, issues } = keyFor(name);
      if (back === key) put(data, name, at(name, write, type, child, context));
      else fail(context, issues?.[0].message ?? ALTERED, key);
    }
    return data;
  }

  const withKeys = (rename: typeof writtenName) => (value: unknown): Dict => {
    const at = inside(value, aside());
    const entries = Object.entries(value as Dict).map(([key, child]) => [rename(key, at), child]);
    const renamed = Object.fromEntries(entries);
    inheritOrigin(value, renamed);
    return renamed;
  };

  const methods = keepingInputs({ encode, decode });
  const conversion: Conversion = isLoose
    ? asWritten(methods.encode)
    : { copy: snapshot, source: withKeys(writtenName), asRead: withKeys(nameInText) };
  return refined(inner, {
    ...methods,
    conversion,
    equals: isLoose ? looksSame : inner.equals,
    toInner: (value, context) => methods.encode(value, context) && conversion.source(value),
    fromInner: (value, context) => methods.decode(write(inner, value, context), context),
  });
}
