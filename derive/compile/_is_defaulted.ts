import type { Impl } from "../../core/_impl.ts";
import { isPlain } from "../../core/_objects.ts";
import { type Code, formOf, generate, isVerbatim, noneOf, perType } from "./_code.ts";

export type Test = (value: unknown) => boolean;

/** Returns what generates `isDefaulted` for a type. */
export function testers(): (type: Impl) => Test {
  /** A condition that `name` is default. */
  function condition(type: Impl, name: string, code: Code): string {
    const form = !type.whole && formOf(type);
    const slow = (): string => `${code.value(type.isDefaulted)}(${name})`;
    let test;
    if (type.preset !== undefined) {
      const decides = type.preset === type.preset && !type.equals && isVerbatim(type, name);
      test = `${name}===${code.value(type.preset)}${decides ? "" : "||" + slow()}`;
    } else if (form === "array") test = `Array.isArray(${name})&&${name}.length===0`;
    else if (form === "maybe" && !type.present) test = `${name}===${noneOf(type)}`;
    else if (form === "struct") test = `${code.value(ofStruct(type))}(${name})`;
    else if (form === "section") {
      test = `${code.value(isPlain)}(${name})&&${code.value(ofStruct(type.inner!))}(${name})`;
    } else return slow();
    return type.lenient ? `(${test}||${name}===undefined)` : `(${test})`;
  }

  const ofStruct = perType(({ slots, rest, extras }): Test =>
    generate("v", (code) => {
      const fields = slots!.map(({ key, type }) =>
        `x=${code.get("v", key)};if(!${condition(type, "x", code)})return false;` +
        (rest ? "if(x===undefined)n++;" : "")
      );
      // With as many keys as it has fields that hold something, a plain object has no others.
      const last = !rest ? "return true;" : "for(const k in v)n++;" +
        `return n===${fields.length}&&v.constructor===Object||${code.value(extras)}(v).length===0;`;
      return `if(!${code.isObject("v")})return false;let x,n=0;${fields.join("")}${last}`;
    })
  );

  return perType((type) =>
    formOf(type) === "struct" && !type.whole && !type.lenient
      ? ofStruct(type)
      : generate("v", (code) => `return ${condition(type, "v", code)};`)
  );
}
