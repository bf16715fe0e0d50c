// From a path, as a caller or an issue gives it, to a place.
import type { Path } from "../core/_context.ts";
import { newIssue } from "../core/_issue.ts";
import { getOrAdd } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import { unknownKey } from "../core/_suggest.ts";
import { splitDotted } from "../serde/_path_node.ts";
import { entryIn, fieldsIn, type Place, writtenFieldsIn } from "./_place.ts";

/** As far as a path leads, and the keys that are left of it. */
export interface Found {
  place: Place;
  rest: string[];
}

/** The fields of one section, for a search that does not grow with their number. */
interface Index {
  byKey: Map<string, Place>;
  /** By each key that a file may have for them. Those of flattened fields are among them. */
  bySpelling: Map<string, Place>;
  flattened: Place[];
}

const indexes = /* @__PURE__ */ new WeakMap<Place, Index>();

function indexOf(parent: Place): Index {
  return getOrAdd(indexes, parent, () => ({
    byKey: new Map(fieldsIn(parent).map((place) => [place.field!.key, place])),
    bySpelling: new Map(
      writtenFieldsIn(parent).flatMap((place) =>
        place.spellings.at(-1)!.map((key) => [key, place])
      ),
    ),
    flattened: fieldsIn(parent).filter(({ field }) => field!.flatten),
  }));
}

type FieldFinder = (parent: Place, name: string) => Place | undefined;

const bySpelling: FieldFinder = (parent, name) => indexOf(parent).bySpelling.get(name);

const byKeyOrSpelling: FieldFinder = (parent, name) =>
  indexOf(parent).byKey.get(name) ?? bySpelling(parent, name);

function anyEntry(parent: Place, key: string): Place | undefined {
  const inParts = indexOf(parent).flattened.map((part) => anyEntry(part, key));
  return inParts.find(Boolean) ?? entryIn(parent, key);
}

/** With `dotted`, a declared key may have dots of its own, and so take several of the `names`. */
function walk(place: Place, names: string[], findField: FieldFinder, dotted: boolean): Found {
  if (!names.length) return { place, rest: [] };
  for (let length = dotted ? names.length : 1; length > 0; length--) {
    const field = findField(place, names.slice(0, length).join("."));
    if (field) return walk(field, names.slice(length), findField, dotted);
  }
  const entry = anyEntry(place, names[0]);
  return entry ? walk(entry, names.slice(1), findField, dotted) : { place, rest: names };
}

/** Follows the path of an issue, which is spelt as a text has it. */
export function findWritten(root: Place, path: Path): Found {
  return walk(root, path.map(String), bySpelling, false);
}

/** Follows a caller's path: a dotted string or an array, of the value's keys or of the file's. */
export function findGiven(root: Place, path: unknown, action: string): Found {
  const isDotted = typeof path === "string";
  const names = isDotted ? splitDotted(path) : path;
  if (!Array.isArray(names) || names.some((name) => typeof name !== "string")) {
    throw new TypeError(`Cannot ${action}: a path is "editor.fontSize" or ["editor", "fontSize"]`);
  }
  return walk(root, names, byKeyOrSpelling, isDotted);
}

/** Why a path that has a `rest` leads nowhere. */
export function noSuchSetting({ place, rest }: Found): Issue {
  const known = [
    ...fieldsIn(place).map(({ field }) => field!.key),
    ...writtenFieldsIn(place).flatMap(({ spellings }) => spellings.at(-1)!),
  ];
  const message = known.length
    ? unknownKey(known.some((name) => name.includes(".")) ? rest.join(".") : rest[0], known)
    : "this is inside a setting, which has no parts that are set by themselves";
  return newIssue("unknown-key", [...place.keys, rest[0]], message);
}
