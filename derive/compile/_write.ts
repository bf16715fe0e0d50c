// Generates the code that writes a value, as plain data or as JSON text. In that code, `v` is the
// value, `x` a child, `y` the written child, `c` the context and `o` the result.
import type { Field, Impl, Of, Struct, Writing } from "../../core/_impl.ts";
import { put } from "../../core/_objects.ts";
import { isPinned, spellingsOf } from "../_struct.ts";
import { type Code, deferred, generate, perType } from "./_code.ts";
import {
  behavesAs,
  convertsAs,
  depthOf,
  type Form,
  formOf,
  hasOwnWriter,
  isMaybe,
  isVerbatim,
  noneOf,
} from "./_forms.ts";
import type { Test } from "./_is_defaulted.ts";

/** A generated writer. With `omit` it acts as `encodeOrOmit`, and otherwise as `encode`. */
export type Write = (value: unknown, context: Writing, omit: boolean) => unknown;

type Written = Exclude<Form, { kind: "section" }>;

/** The writer of a wider struct may be too long for an engine to optimise. */
const MOST_FIELDS = 256;

/**
 * The type to generate a writer for, or `undefined` if the uncompiled one is faster. That is so for
 * the hundreds of sections of a `fromDefaults` type, whose functions would run too seldom to be
 * optimised.
 */
export function writtenFormOf(type: Impl): Written | undefined {
  const form = formOf(convertsAs(type));
  if (form?.kind === "section" || hasOwnWriter(type)) return;
  return form?.kind === "struct" && form.fields.length > MOST_FIELDS ? undefined : form;
}

/** Whether joining the text of `form` is right, and beats `JSON.stringify` of its data. */
function suitsText(form: Written): boolean {
  switch (form.kind) {
    // JavaScript puts integer keys first, so with those the declared order would differ from
    // `toJson`'s.
    case "struct":
      return !form.rest && !form.fields.some(({ name }) => /^\d+$/.test(name));
    // Joining text gains by not building objects, and a list of scalars has none to build.
    case "array":
      return childSuitsText(form.item);
    case "optional":
    case "nullable":
    case "lazy":
      return true;
  }
}

function childSuitsText(type: Impl): boolean {
  const form = writtenFormOf(type);
  return isMaybe(form) ? childSuitsText(form.inner) : !!form && suitsText(form);
}

/** An expression that is `written`, or `undefined` where `x` is default and may be omitted. */
function unlessDefault(type: Impl, omit: string, written: string, code: Code): string {
  return `${omit}&&${code.value(type.isDefaulted)}(x)?undefined:${written}`;
}

/**
 * Returns a function that generates the writer of a type, for contexts without `keepDefaults`. Its
 * writers return plain data. If `asData`, such a generator, is given, they return JSON text
 * instead, and use `asData` for the parts where joining text is slower.
 */
export function writers(
  tester: (type: Impl) => Test,
  asData?: (type: Impl) => Write,
): (type: Impl) => Write {
  const heights = new Map<Impl, number>();
  const output = asData ? TEXT : DATA;

  /** An expression that writes `x` by calling the uncompiled methods of `type`. */
  function byPlainType(type: Impl, omit: string, code: Code): string {
    const always = output.fromData(`${code.value(type.encode)}(x,c)`);
    if (omit === "false") return always;
    if (!type.encodeOrOmit) return unlessDefault(type, omit, always, code);
    const orOmit = output.fromData(`${code.value(type.encodeOrOmit)}(x,c)`);
    return omit === "true" ? orOmit : `${omit}?${orOmit}:${always}`;
  }

  /** An expression for the written form of `x`, which is `undefined` where that may be omitted. */
  function written(type: Impl, omit: string, code: Code): string {
    const verbatim = isVerbatim(type, "x");
    if (verbatim && (omit === "false" || type.preset !== undefined)) {
      const differs = omit === "false" ? "" : `&&x!==${code.value(type.preset)}`;
      return `${verbatim}${differs}?${output.scalar(type, code)}:${byPlainType(type, omit, code)}`;
    }
    const form = writtenFormOf(type);
    if (!form) return byPlainType(type, omit, code);
    if (asData && !suitsText(form)) {
      return output.fromData(`${code.value(asData(type))}(x,c,${omit})`);
    }
    const build = code.value(ofForm(form));
    return behavesAs(type) === form
      ? `${build}(x,c,${omit})`
      : unlessDefault(type, omit, `${build}(x,c,false)`, code);
  }

  /** A quick condition that `x` is the default of `field`, if there is one. */
  function isUsual(field: Field, code: Code): string | undefined {
    const { type } = field;
    if (isPinned(field)) return;
    if (type.preset !== undefined) return `x===${code.value(type.preset)}`;
    if (behavesAs(type).kind === "array") return "Array.isArray(x)&&x.length===0";
  }

  function ofStruct(struct: Struct, code: Code): string {
    const { fields, rest, unknownKeys } = struct;
    const depth = depthOf(struct, heights, code);

    function ofField(field: Field): string {
      const { key, name, type, lenient } = field;
      const pinned = isPinned(field);
      const encode = `${depth.at(code.value(name), type)}y=${
        written(type, String(!pinned), code)
      };`;
      const changed = pinned ? `omit&&=${code.value(tester(type))}(x);` : "omit=false;";
      const fill = lenient ? `x=${code.value(type.default)}();` : "";
      // `n` counts missing fields here, and the value's keys later. If the sum is the number of
      // fields, there is no undeclared key.
      const step = `if(x===undefined){n++;${fill}}${encode}` +
        `if(y!==undefined){${output.store(name, code)}${changed}}`;
      const usual = isUsual(field, code);
      return `x=${code.get("v", key)};` + (usual ? `if(!(${usual})){${step}}` : step);
    }

    const names = new Set(fields.flatMap(spellingsOf));
    const extra = !rest ? code.giveUp : `if(${code.value(names)}.has(k))${code.giveUp}x=v[k];` +
      `${depth.at("k", rest)}${code.value(put)}(o??={},k,${
        written(rest, "false", code)
      });omit=false;`;
    const extras = unknownKeys === "ignore" ? "" : "for(const k in v)n++;" +
      `if(n!==${fields.length}||v.constructor!==Object)` +
      `for(const k of ${code.value(struct.extras)}(v)){${extra}}`;
    return `if(!${code.isObject("v")})${code.giveUp}${depth.enter}let o,x,y,n=0;` +
      `${fields.map(ofField).join("")}${extras}${depth.leave}` +
      `return omit?undefined:${output.object};`;
  }

  function ofArray(array: Of<"array">, code: Code): string {
    const depth = depthOf(array, heights, code);
    const append = depth.at("i", array.item) + output.append(written(array.item, "false", code));
    return `if(!Array.isArray(v))${code.giveUp}if(omit&&v.length===0)return;${depth.enter}` +
      `let o=${output.emptyList};for(let i=0;i<v.length;i++){const x=v[i];${append}}` +
      `${depth.leave}return ${output.list};`;
  }

  function ofMaybe(type: Of<"optional" | "nullable">, code: Code): string {
    const { inner, present } = type;
    const none = output.null;
    return `const x=v;if(x===${noneOf(type)})return ${present ? "" : "omit?undefined:"}${none};` +
      `const y=${written(inner, present ? "omit" : "false", code)};` +
      `if(y===${none})${code.giveUp}return y;`;
  }

  const ofForm = perType((form: Written): Write => {
    switch (form.kind) {
      case "lazy":
        return deferred(form, writer);
      case "struct":
        return generate("v,c,omit", (code) => ofStruct(form, code));
      case "array":
        return generate("v,c,omit", (code) => ofArray(form, code));
      case "optional":
      case "nullable":
        return generate("v,c,omit", (code) => ofMaybe(form, code));
    }
  });

  const writer: (type: Impl) => Write = perType((type) => {
    const form = writtenFormOf(type);
    return form === behavesAs(type) && (!asData || suitsText(form))
      ? ofForm(form)
      : generate("x,c,omit", (code) => `return ${written(type, "omit", code)};`);
  });
  return writer;
}

/** The source text that differs between writing plain data and writing JSON text into `o`. */
export interface Output {
  /** Converts an expression for plain data to this output. `undefined` stays `undefined`. */
  fromData(data: string): string;
  /** An expression for `x`, a scalar that is its own written form. */
  scalar(type: Impl, code: Code): string;
  null: string;
  /** A statement that adds `y` to an object, for which `o` starts as `undefined`. */
  store(name: string, code: Code): string;
  /** An expression for the finished object. */
  object: string;
  emptyList: string;
  /** A statement that adds item `i` to a list. */
  append(item: string): string;
  /** An expression for the finished list. */
  list: string;
}

const DATA: Output = {
  fromData: (data) => data,
  scalar: () => "x",
  null: "null",
  store: (name, code) => code.put("(o??={})", name, "y"),
  object: "o??{}",
  emptyList: "[]",
  append: (item) => `o.push(${item});`,
  list: "o",
};

/**
 * Above this length, `JSON.stringify` is faster than testing for escapes with a regular expression.
 */
const SHORT_TEXT = 64;

function quote(text: string): string {
  if (text.length > SHORT_TEXT) return JSON.stringify(text);
  // deno-lint-ignore no-control-regex
  return /["\\\0-\x1f\ud800-\udfff]/.test(text) ? JSON.stringify(text) : '"' + text + '"';
}

/** JSON text. For a few keys, joining it beats building an object for `JSON.stringify`. */
const TEXT: Output = {
  fromData: (data) => `JSON.stringify(${data})`,
  scalar(type, code) {
    const { kind } = convertsAs(type);
    if (kind === "string") return `${code.value(quote)}(x)`;
    return kind === "plain" ? "JSON.stringify(x)" : '""+x';
  },
  null: '"null"',
  store(name, code) {
    const [first, later] = ["{", ","].map((mark) => code.value(`${mark}${JSON.stringify(name)}:`));
    return `o=(o===undefined?${first}:o+${later})+y;`;
  },
  object: 'o===undefined?"{}":o+"}"',
  emptyList: '"["',
  append: (item) => `o+=(i?",":"")+(${item});`,
  list: 'o+"]"',
};
