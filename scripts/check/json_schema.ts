// Checks that Ajv accepts each pruned document, and fills it to the same value as the original.
// The folder holds TOOL/schema.json and TOOL/documents/*.
import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { Ajv } from "ajv";
import AjvDraft04 from "ajv-draft-04";
import { fromJson, toJson } from "@defaulted/defaulted";
import { fromJsonSchema } from "@defaulted/defaulted/schema";
import { argument, pathsIn } from "./_data.ts";

/** What Ajv makes of a text: the value, and the places that it refuses. */
type Verdict = { value: unknown; refused: string[] };

function judge(schema: { $schema: string }, useDefaults: boolean): (text: string) => Verdict {
  const options = { useDefaults, allErrors: true, strict: false, validateFormats: false };
  const validate = new (schema.$schema.includes("draft-04") ? AjvDraft04.default : Ajv)(options)
    .compile(schema);
  return (text) => {
    const value = JSON.parse(text);
    const errors = validate(value) ? [] : validate.errors!;
    return { value, refused: [...new Set(errors.map((error) => error.instancePath))] };
  };
}

for (const tool of pathsIn(argument("deno task check:json-schema FOLDER"))) {
  const schema = JSON.parse(Deno.readTextFileSync(join(tool, "schema.json")));
  const type = fromJsonSchema(schema);
  const fill = judge(schema, true);
  const validate = judge(schema, false);
  const documents = pathsIn(tool, "documents");
  let shortened = 0;
  let filledIn = 0;
  let leftOver = 0;
  // Where a schema refuses a default of its own, Ajv refuses the original too, once it is filled.
  const spoilt: string[][] = [];
  for (const path of documents) {
    const original = JSON.stringify(JSON.parse(Deno.readTextFileSync(path)));
    const pruned = toJson(type, fromJson(type, Deno.readFileSync(path)));
    assert.deepEqual(validate(pruned).refused, [], path);
    const verdict = fill(original);
    assert.deepEqual(fill(pruned), verdict, path);
    if (verdict.refused.length) spoilt.push(verdict.refused);
    else {
      // Few documents repeat a default, so each is pruned again with all of its defaults filled in.
      const whole = JSON.stringify(verdict.value);
      const again = toJson(type, fromJson(type, whole));
      assert.deepEqual(fill(again), verdict, path);
      filledIn += whole.length - pruned.length;
      leftOver += again.length - pruned.length;
    }
    if (pruned.length < original.length) shortened++;
  }
  console.log(
    `ok ${basename(tool)}: ${documents.length} documents, ${shortened} of them shortened; ` +
      `of ${filledIn} characters of defaults that Ajv fills in, ${leftOver} are not pruned`,
  );
  if (spoilt.length) {
    const places = [...new Set(spoilt.flat())].join(", ");
    console.log(
      `   in ${spoilt.length}, pruned or not, the schema refuses its own default: ${places}`,
    );
  }
}
