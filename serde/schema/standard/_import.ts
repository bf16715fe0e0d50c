// From a Standard JSON Schema to a type. Its JSON Schema says how a text is read and written, and
// its library makes the value.
import type { Impl } from "../../../core/_impl.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt } from "../../../core/_trial.ts";
import { read, write } from "../../../core/_walk.ts";
import { issuesFrom } from "../../../derive/_attributes.ts";
import { importSchema } from "../_import.ts";
import type { Schema } from "../_refs.ts";
import type { StandardJsonSchema } from "../_standard.ts";
import { type Outcome, refuseAsync, threw } from "../library/_outcome.ts";
import { aside, asItIs, refined, withLastWord } from "../library/_refined.ts";
import { type Ark, arkType } from "./_arktype.ts";
import { describe } from "./_describe.ts";
import { effect } from "./_effect.ts";
import { revealDefaults } from "./_hidden_defaults.ts";
import { parsed, type Parts } from "./_parsed.ts";
import { sourcesIn } from "./_sources.ts";
import { valibot } from "./_valibot.ts";
import { FALLS_BACK, type Vendor } from "./_vendor.ts";

function vendorOf(schema: StandardJsonSchema<unknown>): Vendor {
  const { vendor, validate } = schema["~standard"];
  if (vendor === "valibot") return valibot();
  if (vendor === "arktype" && "json" in schema) return arkType(schema as unknown as Ark);
  return vendor === "effect" && "ast" in schema ? effect(schema as never, !!validate) : {};
}

/** `type`, which also takes any other data as it looks. */
function orAnything(type: Impl): Impl {
  return refined(type, {
    encodeOrOmit: undefined,
    encode(value, context) {
      const { result, issues } = attempt(write, type, value, context);
      return issues.length ? write(plain(), value, context) : result;
    },
    decode: withLastWord(type.decode, (looks) => ({ value: looks })),
  });
}

/** The library fills in defaults where no type of ours sees them, as inside a union. */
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

  /** The library's own answer. It has none if it is asynchronous, or only describes itself. */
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
    const value = read(shape, input, aside());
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
  const lastWord: Parts["lastWord"] = (data, context) => {
    if (!transforms) return;
    lenient ??= importSchema(input, { generator, strips, wrap: orAnything, isSparse: true });
    const { result, issues } = attempt(read, lenient, data, context);
    const outcome = issues.length ? undefined : ask(result);
    return outcome && !outcome.issues ? { input: result, value: outcome.value } : undefined;
  };

  const sources = transforms ? sourcesIn(shape, !!vendor.isTwoWay) : undefined;
  const parse = validate ? (input: unknown) => ask(input)! : unchecked;
  return parsed({ shape, given, lastWord, parse, unchecked, sources });
}
