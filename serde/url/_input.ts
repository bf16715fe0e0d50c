// From all that holds a query to its names and texts.
import { abort, type Context, MAX_DEPTH } from "../../core/_context.ts";
import { classOf, isPlain } from "../../core/_objects.ts";
import { joinDotted } from "../_dotted.ts";
import type { ReadOptions } from "../_options.ts";
import { toText } from "../_text.ts";

/** A query string, a URL, a form, or the object that a framework has made of a query. */
export type Query =
  | string
  | URL
  | URLSearchParams
  | FormData
  | { readonly [name: string]: QueryValue };

/** What a framework has for one name. */
export type QueryValue =
  | string
  | null
  | undefined
  | readonly QueryValue[]
  | { readonly [key: string]: QueryValue };

/** One parameter, as it was given. */
export interface Parameter {
  name: string;
  text: string;
  /** Why `text` is not what was given. */
  fault?: string;
}

const ABSOLUTE = /^([a-z][a-z\d+.-]*:\/)?\//i;
/** A path or a fragment before the `?`, which no query would start with. */
const RELATIVE = /^(#[/!]|[^?=&]+\?)/;

/** The query of a URL. Without one, it is that of a route in the fragment, as in `/#/list?a=1`. */
function queryOfUrl(url: string): string {
  return /^(?:[^?#]*|[^?#]*#[/!][^?#]*|#[^?#]*)\?([^#]*)/.exec(url)?.[1] ?? "";
}

function queryIn(text: string): string {
  if (ABSOLUTE.test(text) || RELATIVE.test(text)) return queryOfUrl(text);
  if (text[0] === "#") return text.includes("=") ? text.slice(1) : "";
  // A query that was typed by hand may have a `#` of its own, as in `?color=#fff`.
  return text[0] === "?" ? text.slice(1).replace(/(?<!=)#[^&#]+$/, "") : text;
}

/** Whether decoding `encoded` would put replacement characters where it has other bytes. */
function isDamaged(encoded: string): boolean {
  try {
    for (const escapes of encoded.match(/(%[\da-f]{2})+/gi) ?? []) decodeURIComponent(escapes);
    return false;
  } catch {
    return true;
  }
}

function decoded(query: string): Parameter[] {
  const encoded = query.split("&").filter(Boolean);
  return Array.from(new URLSearchParams("?" + query), ([name, text], index) => {
    const fault = isDamaged(encoded[index]) ? "its percent-escapes are not valid UTF-8" : undefined;
    return { name, text, fault };
  });
}

function parametersFor(name: string, value: unknown, depth: number, context: Context): Parameter[] {
  if (value === undefined) return [];
  // A router has `null` for a name without `=`.
  if (typeof value === "string" || value === null) return [{ name, text: value ?? "" }];
  if (!Array.isArray(value) && !isPlain(value)) {
    return [{ name, text: "", fault: `expected text, found a value of class ${classOf(value)}` }];
  }
  if (depth > MAX_DEPTH) {
    abort(context, `nested deeper than ${MAX_DEPTH} levels, or cyclic`, "limit");
  }
  const repeats = Array.isArray(value) && !value.some((item) => item && typeof item === "object");
  return Object.entries(value).flatMap(([key, inner]) =>
    parametersFor(repeats ? name : `${name}.${joinDotted([key])}`, inner, depth + 1, context)
  );
}

export function parametersIn(input: Query, context: Context & ReadOptions): Parameter[] {
  const kind = classOf(input);
  if (typeof input === "string") return decoded(queryIn(toText(input, context)));
  if (kind === "URL") return decoded(queryOfUrl(toText(String(input), context)));
  if (kind === "URLSearchParams") return decoded(toText(String(input), context));
  if (kind !== "FormData" && !isPlain(input)) {
    abort(context, "expected a query string, a URL, URLSearchParams, FormData or a plain object");
  }
  const entries = isPlain(input) ? Object.entries(input) : [...input as URLSearchParams];
  const parameters = entries.flatMap(([name, value]) => parametersFor(name, value, 1, context));
  const { maxLength = 2 ** 26 } = context;
  const length = parameters.reduce((sum, { name, text }) => sum + name.length + text.length, 0);
  if (length > maxLength) abort(context, `longer than maxLength (${maxLength})`, "limit");
  return parameters;
}
