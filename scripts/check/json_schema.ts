// Checks that Ajv accepts each pruned document, and fills it to the same value as the original.
// The folder holds TOOL/schema.json and TOOL/documents/*.
import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { Ajv } from "ajv";
import AjvDraft04 from "ajv-draft-04";
import { fromJson, toJson } from "@defaulted/defaulted";
import { fromJsonSchema } from "@defaulted/defaulted/schema";
import { argument, pathsIn } from "./_data.ts";

const OPTIONS = { useDefaults: true, strict: false, validateFormats: false };

for (const tool of pathsIn(argument("deno task check:json-schema FOLDER"))) {
  const schema = JSON.parse(Deno.readTextFileSync(join(tool, "schema.json")));
  const type = fromJsonSchema(schema);
  const ajv = new (schema.$schema.includes("draft-04") ? AjvDraft04.default : Ajv)(OPTIONS);
  const validate = ajv.compile(schema);
  const filled = (text: string, name: string): unknown => {
    const data = JSON.parse(text);
    assert(validate(data), `${name}: ${ajv.errorsText(validate.errors)}`);
    return data;
  };

  const documents = pathsIn(tool, "documents");
  let before = 0;
  let after = 0;
  for (const path of documents) {
    const original = JSON.stringify(JSON.parse(Deno.readTextFileSync(path)));
    const pruned = toJson(type, fromJson(type, Deno.readFileSync(path)));
    assert.deepEqual(filled(pruned, `${path}, pruned`), filled(original, path), path);
    before += original.length;
    after += pruned.length;
  }
  console.log(
    `ok ${basename(tool)}: ${documents.length} documents, ${before} to ${after} characters`,
  );
}
