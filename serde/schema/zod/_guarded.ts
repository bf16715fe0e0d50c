// Imports the zod schemas that see the raw data before a type does: `catch` and `preprocess`.
// Intersections use these helpers too.
import { adopt, fail, report } from "../../../core/_context.ts";
import { equal } from "../../../core/_equal.ts";
import type { Impl, Reading, Writing } from "../../../core/_impl.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt, fits } from "../../../core/_trial.ts";
import { read, write } from "../../../core/_walk.ts";
import { bare, barePresent } from "../../../core/_wrappers.ts";
import { partialOf, withOptionsOfWrappers } from "../../../derive/_partial.ts";
import { secret } from "../../../derive/_secrets.ts";
import { struct } from "../../../derive/_struct.ts";
import { containsSecret } from "../_marks.ts";
import { keepingInputs } from "../library/_containers.ts";
import { identityOf, looksSame } from "../library/_content.ts";
import type { Memory } from "../library/_memory.ts";
import {
  ALTERED,
  asItIs,
  readBack,
  refined,
  scratchContext,
  untyped,
  withFallback,
} from "../library/_refined.ts";
import { accepted, defOf, type Importer, parse, variantOf, type Zod } from "./_schema.ts";

type Decode = Impl["decode"];

/**
 * A type that reads with `decode`. It writes a value as `shape` if the result reads back equal, and
 * otherwise as the input that `memory` has for it. `layer` returns the type of a section's
 * overrides.
 */
export function guarded(
  shape: Impl,
  decode: Decode,
  memory: Memory,
  layer = (): Impl => partialOf(shape),
): Impl {
  function readsAs(data: unknown, value: unknown, context: Writing): boolean {
    const back = readBack(type, data, context);
    return !back.issues.length && (looksSame(back.result, value) ||
      looksSame(back.result, readBack(shape, data, context).result));
  }

  function encode(value: unknown, context: Writing): unknown {
    const asText = { ...context, dates: false, bigints: false };
    const short = attempt(write, shape, value, asText);
    if (context.mask) return short.issues.length ? context.mask : short.result;
    if (!short.issues.length) {
      if (readsAs(short.result, value, context)) return short.result;
      const full = attempt(write, shape, value, { ...asText, keepDefaults: true });
      if (!full.issues.length && readsAs(full.result, value, context)) return full.result;
    }
    const known = memory.recall(value, context, shape);
    // For `z.string().catch("a")`, the input `5` would read back from YAML as "5" and not trigger
    // the fallback. An empty list triggers it in every format.
    const needsNoScalar = barePresent(shape).kind === "string" && typeof known?.input !== "string";
    if (known && needsNoScalar && readsAs([], value, context)) return [];
    if (known) return write(plain(), known.input, context);
    return short.issues.length ? adopt(context, short.issues) : fail(context, ALTERED);
  }

  /**
   * The type of a layer's entry. If `layer()` refuses the data, the entry is the schema's whole
   * result for it, such as a fallback.
   */
  function overrides(): Impl {
    const partial = layer();
    return refined(partial, {
      conversion: asItIs(),
      wrapParent: keepingInputs,
      encode: (held, context) =>
        fits(partial, held) || !memory.recall(held, context)
          ? write(partial, held, context)
          : encode(held, context),
      encodeOrOmit: undefined,
      decode: withFallback(partial.decode, (raw, { action, path, container }) => {
        const { result, issues } = attempt(read, type, raw, {
          ...scratchContext(),
          action,
          path,
          container,
        });
        return issues.length ? undefined : { value: result };
      }),
    });
  }

  const type: Impl = refined(shape, {
    conversion: { copy: snapshot, source: (value) => fits(shape, value) ? value : undefined },
    layering: {
      overrides,
      complete: (merged, context) => decode(write(overrides(), merged, context), context),
    },
    wrapParent: keepingInputs,
    toInner: (value, context) => (encode(value, context), value),
    fromInner: (value, context) => decode(write(shape, value, context), context),
    equals: (a, b) => identityOf(a) === identityOf(b) || fits(shape, b) && equal(shape, a, b),
    encodeOrOmit: undefined,
    encode,
    decode,
  });
  return type;
}

/**
 * Reads with `typed`. Data that it refuses is parsed by `schema`, and `memory` records that input.
 */
export function orByZod(typed: Decode, schema: Zod, memory: Memory): Decode {
  return withFallback(typed, (raw, context) => {
    const outcome = accepted(schema, snapshot(raw));
    if (!outcome) return;
    const value = snapshot(outcome.value);
    memory.note(value, raw, context);
    return { value };
  });
}

export function catchOf(schema: Zod, importer: Importer): Impl {
  const { innerType } = defOf(schema);
  const memory = importer.memoryOf(schema, "kind");
  const strict = importer.strict.typeOf(innerType);
  const decode = orByZod(strict.decode, variantOf(schema), memory);
  return guarded(importer.typeOf(innerType), decode, memory);
}

/**
 * Imports `z.preprocess()`. Its callback gets the data read without a type, and `out` reads the
 * result.
 */
export function preprocessed(schema: Zod, out: Impl, importer: Importer): Impl {
  const memory = importer.memoryOf(schema, "kind");
  const step = defOf(schema).in;

  function decode(data: unknown, context: Reading): unknown {
    const raw = untyped(data, context);
    if (raw.issues.length) return out.decode(data, context);
    const { value: prepared, issues } = parse(step, snapshot(raw.result));
    if (issues) return report(context, issues);
    if (looksSame(prepared, raw.result)) return out.decode(data, context);
    // `onIssue` cannot skip entries here, since the callback's result does not match the entries of
    // the text.
    const value = read(out, prepared, { ...context, nodes: undefined, recovered: undefined });
    memory.note(value, raw.result, context);
    return value;
  }

  // The callback may use keys that `out` does not declare, so a layer keeps those. Such a key may be
  // the old name of a secret.
  return guarded(out, decode, memory, () => {
    const partial = bare(partialOf(out));
    if (partial.kind !== "struct") return withOptionsOfWrappers(out, partial);
    const rest = containsSecret(out) ? secret(plain()) : undefined;
    return withOptionsOfWrappers(out, struct(partial.fields, rest ? undefined : "keep", rest));
  });
}
