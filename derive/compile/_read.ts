// Generates the code of `decode` and `default`. In that code, `d` is the data, `c` the context and
// `o` the result.
import { parentOf } from "../../core/_definition.ts";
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

/**
 * `isRoot` says that `data` is a whole document, since generated code may leave the path empty
 * below it.
 */
export type Read = (data: unknown, context: Reading, isRoot?: boolean) => unknown;

/** Above this many keys, finding one in a `Map` beats comparing it with each in turn. */
const MANY_KEYS = 24;

/** Statements that make `o` from an expression for each field. */
function assemble(fields: readonly Field[], values: string[], code: Code): string {
  const firstOptional = fields.findIndex((field) => !isAlwaysThere(field.type));
  const dense = firstOptional < 0 ? fields.length : firstOptional;
  const literal = fields.slice(0, dense).map(({ key }, index) =>
    // `{ "__proto__": x }` would set the prototype, but `{ ["__proto__"]: x }` makes a normal key.
    `${key === "__proto__" ? `[${code.value(key)}]` : code.value(key)}:${values[index]}`
  );
  const others = fields.slice(dense).map(({ key }, index) =>
    `y=${values[dense + index]};if(y!==undefined)${code.put("o", key, "y")}`
  );
  return `const o={${literal.join()}};let y;${others.join("")}`;
}

/** The head of a loop over the own keys of `d`, in the form that an engine makes fastest. */
const EACH_KEY = "for(const k in d)if(Object.prototype.hasOwnProperty.call(d,k))";

/**
 * Statements for an undeclared key `k`. If the struct keeps such keys, it is added to the list `u`.
 */
function unknownKey({ fields, rest, unknownKeys }: Struct, code: Code): string {
  if (rest) {
    const keys = code.value(new Set(fields.map((field) => field.key)));
    return `if(c.unknownKeys==="reject"||${keys}.has(k))${code.giveUp}(u??=[]).push(k);`;
  }
  return 'if(isRoot&&k==="$schema")continue;' +
    `if((c.unknownKeys??${code.value(unknownKeys)})!=="ignore")${code.giveUp}`;
}

function sortFewKeys(spellings: string[][], unknown: string, code: Code): string {
  const cases = spellings.map((names, i) => {
    if (!names.length) return "";
    const labels = names.map((name) => `case ${code.value(name)}:`).join("");
    const twice = names.length > 1 ? `if(x${i}!==undefined)${code.giveUp}` : "";
    return `${labels}${twice}x${i}=d[k];break;`;
  });
  return `${EACH_KEY}switch(k){${cases.join("")}default:${unknown}}`;
}

/**
 * The loop fills an array: if it assigned hundreds of variables, V8 might copy them all on each
 * turn.
 */
function sortManyKeys(spellings: string[][], unknown: string, code: Code): string {
  const indexes = new Map(spellings.flatMap((names, i) => names.map((name) => [name, i])));
  return `const given=new Array(${spellings.length});` +
    `${EACH_KEY}{const i=${code.value(indexes)}.get(k);if(i===undefined){${unknown}}` +
    `else if(given[i]===undefined)given[i]=d[k];else ${code.giveUp}}` +
    spellings.map((_, i) => `x${i}=given[${i}];`).join("");
}

/** Statements that put the data of each field in `x0`, `x1` and so on, and other keys in `u`. */
function sortKeys(struct: Struct, code: Code): string {
  const spellings = struct.fields.map(spellingsOf);
  const sort = spellings.flat().length > MANY_KEYS ? sortManyKeys : sortFewKeys;
  return sort(spellings, unknownKey(struct, code), code);
}

/**
 * Returns the generators of `default` and `decode`. The code reads plain data, not a format's
 * nodes.
 */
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

  function ofStruct(struct: Struct, code: Code): string {
    const { fields, rest } = struct;
    const depth = depthOf(struct, heights, code);
    const values = fields.map(({ name, type, required }, i) =>
      `if(x${i}===undefined)${required ? code.giveUp : `x${i}=${initial(type, code)};`}` +
      `else{${depth.at(code.value(name), type)}x${i}=${decoded(type, `x${i}`, code)};}`
    );
    const extras = !rest ? "" : "if(u)for(const k of u){const x=d[k];if(x===undefined)continue;" +
      `${depth.at("k", rest)}${code.value(put)}(o,k,${decoded(rest, "x", code)});}`;
    const names = fields.map((_, i) => `x${i}`);
    return `if(!${code.isObject("d")})${code.giveUp}${depth.enter}let ${["u", ...names].join()};` +
      sortKeys(struct, code) + values.join("") + assemble(fields, names, code) +
      `${extras}${depth.leave}return o;`;
  }

  function ofArray(array: Of<"array">, code: Code): string {
    const depth = depthOf(array, heights, code);
    return `if(!Array.isArray(d))${code.giveUp}${depth.enter}` +
      "const o=[];for(let i=0;i<d.length;i++){const x=d[i];" +
      `${depth.at("i", array.item)}o.push(${
        decoded(array.item, "x", code)
      });}${depth.leave}return o;`;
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
        return generate("d,c,isRoot", (code) => ofStruct(form, code));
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

  /** The generated reader, wrapped so that its values keep the inputs of one-way transforms. */
  const keepingInputs = perType((struct: Struct): Read => {
    const children = [struct.rest, ...struct.fields.map((field) => field.type)];
    return parentOf(children, { ...struct, decode: ofForm(struct) }).decode;
  });

  function reader(type: Impl): Read {
    const own = convertsAs(type);
    if (own.kind === "struct" && own.keepsInputs) return keepingInputs(own);
    const form = formOf(own);
    return form ? ofForm(form) : type.decode;
  }

  return [maker, reader];
}
