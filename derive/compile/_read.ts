import type { Field, Impl, Of, Reading, Struct } from "../../core/_impl.ts";
import { isPlain, put } from "../../core/_objects.ts";
import { spellingsOf } from "../_struct.ts";
import { type Code, deferred, generate, perType } from "./_code.ts";
import {
  behavesAs,
  convertsAs,
  depthOf,
  type Form,
  formOf,
  isAlwaysThere,
  isMaybe,
  isVerbatim,
  noneOf,
} from "./_forms.ts";

export type Read = (data: unknown, context: Reading) => unknown;

/** Above this many keys, finding one in a `Map` beats comparing it with each in turn. */
const MANY_KEYS = 24;

/** Statements that make `o` from an expression for each field. */
function assemble(fields: readonly Field[], values: string[], code: Code): string {
  const firstOptional = fields.findIndex((field) => !isAlwaysThere(field.type));
  const dense = firstOptional < 0 ? fields.length : firstOptional;
  const literal = fields.slice(0, dense).map(({ key }, index) =>
    // In a literal, only a computed `__proto__` is a key like any other.
    `${key === "__proto__" ? `[${code.value(key)}]` : code.value(key)}:${values[index]}`
  );
  const others = fields.slice(dense).map(({ key }, index) =>
    `y=${values[dense + index]};if(y!==undefined)${code.put("o", key, "y")}`
  );
  return `const o={${literal.join()}};let y;${others.join("")}`;
}

/** Returns what generates `default` and `decode` for a type. The code is for plain data. */
export function readers(): [(type: Impl) => () => unknown, (type: Impl) => Read] {
  const heights = new Map<Impl, number>();

  function initial(type: Impl, code: Code): string {
    if (type.preset !== undefined) return code.value(type.preset);
    const form = formOf(behavesAs(type));
    if (isMaybe(form) && !form.present) return noneOf(form);
    return form?.kind === "array" ? "[]" : `${code.value(maker(type))}()`;
  }

  const maker: (type: Impl) => () => unknown = perType((type) => {
    const own = behavesAs(type);
    if (own.kind === "section") return maker(own.struct);
    if (own.kind !== "struct") return type.default;
    return generate("", (code) => {
      const values = own.fields.map((field) => initial(field.type, code));
      return assemble(own.fields, values, code) + "return o;";
    });
  });

  function decoded(type: Impl, name: string, code: Code): string {
    const call = `${code.value(reader(type))}(${name},c)`;
    const verbatim = isVerbatim(type, name);
    return verbatim ? `${verbatim}?${name}:${call}` : call;
  }

  /** Statements that put the data of each field in `x0`, `x1` and so on, and other keys in `u`. */
  function sortKeys({ fields, rest, unknownKeys }: Struct, code: Code): string {
    const spellings = fields.map(spellingsOf);
    const many = spellings.flat().length > MANY_KEYS;
    const indexes = new Map(
      spellings.flatMap((names, i) => names.map((name) => [name, i] as const)),
    );
    const cases = spellings.map((names, i) => {
      if (!names.length) return "";
      const labels = (many ? [i] : names).map((label) => `case ${code.value(label)}:`).join("");
      const twice = names.length > 1 ? `if(x${i}!==undefined)${code.giveUp}` : "";
      return `${labels}${twice}x${i}=d[k];break;`;
    });
    const keys = code.value(new Set(fields.map((field) => field.key)));
    const unknown = rest
      ? `if(c.unknownKeys==="reject"||${keys}.has(k))${code.giveUp}(u??=[]).push(k);`
      : `if((c.unknownKeys??${code.value(unknownKeys)})!=="ignore")${code.giveUp}`;
    const subject = many ? `${code.value(indexes)}.get(k)` : "k";
    return "for(const k in d)if(Object.prototype.hasOwnProperty.call(d,k))" +
      `switch(${subject}){${cases.join("")}default:${unknown}}`;
  }

  function ofStruct(struct: Struct, code: Code): string {
    const { fields, rest } = struct;
    const depth = depthOf(struct, heights, code);
    const values = fields.map(({ type, required }, i) =>
      `if(x${i}===undefined)${required ? code.giveUp : `x${i}=${initial(type, code)};`}` +
      `else{${depth.around(type, `x${i}=${decoded(type, `x${i}`, code)};`)}}`
    );
    const extras = !rest ? "" : "if(u)for(const k of u){const x=d[k];if(x===undefined)continue;" +
      depth.around(rest, `${code.value(put)}(o,k,${decoded(rest, "x", code)});`) + "}";
    const names = fields.map((_, i) => `x${i}`);
    return `if(!${code.isObject("d")})${code.giveUp}${depth.check}let ${["u", ...names].join()};` +
      `${sortKeys(struct, code)}${values.join("")}${
        assemble(fields, names, code)
      }${extras}return o;`;
  }

  function ofArray(array: Of<"array">, code: Code): string {
    const depth = depthOf(array, heights, code);
    return `if(!Array.isArray(d))${code.giveUp}${depth.check}` +
      "const o=[];for(let i=0;i<d.length;i++){const x=d[i];" +
      depth.around(array.item, `o.push(${decoded(array.item, "x", code)});`) + "}return o;";
  }

  function ofSection({ struct, decode }: Of<"section">, code: Code): string {
    const [fast, slow] = [reader(struct), decode].map(code.value);
    return `return (${code.value(isPlain)}(d)?${fast}:${slow})(d,c);`;
  }

  const ofForm = perType((form: Form): Read => {
    switch (form.kind) {
      case "lazy":
        return deferred(form, reader);
      case "struct":
        return generate("d,c", (code) => ofStruct(form, code));
      case "array":
        return generate("d,c", (code) => ofArray(form, code));
      case "section":
        return generate("d,c", (code) => ofSection(form, code));
      case "optional":
      case "nullable":
        return generate(
          "d,c",
          (code) => `return d==null?${noneOf(form)}:${decoded(form.inner, "d", code)};`,
        );
    }
  });

  function reader(type: Impl): Read {
    const form = formOf(convertsAs(type));
    return form ? ofForm(form) : type.decode;
  }

  return [maker, reader];
}
