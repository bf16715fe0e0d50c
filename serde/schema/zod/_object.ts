import { absent } from "../../../core/_maybe.ts";
import type { Field, Impl } from "../../../core/_impl.ts";
import { struct } from "../../../derive/_struct.ts";
import { missingSection } from "../_types.ts";
import { asKey, type Probe, whenMissing } from "./_missing.ts";
import {
  accepted,
  chainOf,
  computes,
  defOf,
  descriptionOf,
  type Importer,
  type Zod,
} from "./_schema.ts";

export function fieldOf(key: string, schema: Zod, probe: Probe, importer: Importer): Field {
  const type = importer.typeOf(schema, key);
  const missing = whenMissing(type, schema, probe, importer);
  const field = { key, name: key, description: descriptionOf(schema) };
  if (missing === "required") {
    const isSection = defOf(chainOf(schema).at(-1)!).type === "object" && accepted(schema, {});
    const hint = isSection ? { missing: missingSection("prefault({})") } : {};
    return { ...field, type, required: true, ...hint };
  }
  if (missing === "absent") return { ...field, type: absent(type), lenient: true };
  const generate = missing.kind === "field" ? missing.options.generate : undefined;
  // A transform may give `undefined` for a key that is there, which is then not its default.
  return { ...field, type: missing, generate, lenient: !generate && !computes(schema) };
}

export function objectOf(schema: Zod, importer: Importer): Impl {
  const { shape, catchall } = defOf(schema);
  const fields = Object.entries(shape)
    .map(([key, child]) => fieldOf(key, child, asKey(schema, child), importer));
  if (!catchall) return struct(fields, "ignore");
  const { type, checks } = defOf(catchall);
  if (type === "never") return struct(fields);
  const takesAll = (type === "unknown" || type === "any") && !checks?.length;
  return takesAll ? struct(fields, "keep") : struct(fields, undefined, importer.typeOf(catchall));
}
