import type { Context } from "../../core/_context.ts";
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

export type Read = (data: unknown, context: Context) => unknown;

/** Above this many keys, finding one in a `Map` beats comparing it with each in turn. */
const MANY_KEYS = 24;

/** Statements that make `o` from an expression for each field. */
function assemble(slots: readonly Slot[], values: string[], code: Code): string {
  const firstOptional = slots.findIndex((slot) => slot.type.optional);
  const dense = firstOptional < 0 ? slots.length : firstOptional;
  const literal = slots.slice(0, dense).map(({ key }, index) =>
    // In a literal, only a computed `__proto__` is a key like any other.
    `${key === "__proto__" ? `[${code.value(key)}]` : code.value(key)}:${values[index]}`
  );
  const others = slots.slice(dense).map(({ key }, index) =>
    `y=${values[dense + index]};if(y!==undefined)${code.put("o", key, "y")}`
  );
  return `const o={${literal.join()}};let y;${others.join("")}`;
}

/** Returns what generates `default` and `decode` for a type. The code is for plain data. */
export function readers(): [(type: Impl) => () => unknown, (type: Impl) => Read] {
  const heights = new Map<Impl, number>();

  function initial(type: Impl, code: Code): string {
    if (type.preset !== undefined) return code.value(type.preset);
    const form = !type.whole && formOf(type);
    if (form === "maybe" && !type.present) return noneOf(type);
    return form === "array" ? "[]" : `${code.value(maker(type))}()`;
  }

  const maker: (type: Impl) => () => unknown = perType((type) => {
    const form = !type.whole && formOf(type);
    if (form === "section") return maker(type.inner!);
    if (form !== "struct") return type.default;
    return generate("", (code) => {
      const values = type.slots!.map((slot) => initial(slot.type, code));
      return assemble(type.slots!, values, code) + "return o;";
    });
  });

  function decoded(type: Impl, name: string, code: Code): string {
    const call = `${code.value(reader(type))}(${name},c)`;
    const verbatim = isVerbatim(type, name);
    return verbatim ? `${verbatim}?${name}:${call}` : call;
  }

  function ofStruct({ slots = [], rest, unknownKeys }: Impl, code: Code): string {
    const depth = depthOf(
      [...slots.map((slot) => slot.type), ...rest ? [rest] : []],
      heights,
      code,
    );
    const spellings = slots.map(({ name, type }) => [name, ...type.alias ?? []]);
    const many = spellings.flat().length > MANY_KEYS;
    const indexes = new Map(
      spellings.flatMap((names, i) => names.map((name) => [name, i] as const)),
    );
    const cases = spellings.map((names, i) =>
      (many ? [i] : names).map((label) => `case ${code.value(label)}:`).join("") +
      `${names[1] === undefined ? "" : `if(x${i}!==undefined)${code.giveUp}`}x${i}=d[k];break;`
    );
    const keys = code.value(new Set(slots.map((slot) => slot.key)));
    const unknown = rest
      ? `if(c.unknownKeys==="reject"||${keys}.has(k))${code.giveUp}(u??=[]).push(k);`
      : `if((c.unknownKeys??${code.value(unknownKeys)})!=="ignore")${code.giveUp}`;
    const sort = "for(const k in d)if(Object.prototype.hasOwnProperty.call(d,k))" +
      `switch(${many ? `${code.value(indexes)}.get(k)` : "k"}){${
        cases.join("")
      }default:${unknown}}`;

    const fields = slots.map(({ type }, i) =>
      `if(x${i}===undefined)${type.required ? code.giveUp : `x${i}=${initial(type, code)};`}` +
      `else{${depth.around(type, `x${i}=${decoded(type, `x${i}`, code)};`)}}`
    );
    const extras = !rest ? "" : "if(u)for(const k of u){const x=d[k];if(x===undefined)continue;" +
      depth.around(rest, `${code.value(put)}(o,k,${decoded(rest, "x", code)});`) + "}";
    const names = slots.map((_, i) => `x${i}`);
    return `if(!${code.isObject("d")})${code.giveUp}${depth.check}let ${["u", ...names].join()};` +
      `${sort}${fields.join("")}${assemble(slots, names, code)}${extras}return o;`;
  }

  function ofArray({ item }: Impl, code: Code): string {
    const depth = depthOf([item!], heights, code);
    return `if(!Array.isArray(d))${code.giveUp}${depth.check}` +
      "const o=[];for(let i=0;i<d.length;i++){const x=d[i];" +
      depth.around(item!, `o.push(${decoded(item!, "x", code)});`) + "}return o;";
  }

  function ofMaybe(type: Impl, code: Code): string {
    return `return d==null?${noneOf(type)}:${decoded(type.inner!, "d", code)};`;
  }

  function ofSection({ inner, decode }: Impl, code: Code): string {
    const [fast, slow] = [reader(inner!), decode].map(code.value);
    return `return (${code.value(isPlain)}(d)?${fast}:${slow})(d,c);`;
  }

  const reader: (type: Impl) => Read = perType((type) => {
    const form = formOf(type);
    if (!form) return type.decode;
    if (form === "lazy") return deferred(type, reader);
    const build = { struct: ofStruct, array: ofArray, maybe: ofMaybe, section: ofSection }[form];
    return generate("d,c", (code) => build(type, code));
  });

  return [maker, reader];
}
