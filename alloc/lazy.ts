import { asImpl, invalid, refuseDefault } from "../core/_definition.ts";
import { equal } from "../core/_equal.ts";
import type { Impl, Of } from "../core/_impl.ts";
import { snapshot } from "../core/_snapshot.ts";
import { writeOrOmit } from "../core/_walk.ts";
import type { Type } from "../core/type.ts";

/** Thrown when a `lazy` is needed before the type that it stands for exists. */
export class NotDefinedYet extends TypeError {
  /**
   * For `field(lazy(() => Tree), { default: value })` inside the definition of `Tree`: returns the
   * field's `inner` and `base` types, which call `build` with a copy of `value` on first use. It is
   * a method so that a bundle without `lazy` does not carry it.
   */
  postpone(value: unknown, build: (value: unknown) => Impl): [inner: Impl, base: Impl] {
    const copy = snapshot(value);
    const inner = lazy(() => build(copy)) as Of<"lazy">;
    const base = lazy(() => {
      const built = inner.resolve();
      return built.kind === "field" ? built.base : built;
    });
    return [inner, base as Impl];
  }
}

/**
 * Stands for a type that is defined later, so that a type can contain itself. TypeScript needs an
 * annotation on such a type.
 *
 * @example A tree
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, defineStruct, lazy, toJson, type Type } from "@defaulted/defaulted";
 *
 * interface Tree {
 *   name: string;
 *   children: Tree[];
 * }
 * const Tree: Type<Tree> = defineStruct({ name: "", children: array(lazy(() => Tree)) });
 *
 * assert.equal(toJson(Tree, { name: "", children: [Tree.default()] }), '{"children":[{}]}');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function lazy<T>(get: () => Type<T>): Type<T> {
  if (typeof get !== "function") invalid("lazy() takes a function; write lazy(() => type)");
  refuseDefault("lazy", arguments, "() => type");
  let target: Impl | undefined;
  let field: string | undefined;
  let defaulting = false;

  function resolve(): Impl {
    if (target) return target;
    let found, cause;
    try {
      found = get();
    } catch (error) {
      if (!(error instanceof ReferenceError)) throw error;
      cause = error;
    }
    if (!found) {
      throw new NotDefinedYet("Cannot use lazy(): its type is not defined yet", { cause });
    }
    if (field !== undefined) asImpl(found, field).placeIn?.(field);
    return target = asImpl(found);
  }

  const type: Impl = {
    kind: "lazy",
    resolve,
    placeIn(name) {
      field = name;
    },
    default() {
      if (defaulting) invalid("it contains itself without end; wrap it in optional()", field);
      defaulting = true;
      try {
        return resolve().default();
      } finally {
        defaulting = false;
      }
    },
    isDefaulted: (value) => resolve().isDefaulted(value),
    equals: (a, b) => equal(resolve(), a, b),
    encode: (value, context) => resolve().encode(value, context),
    encodeOrOmit: (value, context) => writeOrOmit(resolve(), value, context),
    decode: (data, context) => resolve().decode(data, context),
  };
  return type as Type<T>;
}
