import type { Context } from "../core/_context.ts";
import { asImpl } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import type { Type } from "../core/type.ts";
import { formOf } from "./compile/_code.ts";
import { readers } from "./compile/_read.ts";
import { testers } from "./compile/_is_defaulted.ts";
import { writers } from "./compile/_write.ts";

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
  if (!formOf(plain) || !canGenerate()) return type;
  const tester = testers();
  const [maker, reader] = readers();
  const asData = writers(tester);
  const write = asData(plain);
  const print = writers(tester, asData)(plain);
  const read = reader(plain);
  const compiled: Impl = {
    ...plain,
    default: maker(plain),
    isDefaulted: tester(plain),
    // Generated code knows only the usual case. On anything else, problems included, the plain
    // type starts over, and so the errors are its own.
    encode(value, context, omit) {
      if (!context.keepDefaults && !context.visit && !context.exact && !context.interpreted) {
        const depth = context.path.length;
        const problems = context.issues.length;
        try {
          const data = write(value, context, omit);
          if (context.issues.length === problems) return data;
        } catch {
          // The plain type will throw it again, if it was not just giving up.
        }
        rewind(context, depth, problems);
      }
      return plain.encode(value, context, omit);
    },
    json(type, value, context) {
      // A variation of this type has a copy of this method, but another behaviour.
      if (type !== compiled || context.keepDefaults || context.indent) return;
      try {
        const text = print(value, context) as string;
        if (!context.issues.length) return text;
      } catch {
        // As above.
      }
      rewind(context, 0, 0);
    },
    decode(data, context) {
      if (!context.adapt && !context.exact && !context.interpreted) {
        const depth = context.path.length;
        const problems = context.issues.length;
        try {
          const value = read(data, context);
          if (context.issues.length === problems) return value;
        } catch {
          // As above.
        }
        rewind(context, depth, problems);
      }
      return plain.decode(data, context);
    },
  };
  return compiled as Type<T>;
}

function canGenerate(): boolean {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

/** Generated code stays off from here on, or a recursive type would start over at every level. */
function rewind(context: Context, depth: number, problems: number): void {
  context.path.length = depth;
  context.issues.length = problems;
  context.interpreted = true;
}
