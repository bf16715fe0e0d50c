// Generates the code of `isDefaulted`.
import type { Impl, Struct } from "../../core/_impl.ts";
import { type Code, generate, perType } from "./_code.ts";
import { behavesAs, formOf, isMaybe, isVerbatim, noneOf } from "./_forms.ts";

export type Test = (value: unknown) => boolean;

/** Returns a function that generates `isDefaulted` for a type, with a cache of its own. */
export function testers(): (type: Impl) => Test {
  /** A condition that `x` is default. */
  function condition(type: Impl, code: Code): string {
    const form = formOf(behavesAs(type));
    const slow = (): string => `${code.value(type.isDefaulted)}(x)`;
    if (type.preset !== undefined) {
      const decides = !Number.isNaN(type.preset) && isVerbatim(type, "x");
      return `x===${code.value(type.preset)}${decides ? "" : "||" + slow()}`;
    }
    if (form?.kind === "array") return "Array.isArray(x)&&x.length===0";
    if (form?.kind === "struct") return `${code.value(ofStruct(form))}(x)`;
    if (isMaybe(form) && !form.present) return `x===${noneOf(form)}`;
    return slow();
  }

  const ofStruct = perType(({ fields, rest, extras }: Struct): Test =>
    generate("v", (code) => {
      const tests = fields.map(({ key, type, lenient }) => {
        const test = (lenient ? "x===undefined||" : "") + condition(type, code);
        const count = rest ? "if(x===undefined)n++;" : "";
        return `x=${code.get("v", key)};if(!(${test}))return false;${count}`;
      });
      // `n` counts the missing fields and then the keys. If the sum is the number of fields, a
      // plain object has no undeclared keys, and the slower `extras` is skipped.
      const last = !rest ? "return true;" : "for(const k in v)n++;" +
        `return n===${fields.length}&&v.constructor===Object||${code.value(extras)}(v).length===0;`;
      return `if(!${code.isObject("v")})return false;let x,n=0;${tests.join("")}${last}`;
    })
  );

  return (type) => {
    const own = behavesAs(type);
    return own.kind === "struct" ? ofStruct(own) : type.isDefaulted;
  };
}
