// Reads a YAML scalar as a null, a boolean, a number or a string, in each version of YAML.
import { type Context, fail } from "../../core/_context.ts";
import type { Bare } from "../../core/_impl.ts";
import { booleanWord, readText, type Spelling } from "../_typed_text.ts";
import type { YamlNode } from "./_node.ts";

export type YamlVersion = "1.1" | "1.2" | "kubernetes";

type Numeric = number | bigint | undefined;

const NULLS = ["", "~", "null", "Null", "NULL"];

export function isNull({ text, quote, tag }: YamlNode): boolean {
  return (tag ? tag === "!!null" : !quote) && NULLS.includes(text);
}

function integer(text: string, digits: string): bigint {
  return text[0] === "-" ? -BigInt(digits) : BigInt(digits);
}

function float(text: string): number | undefined {
  if (/^[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?$/.test(text)) return +text;
  if (/^[-+]?\.(inf|Inf|INF)$/.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (/^\.(nan|NaN|NAN)$/.test(text)) return NaN;
}

function numberIn12(text: string): Numeric {
  return /^([-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/.test(text) ? BigInt(text) : float(text);
}

/**
 * The number that `text` is in YAML 1.1. Like most parsers, this accepts `1e3`, which the
 * specification does not.
 */
function numberIn11(text: string): Numeric {
  if (!/^[-+]?[\d.]/.test(text)) return;
  const digits = text.replace(/^[-+]|_/g, "");
  if (/^0[0-7]+$/.test(digits)) return integer(text, "0o" + digits);
  if (/^(0|[1-9]\d*|0b[01]+|0x[\da-fA-F]+)$/.test(digits)) return integer(text, digits);
  if (/^\d+$/.test(digits)) return;
  if (/^([1-9]\d*(:[0-5]?\d){1,9}|\d+(:[0-5]?\d){1,9}\.\d*)$/.test(digits)) {
    const total = digits.split(":").reduce((sum, part) => sum * 60 + +part, 0);
    return text[0] === "-" ? -total : total;
  }
  return float(/\d/.test(text) ? text.replaceAll("_", "") : text);
}

/**
 * The number that `text` is to Go's parser, which Helm and kubectl use. `1e999` is out of its
 * range, and so is no number.
 */
function numberInKubernetes(text: string): Numeric {
  if (text[0] !== ".") text = text.replaceAll("_", "");
  const digits = text.replace(/^[-+]/, "").replace(/^0(?=[0-7]+$)/, "0o");
  if (/^0(b[01]+|o[0-7]+|x[\da-f]+)$/i.test(digits) && BigInt(digits) < 2n ** 64n) {
    return integer(text, digits);
  }
  const value = float(text);
  if (/\d/.test(text) && !Number.isFinite(value)) return;
  return /^[-+]?\d+$/.test(text) ? BigInt(text) : value;
}

/**
 * Reads `text` as a number if it is one, and else returns it. `wanted` says that the type expects a
 * number. Then `1_000`, which only YAML 1.1 takes for a number, is accepted in any version.
 */
function numberOrText(
  text: string,
  wanted: boolean,
  context: Context,
  version?: YamlVersion,
): unknown {
  if (!/^[-+.\d]/.test(text)) return text;
  if (/^(0|-?[1-9]\d{0,14})$/.test(text)) return +text;
  const old = numberIn11(text);
  const current = numberIn12(text);
  const agree = Object.is(old, current) ||
    wanted && !text.includes(":") && (old === undefined || current === undefined);
  if (!version && !agree) {
    return fail(
      context,
      "YAML 1.1 and 1.2 read this number differently; set the yamlVersion option, " +
        (wanted ? "or write it in plain decimal" : "or quote it"),
    );
  }
  const own = version === "kubernetes"
    ? numberInKubernetes(text)
    : version === "1.1"
    ? old
    : current;
  const other = wanted && !text.includes(":") ? current ?? old : undefined;
  const value = own ?? (other === Infinity || other === -Infinity ? undefined : other);
  if (value === undefined) return text;
  return typeof value === "number" && !isFinite(value) && /\d/.test(text)
    ? fail(context, "this number is too large; quote it if it is text")
    : value;
}

/**
 * The rules by which `version` reads bare scalars. Without a version, a number that the versions
 * disagree on, such as `0755`, is an error.
 */
export function spellingOf(version?: YamlVersion): Spelling {
  const hasSwitches = version === "1.1" || version === "kubernetes";
  function untyped(text: string, context: Context): unknown {
    if (/^(true|True|TRUE|false|False|FALSE)$/.test(text)) return booleanWord(text);
    if (hasSwitches && /^([yY](es)?|YES|[nN]o?|NO|[oO](n|ff)|ON|OFF)$/.test(text)) {
      return booleanWord(text) ?? /y/i.test(text);
    }
    return numberOrText(text, false, context, version);
  }
  return {
    untyped,
    boolean: (text, context) => booleanWord(text) ?? untyped(text, context),
    number: (text, context) =>
      /^[-+.\d]/.test(text) ? numberOrText(text, true, context, version) : untyped(text, context),
  };
}

/** The data of a scalar node, as `type` reads it. Without a `type`, the spelling decides. */
export function resolveScalar(
  node: YamlNode,
  type: Bare | undefined,
  spelling: Spelling,
  context: Context,
): unknown {
  const { text, tag } = node;
  if (isNull(node)) return null;
  if (tag) {
    if (!/^!!(int|float|bool|null)$/.test(tag)) return text;
    const value = tag === "!!bool" ? booleanWord(text) : spelling.number(text, context);
    const fits = tag === "!!bool"
      ? value !== undefined
      : tag !== "!!null" && (typeof value === "number" || typeof value === "bigint");
    return fits ? value : fail(context, `this is not what its tag ${tag} says`);
  }
  if (node.quote) return text;
  return type ? readText(text, type, spelling, context) : spelling.untyped(text, context);
}

/**
 * Adds an issue and returns true if a node has a tag other than the standard ones, such as `!!str`.
 * Ignoring a tag like `!include` would give a wrong value.
 */
export function refusesTag({ tag, kind }: YamlNode, context: Context): boolean {
  if (!tag) return false;
  const known = kind === "scalar"
    ? /^!(!(str|int|float|bool|null|binary|timestamp))?$/
    : kind === "map"
    ? /^!(!map)?$/
    : /^!(!seq)?$/;
  if (known.test(tag)) return false;
  fail(
    context,
    'a tag that is not supported; set the tags option, or quote text that starts with "!"',
  );
  return true;
}
