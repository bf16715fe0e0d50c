import { abort, type Context } from "../../core/_context.ts";

export function parseJson(text: string, context: Context): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const withoutStrings = text.replace(/\\./g, "").replace(/".*?"/g, "0");
    // Only the position is taken from the engine's message, because the rest may quote the text.
    const message = /\/[/*]|,\s*[\]}]/.test(withoutStrings)
      ? "a comment or trailing comma needs fromJsonc"
      : "not valid JSON" + (/ at position \d+/.exec(String(error)) ?? "");
    abort(context, message, "syntax");
  }
}
