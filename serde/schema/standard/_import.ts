// Builds a type from a Standard JSON Schema. The JSON Schema says how text is read and written, and
// the schema's own library makes the value.
import type { Impl } from "../../../core/_impl.ts";
import { type Dict, get, isPlain, put } from "../../../core/_objects.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt, fits } from "../../../core/_trial.ts";
import { read, write } from "../../../core/_walk.ts";
import { issuesFrom } from "../../../derive/_attributes.ts";
import { importSchema } from "../_import.ts";
import { follow, type Schema } from "../_keywords.ts";
import type { StandardJsonSchema } from "../_standard.ts";
import { isChanging, looksSame } from "../library/_content.ts";
import {
  asItIs,
  type Outcome,
  type Parse,
  refined,
  refuseAsync,
  scratchContext,
  threw,
  withFallback,
} from "../library/_refined.ts";
import { annotate } from "./_annotate.ts";
import { type Ark, arkType } from "./_arktype.ts";
import { describe, FALLS_BACK, type Vendor } from "./_describe.ts";
import { effect } from "./_effect.ts";
import { parsed, type Parts, sourcesIn } from "./_parsed.ts";
import { valibot } from "./_valibot.ts";

function vendorOf(schema: StandardJsonSchema<unknown>): Vendor {
  const { vendor, validate } = schema["~standard"];
  if (vendor === "valibot") return valibot(schema["~standard"]);
  if (vendor === "arktype" && "json" in schema) return arkType(schema as unknown as Ark);
  return vendor === "effect" && "ast" in schema ? effect(schema as never, !!validate) : {};
}

/** `type`, which also accepts any other data, and reads that without a type. */
function orAnything(type: Impl): Impl {
  return refined(type, {
    encodeOrOmit: undefined,
    encode(value, context) {
      const { result, issues } = attempt(write, type, value, context);
      return issues.length ? write(plain(), value, context) : result;
    },
    decode: withFallback(type.decode, (raw) => ({ value: raw })),
  });
}

/**
 * Whether `type` treats objects or lists as plain data, though the library may fill defaults into
 * them.
 */
function isUnmodelled(type: Impl): boolean {
  return type.kind === "choice" &&
    (type.kinds?.some((kind) => kind === "object" || kind === "array") ?? true);
}

function wrap(type: Impl, schemas: Schema[]): Impl {
  if (schemas.some((schema) => schema[FALLS_BACK])) return orAnything(type);
  if (!isUnmodelled(type)) return type;
  return refined(type, { conversion: asItIs() });
}

export function importStandard(schema: StandardJsonSchema<unknown>, validate: boolean): Impl {
  const standard = schema["~standard"];
  const vendor = vendorOf(schema);
  const { input, transforms, changesType, generator, strips } = describe(standard, vendor);
  const { emptyDefault } = vendor;
  if (vendor.tree) annotate(input, vendor.tree());

  /** Runs the library's `validate`. Returns `undefined` if it is asynchronous, or there is none. */
  function ask(input: unknown, isChecked = validate): Outcome | undefined {
    let answer;
    try {
      answer = standard.validate?.(snapshot(input));
    } catch (error) {
      return threw(error);
    }
    const { value, issues, then } = Object(answer);
    if (then) {
      Promise.resolve(answer).catch(() => {});
      return validate || transforms ? refuseAsync() : undefined;
    }
    const isRefused = issues && (isChecked || !vendor.hasValue?.(Object(answer)));
    return isRefused ? { issues: issuesFrom(issues) } : answer ? { value } : undefined;
  }

  function unchecked(input: unknown): Outcome {
    const outcome = ask(input, false);
    if (outcome && !outcome.issues) return outcome;
    const value = read(shape, input, scratchContext());
    if (!outcome || !transforms || vendor.leavesAlone?.(value)) return { value };
    const refused = { input, filled: value, issues: outcome.issues!, changesType };
    return vendor.unrefined?.(refused) ?? outcome;
  }

  const given = importSchema(input, { generator, strips, wrap, emptyDefault, isSparse: true });
  if (vendor.hidesDefaults) revealDefaults(input, given.default(), (x) => ask(x) ?? {});
  const shape = importSchema(input, {
    generator,
    strips: (schema) => strips(schema) || !!vendor.strips?.(schema),
    wrap,
    emptyDefault,
  });

  let lenient: Impl | undefined;
  const fallback: Parts["fallback"] = (data, context) => {
    if (!transforms) return;
    lenient ??= importSchema(input, { generator, strips, wrap: orAnything, isSparse: true });
    const { result, issues } = attempt(read, lenient, data, context);
    const outcome = issues.length ? undefined : ask(result);
    return outcome && !outcome.issues ? { input: result, value: outcome.value } : undefined;
  };

  const sources = transforms ? sourcesIn(shape, !!vendor.isTwoWay) : undefined;
  const parse = validate ? (input: unknown) => ask(input)! : unchecked;
  return parsed({ shape, given, fallback, parse, unchecked, sources });
}

/**
 * Finds the defaults that the JSON Schema `root` lacks, and adds them to it. They are what `parse`
 * fills into `smallest`, an input with only the required keys. A key whose default is not found
 * this way is always written.
 */
function revealDefaults(root: Schema, smallest: unknown, parse: Parse): void {
  function reveal({ properties = {} }: Schema, holder: Dict, path: string[]): void {
    for (const [key, schema] of Object.entries(properties)) {
      if (!isPlain(schema)) continue;
      const parsed = (): unknown => follow(parse(smallest).value, [...path, key]);
      const given = get(holder, key);
      const initial = given === undefined ? parsed() : undefined;
      if (initial !== undefined && fits(plain(), initial) && !isChanging(parsed)) {
        // The value may be a transform's result. It is the default only if it parses to itself.
        put(holder, key, initial);
        if (looksSame(parsed(), initial)) schema.default = initial;
      }
      const section = given ?? {};
      put(holder, key, section);
      if (isPlain(section)) reveal(schema, section, [...path, key]);
      if (given === undefined) delete holder[key];
    }
  }
  if (isPlain(smallest)) reveal(root, smallest, []);
}
