// A schema's checks, which refuse a value or, like `trim()`, change it.
import type { Impl } from "../../../core/_impl.ts";
import { converted } from "../library/_converted.ts";
import { type Parse, refuseAsync } from "../library/_outcome.ts";
import { verified } from "../library/_verified.ts";
import {
  checksOf,
  computes,
  contains,
  defOf,
  type Importer,
  onlyChecks,
  parse,
  run,
  type Zod,
} from "./_schema.ts";

/** Whether `check` is there to change a value. That for a URL trims and normalises it. */
export function alters(check: Zod): boolean {
  return defOf(check).check === "overwrite" || defOf(check).format === "url";
}

/** `superRefine()` and `check()` are handed zod's own state, and may change the value in it. */
function mayAlter(check: Zod): boolean {
  return alters(check) || defOf(check).check === "custom" && !defOf(check).fn;
}

/** Whether what `schema` gives may be other than what it took, beyond defaults and dropped keys. */
export function converts(schema: Zod): boolean {
  return contains(schema, (inner) => {
    const { type, coerce } = defOf(inner);
    return computes(inner) || type === "success" || !!coerce || checksOf(inner).some(alters);
  });
}

export function isAsync(callback: unknown): boolean {
  return Object(callback)[Symbol.toStringTag] === "AsyncFunction";
}

/** Puts a value through the checks of `schema` alone. */
export function checking(schema: Zod): Parse {
  const checker = onlyChecks(schema, defOf(schema).checks ?? []);
  return (input) => parse(checker, input);
}

/** As `checking`, but it refuses nothing. */
function altering(schema: Zod): Parse {
  const checker = onlyChecks(schema, defOf(schema).checks?.filter(mayAlter) ?? []);
  return (input) => {
    try {
      return { value: run(checker, input).value };
    } catch {
      return { value: input };
    }
  };
}

/** `type`, under the checks of `schema`. */
export function withChecks(type: Impl, schema: Zod, importer: Importer): Impl {
  const checks = checksOf(schema);
  const { validate } = importer;
  if (!checks.some((check) => validate || mayAlter(check))) return type;
  if (validate && checks.some((check) => isAsync(defOf(check).fn))) refuseAsync(importer.place());
  const forward = validate ? checking(schema) : altering(schema);
  return checks.some(alters)
    ? converted(type, { forward, keepsType: true, memory: importer.memoryOf(schema, "checks") })
    : verified(type, forward);
}
