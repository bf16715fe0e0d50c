import { abort, type Context } from "../../core/_context.ts";

export function parseJson(text: string, context: Context): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    abort(context, whyNotJson(text, String(error)), "syntax");
  }
}

function whyNotJson(text: string, engineMessage: string): string {
  const withoutStrings = text.replace(/\\./g, "").replace(/".*?"/g, "0");
  if (/\/[/*]|,\s*[\]}]/.test(withoutStrings)) return "a comment or trailing comma needs fromJsonc";
  // The rest of the engine's message is dropped, because it may quote the text.
  return "not valid JSON" + (/ at position \d+/.exec(engineMessage) ?? "");
}
