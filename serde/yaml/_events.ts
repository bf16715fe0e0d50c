import { type Event, EVENT_ID, parseEvents, YAMLException } from "js-yaml";
import { type Context, MAX_DEPTH } from "../../core/_context.ts";
import { lineStart, lineStop } from "../document/_lines.ts";
import { type Fault, parseError } from "../document/_document.ts";
import { countBefore } from "../document/_search.ts";
import { NO_BREAK_SPACE } from "./_tree.ts";

const OFFSETS = [
  "start",
  "valueStart",
  "valueEnd",
  "anchorStart",
  "anchorEnd",
  "tagStart",
  "tagEnd",
];

/** The parser's events for `text`, or its complaint as an error that quotes nothing. */
export function eventsOf(text: string, context: Context): Event[] {
  let outcome = parseIndented(text, []);
  if (!Array.isArray(outcome) && outcome.reason === "deficient indentation") {
    outcome = parseLoosely(text);
  }
  if (Array.isArray(outcome)) return outcome;
  throw parseError(text, context, { path: [], ...explain(text, outcome) });
}

interface Complaint {
  reason: string;
  offset: number;
}

/** Parses `text` as if it had a space before each of `places`, but gives its own offsets. */
function parseIndented(text: string, places: number[]): Event[] | Complaint {
  const shifted = [0, ...places].map((start, index) => text.slice(start, places[index])).join(" ");
  const unshift = (offset: number): number =>
    offset - countBefore(places.length, (index) => places[index] + index < offset);
  try {
    // The parser also counts scalars and its own looks ahead. The tree holds the exact limit.
    const events = parseEvents(shifted, { maxDepth: MAX_DEPTH + 4 });
    for (const event of places.length ? events as unknown as Record<string, number>[] : []) {
      for (const key of OFFSETS) if (key in event) event[key] = unshift(event[key]);
    }
    return events;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const offset = Math.min(unshift(error.mark?.position ?? 0), text.length);
    return { reason: error.reason, offset };
  }
}

/**
 * People close a bracket right under its key, and separate with tabs. Most parsers take both, and
 * this one does once the bracket is indented and the tabs are spaces.
 */
function parseLoosely(text: string): Event[] | Complaint {
  text = text.replace(/\S[ \t]+/g, (run) => run.replaceAll("\t", " "));
  const places = [...text.matchAll(/^ *(?=[\]}])/gm)].map((match) => match.index + match[0].length);
  const events = parseIndented(text, places);
  if (!Array.isArray(events)) return events;
  // A space inside a scalar may have changed where that ends, so those are taken back.
  const scalars = events.filter((event) => event.type === EVENT_ID.SCALAR);
  let next = 0;
  const outside = places.filter((place) => {
    while (scalars[next]?.valueEnd <= place) next++;
    return !(scalars[next]?.valueStart <= place);
  });
  return outside.length < places.length ? parseIndented(text, outside) : events;
}

/** What pasting or merging leaves in a text. The parser trips over it, but often further on. */
const LEFTOVERS: [RegExp, string][] = [
  [/^(```|~~~)/m, "not valid YAML: a Markdown fence; remove it"],
  [/^<{7} /m, "not valid YAML: the marker of a merge conflict"],
  [/^[ -]*\u00a0|^[^#"'\r\n]*:\u00a0/m, NO_BREAK_SPACE],
];

function explain(text: string, { reason, offset }: Complaint): Omit<Fault, "path"> {
  if (reason.includes("maxDepth")) {
    return { message: `nested deeper than ${MAX_DEPTH} levels`, offset, kind: "limit" };
  }
  const stop = lineStop(text, offset);
  for (const [pattern, message] of LEFTOVERS) {
    const found = text.slice(0, stop).search(pattern);
    if (found >= 0) return { message, offset: found };
  }
  const cause = /^ *\t/.test(text.slice(lineStart(text, offset), stop))
    ? "tabs cannot indent; use spaces"
    : reason === "deficient indentation"
    ? "a bracket or quote above is not closed, or this line needs more indentation"
    // The reasons that quote the text do so after a colon or in double quotes.
    : reason.replace(/(: | ").*/s, "");
  return { message: "not valid YAML: " + cause, offset };
}
