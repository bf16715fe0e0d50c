// How one scalar is written within a line.

// deno-lint-ignore no-control-regex
export const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/u;
const SYNTAX = /^[\s?:,[\]{}#&*!|>'"%@`]|^-(\s|--|$)|^\.\.\.|:(\s|$)|\s(#|$)|[\t\n]/;
const TYPED =
  /^(~|null|true|false|y|yes|n|no|on|off|=|<<|[-+]?(\.inf|\.nan|0[xob][\da-f_]*|[\d._:]*(e[-+]?\d+)?))$|^\d{4}-\d\d?-\d\d?/i;
const NUMBER = /^[-+]?(0[xob][\da-f]+|(\d[\d:]*(\.\d*)?|\.\d+)(e[-+]?\d+)?)$/i;

/** Whatever a YAML reader might take for something other than a string. */
export function looksTyped(text: string): boolean {
  // Some readers drop every underscore from what starts like a number, before they look at it.
  return TYPED.test(text) || /^[-+.\d].*_/.test(text) && NUMBER.test(text.replaceAll("_", ""));
}

/** Whether `text` can stand without quotes, whatever it then means. */
export function canBeBare(text: string, flow: boolean): boolean {
  return !SYNTAX.test(text) && !UNPRINTABLE.test(text) && !(flow && /[,[\]{}:?]/.test(text));
}

export function quoted(text: string, quote: string): string {
  if (quote === "'" && !UNPRINTABLE.test(text) && !text.includes("\n")) {
    return `'${text.replaceAll("'", "''")}'`;
  }
  return JSON.stringify(text).replace(
    new RegExp(UNPRINTABLE, "gu"),
    (char) => "\\u" + char.charCodeAt(0).toString(16).padStart(4, "0"),
  );
}

export function printString(text: string, quote: string, flow: boolean): string {
  return canBeBare(text, flow) && !looksTyped(text) ? text : quoted(text, quote);
}

/** YAML 1.1 needs a point before an exponent. */
export function printNumber(value: number): string {
  if (isNaN(value)) return ".nan";
  if (!isFinite(value)) return value < 0 ? "-.inf" : ".inf";
  return String(value).replace(/^-?\d(?=e)/, "$&.0");
}
