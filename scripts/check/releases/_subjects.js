// The types and values that a release is given to write, each as a `Subject` of ../releases.ts.
import * as fc from "fast-check";
import { LIBRARY_NAMES, schemaCases } from "../../../tests/support/random_schemas.js";
import { parsedBy, zodCases } from "../../../tests/support/random_zod.js";
import { rebuild } from "./_release.js";

/** Some samples of these have the wrong type, such as a tuple that is too short. */
const acceptedZodCases = zodCases.map((root) => ({
  ...root,
  samples: root.samples.filter((data) => parsedBy(root, data)),
}));

function declared(models) {
  const withValues = models.chain((model) =>
    fc.tuple(fc.constant(model), model.values, model.values)
  );
  return withValues.map(([{ source, type }, ...values]) => ({
    source,
    type,
    remake: (library) => rebuild(type, library),
    values: [...values, type.default()],
  }));
}

function imported({ library: release, version }, cases, importer = "fromStandardSchema") {
  const isFirst = version === "0.1.0";
  return fc.tuple(cases, fc.nat(4)).map(([{ code, make, samples, ...made }, roll]) => {
    const schema = made.schema ?? make();
    const validate = roll === 0 && importer === "fromStandardSchema" && !isFirst;
    const remake = (library) => library[importer](schema, { validate });
    const type = remake(release);
    const values = samples.map((data) => {
      try {
        return release.restoreDefaults(type, data);
      } catch {
        return data;
      }
    });
    const source = validate ? `${code}, with validate` : code;
    const vendor = schema["~standard"]?.vendor;
    // In 0.1.0, the default of a library's tuple or union is `[]` or `null`, which is not of its type.
    if (!isFirst || !vendor || !/tuple|union|literal\(\[/i.test(code)) values.push(type.default());
    const mayBeCorrected = isFirst ? !!vendor : vendor === "effect";
    return { source, type, remake, values, mayBeCorrected };
  });
}

/** An arbitrary of subjects for each kind of type. It throws where the release refuses a type. */
export function subjectsOf(release) {
  const { models, keyedModels, overridesModels } = release.generators;
  const ofLibrary = (name) =>
    imported(release, schemaCases(name), name === "JSON Schema" ? "fromJsonSchema" : undefined);
  return {
    own: declared(fc.oneof(...[models, keyedModels, overridesModels].flatMap((x) => x?.() ?? []))),
    ...Object.fromEntries(LIBRARY_NAMES.map((name) => [name, ofLibrary(name)])),
    zod: fc.oneof(ofLibrary("zod"), imported(release, acceptedZodCases)),
  };
}
