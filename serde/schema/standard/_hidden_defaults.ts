import { type Dict, get, isPlain, put } from "../../../core/_objects.ts";
import { plain } from "../../../core/_plain.ts";
import { fits } from "../../../core/_trial.ts";
import { follow, type Schema } from "../_refs.ts";
import { isChanging } from "../library/_changing.ts";
import { looksSame } from "../library/_content.ts";
import type { Parse } from "../library/_outcome.ts";

/**
 * Adds to `root` the defaults that `parse` fills in to `smallest`, an input with nothing but the
 * required keys. A key whose default does not show there is always written.
 */
export function revealDefaults(root: Schema, smallest: unknown, parse: Parse): void {
  function reveal({ properties = {} }: Schema, holder: Dict, path: string[]): void {
    for (const [key, schema] of Object.entries(properties)) {
      if (!isPlain(schema)) continue;
      const parsed = (): unknown => follow(parse(smallest).value, [...path, key]);
      const given = get(holder, key);
      const initial = given === undefined ? parsed() : undefined;
      if (initial !== undefined && fits(plain(), initial) && !isChanging(parsed)) {
        // What a transform has made of the default is not the default.
        put(holder, key, initial);
        if (looksSame(parsed(), initial)) schema.default = initial;
      }
      const section = given ?? {};
      put(holder, key, section);
      if (isPlain(section)) reveal(schema, section, [...path, key]);
      if (given === undefined) delete holder[key];
    }
  }
  if (isPlain(smallest)) reveal(root, smallest, []);
}
