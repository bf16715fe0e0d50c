import { type Context, write } from "../../core/_context.ts";
import type { Impl, Slot } from "../../core/_impl.ts";
import { isPlain, put } from "../../core/_objects.ts";
import {
  type Code,
  deferred,
  depthOf,
  formOf,
  generate,
  isVerbatim,
  noneOf,
  perType,
} from "./_code.ts";
import { DATA, suitsText, TEXT } from "./_output.ts";
import type { Test } from "./_is_defaulted.ts";

export type Write = (value: unknown, context: Context, omit?: boolean) => unknown;

/**
 * Returns what generates `write` for a type. The code is for a context without `keepDefaults`.
 * Given the generator for plain data, it returns one for JSON text, which falls back on that.
 */
export function writers(
  tester: (type: Impl) => Test,
  asData?: (type: Impl) => Write,
): (type: Impl) => Write {
  const heights = new Map<Impl, number>();
  const output = asData ? TEXT : DATA;

  /** An expression for the written form of `x`, which is `undefined` where that may be omitted. */
  function written(type: Impl, omit: string, code: Code): string {
    const slow = output.fromData(`${code.value(write)}(${code.value(type)},x,c,${omit})`);
    const verbatim = isVerbatim(type, "x");
    if (verbatim && (omit === "false" || type.preset !== undefined)) {
      const differs = omit === "false" ? "" : `&&x!==${code.value(type.preset)}`;
      return `${verbatim}${differs}?${output.scalar(type, code)}:${slow}`;
    }
    // These decide by a function of the user's, or are never or always default.
    if (!formOf(type) || type.whole && type.prunes) return slow;
    if (asData && !suitsText(type)) {
      return output.fromData(`${code.value(asData(type))}(x,c,${omit})`);
    }
    const build = code.value(ofForm(type));
    const fast = !type.whole
      ? `${build}(x,c,${omit})`
      : `${omit}&&${code.value(type.isDefaulted)}(x)?undefined:${build}(x,c,false)`;
    return type.lenient ? `x===undefined?${slow}:${fast}` : fast;
  }

  function ofStruct(type: Impl, code: Code): string {
    const { slots = [], rest, unknownKeys } = type;
    const depth = depthOf(
      [...slots.map((slot) => slot.type), ...rest ? [rest] : []],
      heights,
      code,
    );

    function field({ key, name, type }: Slot): string {
      const load = `x=${code.get("v", key)};`;
      const encode = depth.around(type, `y=${written(type, String(!type.pinned), code)};`);
      const store = output.store(name, code);
      const changed = type.pinned ? `omit&&=${code.value(tester(type))}(x);` : "omit=false;";
      // A missing key lowers the count of those that the value should have.
      const step = `if(x===undefined)n++;${encode}if(y!==undefined){${store}${changed}}`;
      const usual = type.pinned
        ? undefined
        : type.preset !== undefined
        ? `x===${code.value(type.preset)}`
        : formOf(type) === "array" && !type.whole
        ? "Array.isArray(x)&&x.length===0"
        : undefined;
      return load + (usual ? `if(!(${usual})){${step}}` : step);
    }

    const names = new Set(slots.flatMap((slot) => [slot.name, ...slot.type.alias ?? []]));
    const extra = !rest ? code.giveUp : `if(${code.value(names)}.has(k))${code.giveUp}x=v[k];` +
      depth.around(rest, `${code.value(put)}(o??={},k,${written(rest, "false", code)});`) +
      "omit=false;";
    const extras = unknownKeys === "ignore" ? "" : "for(const k in v)n++;" +
      `if(n!==${slots.length}||v.constructor!==Object)` +
      `for(const k of ${code.value(type.extras)}(v)){${extra}}`;
    return `if(!${code.isObject("v")})${code.giveUp}${depth.check}let o,x,y,n=0;` +
      `${slots.map(field).join("")}${extras}return omit?undefined:${output.object};`;
  }

  function ofArray({ item }: Impl, code: Code): string {
    const depth = depthOf([item!], heights, code);
    return `if(!Array.isArray(v))${code.giveUp}if(omit&&v.length===0)return;${depth.check}` +
      `let o=${output.emptyList};for(let i=0;i<v.length;i++){const x=v[i];` +
      depth.around(item!, output.append(written(item!, "false", code))) + `}return ${output.list};`;
  }

  function ofMaybe(type: Impl, code: Code): string {
    const { inner, present } = type;
    const none = output.null;
    return `const x=v;if(x===${noneOf(type)})return ${present ? "" : "omit?undefined:"}${none};` +
      `const y=${written(inner!, present ? "omit" : "false", code)};` +
      `if(y===${none})${code.giveUp}return y;`;
  }

  function ofSection(type: Impl, code: Code): string {
    return `return ${code.value(isPlain)}(v)?${code.value(ofForm(type.inner!))}(v,c,omit)` +
      `:${code.value(type.encode)}(v,c,omit);`;
  }

  const ofForm: (type: Impl) => Write = perType((type) => {
    const form = formOf(type)!;
    if (form === "lazy") return deferred(type, writer);
    const build = { struct: ofStruct, array: ofArray, maybe: ofMaybe, section: ofSection }[form];
    return generate("v,c,omit", (code) => build(type, code));
  });

  const writer = perType((type): Write =>
    formOf(type) && !type.whole && !type.lenient && (!asData || suitsText(type))
      ? ofForm(type)
      : generate("x,c,omit", (code) => `return ${written(type, "omit", code)};`)
  );
  return writer;
}
