import { begin, type Context } from "../core/_context.ts";
import { asImpl } from "../core/_definition.ts";
import type { Behaviour, Impl, Writing } from "../core/_impl.ts";
import { writeOrOmit } from "../core/_walk.ts";
import type { Type } from "../core/type.ts";
import { convertsAs, formOf, isMaybe } from "./compile/_forms.ts";
import { type Test, testers } from "./compile/_is_defaulted.ts";
import { readers } from "./compile/_read.ts";
import { writers, writtenFormOf } from "./compile/_write.ts";

/**
 * Returns a type that behaves exactly as `type` does, but tests, writes and reads through
 * generated code. Where code generation is forbidden, as under a strict Content-Security-Policy,
 * it returns `type`. Call it once, on the outermost type.
 *
 * @example The same results, sooner
 * ```ts
 * import assert from "node:assert/strict";
 * import { compile, defineStruct, toJson } from "@defaulted/defaulted";
 *
 * const Point = compile(defineStruct({ x: 0, y: 0 }));
 *
 * assert.equal(toJson(Point, { x: 0, y: 2 }), '{"y":2}');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function compile<T>(type: Type<T>): Type<T> {
  const plain = asImpl(type);
  if (plain.kind === "migrated") return plain.around(compile(plain.inner) as Impl) as Type<T>;
  if (!hasContainer(plain) || !canGenerate()) return type;
  const tester = testers();
  const [maker, reader] = readers();
  const compiled: Impl = {
    ...plain,
    default: maker(plain),
    isDefaulted: tester(plain),
    decode: orElse(reader(plain), plain.decode, ({ nodes, recovered }) => !nodes && !recovered),
    ...writtenFormOf(plain) && writing(plain, tester),
  };
  return compiled as Type<T>;
}

/** Whether `type` has a struct or an array to generate code for. A scalar would gain nothing. */
function hasContainer(type: Impl): boolean {
  const own = convertsAs(type);
  const form = formOf(own);
  return isMaybe(form) ? hasContainer(form.inner) : !!form || own.kind === "struct";
}

function writing(plain: Impl, tester: (type: Impl) => Test): Partial<Behaviour> {
  const asData = writers(tester);
  const write = asData(plain);
  const print = writers(tester, asData)(plain);
  const isUsual = (context: Writing): boolean =>
    !context.keepDefaults && context.unknownKeys !== "reject";
  return {
    encode: orElse((value, context) => write(value, context, false), plain.encode, isUsual),
    encodeOrOmit: orElse(
      (value, context) => write(value, context, true),
      (value, context) => writeOrOmit(plain, value, context),
      isUsual,
    ),
    printJson(value) {
      const context: Writing = begin("write JSON");
      context.isOutput = true;
      try {
        const text = print(value, context, false) as string;
        if (!context.issues.length) return text;
      } catch {
        // On `undefined`, `toJson` falls back to `encode`, which reports the problem.
      }
    },
  };
}

type Convert<C> = (input: unknown, context: C) => unknown;

/**
 * Returns a function that tries `fast`, the generated code, if the context `isUsual`. If that
 * throws or finds an issue, `slow` (the uncompiled type) redoes the work, so errors are the same as
 * without `compile`.
 */
function orElse<C extends Context>(
  fast: (input: unknown, context: C, isRoot: boolean) => unknown,
  slow: Convert<C>,
  isUsual: (context: C) => boolean,
): Convert<C> {
  /**
   * True while `slow` runs. A recursive type then skips `fast`, which would fail again at every
   * level.
   */
  let startingOver = false;
  return (input, context) => {
    if (startingOver || !isUsual(context)) return slow(input, context);
    const depth = context.path.length;
    const problems = context.issues.length;
    try {
      const result = fast(input, context, depth === 0);
      if (context.issues.length === problems) return result;
    } catch {
      // If this was a real error, and not generated code giving up, `slow` will throw it again.
    }
    context.path.length = depth;
    context.issues.length = problems;
    startingOver = true;
    try {
      return slow(input, context);
    } finally {
      startingOver = false;
    }
  };
}

function canGenerate(): boolean {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}
