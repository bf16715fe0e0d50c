// Law 13 for `expand`: no write stores an expansion. Each string of a random file becomes a variable
// with a marker of its own, and each written text is searched for markers. A second store, on the
// same file with the variables filled in, tells what the write must do if it is not refused.
import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import {
  compile,
  DefaultedError,
  fromDefaults,
  omitDefaults,
  restoreDefaults,
} from "@defaulted/defaulted";
import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
import { EDITABLE } from "../support/formats.js";
import { refusal } from "../support/mod.js";
import { asyncProperty } from "../support/property.js";
import { hostSubjects } from "../support/random_hosts.js";
import { oldFiles } from "../support/random_migrations.js";
import { keyedModels, samplesOf } from "../support/random_types.js";
import { changeAt, copy, isPlain, objectsIn, pathsIn } from "../support/random_values.js";
import { openSettings } from "../support/stores.js";
import { aliased, heldBy } from "../support/subjects.js";
import { fileLayer } from "./store/support.js";

const FORMATS = { yaml: EDITABLE.YAML, jsonc: EDITABLE.JSONC, toml: EDITABLE.TOML };
const ANY = fromDefaults({});
const MARKER = /marker\d+x/i;

/** A file layer whose text is kept in memory, since flushing a disk would take most of the time. */
function inMemory(extension, text, options) {
  const file = { text };
  // deno-lint-ignore require-yield
  function* read() {
    return file.text;
  }
  function* rewrite(edit) {
    file.text = edit(yield* read())?.text ?? file.text;
  }
  file.layer = { ...fileLayer(`app.${extension}`, options), read, rewrite };
  return file;
}

/**
 * `data` with variables for most strings that may have a marker, and for some numbers and booleans.
 * `filled` is the data that it then means.
 */
function withVariables(type, data, dice) {
  const variables = [];
  let [raw, filled] = [data, data];
  for (const [index, path] of pathsIn(data).entries()) {
    const scalar = path.reduce((inner, key) => inner[key], data);
    const roll = dice[index % dice.length];
    if (
      typeof scalar === "object" || (typeof scalar === "string" ? roll % 5 === 4 : roll % 4 !== 3)
    ) continue;
    const marker = `marker${variables.length}x`;
    // A password is marked in its place, for the transforms that drop it.
    const meant = typeof scalar !== "string"
      ? scalar
      : /^pg:/.test(scalar)
      ? scalar.replace(/pw\w+x/, marker)
      : marker;
    const marked = changeAt(filled, path, () => meant);
    if (refusal(() => restoreDefaults(type, marked))) continue;
    raw = changeAt(raw, path, () => `\${${variables.length}}`);
    filled = marked;
    variables.push(String(meant));
  }
  return { raw, filled, variables };
}

/** Each place in a value that holds a string, as an object and a key. */
const stringsIn = (value) =>
  [...objectsIn(value)].filter((x) => isPlain(x) || Array.isArray(x)).flatMap((object) =>
    Object.keys(object).filter((key) => typeof object[key] === "string").map((key) => ({
      object,
      key,
    }))
  );
const listsIn = (value) => [...objectsIn(value)].filter(Array.isArray);
const mappingsIn = (value) => [...objectsIn(value)].filter(isPlain);
const markedIn = (value) => stringsIn(value).filter(({ object, key }) => MARKER.test(object[key]));

/** Edits of a value. Those in `HARMLESS` make no new string, so one layer's file takes them all. */
const HARMLESS = {
  reverse: (value, pick) => pick(listsIn(value))?.reverse(),
  remove: (value, pick) => pick(listsIn(value))?.shift(),
  repeat(value, pick) {
    const list = pick(listsIn(value).filter(({ length }) => length));
    list?.unshift(copy(list.at(-1)));
  },
};
const EDITS = {
  ...HARMLESS,
  copy(value, pick) {
    const [from, to] = [pick(markedIn(value)), pick(stringsIn(value))];
    if (from) to.object[to.key] = from.object[from.key];
  },
  derive(value, pick) {
    const [from, to] = [pick(markedIn(value)), pick(stringsIn(value))];
    if (from) to.object[to.key] = `(${from.object[from.key].toUpperCase()})`;
  },
  rename(value, pick) {
    const mapping = pick(mappingsIn(value));
    const key = pick(Object.keys(mapping));
    if (key === undefined) return;
    mapping.renamed = mapping[key];
    delete mapping[key];
  },
  asKey(value, pick) {
    const [from, mapping] = [pick(markedIn(value)), pick(mappingsIn(value))];
    if (from) mapping[from.object[from.key]] = copy(Object.values(mapping)[0]);
  },
  replace(value, pick, other) {
    const key = pick(Object.keys(other));
    if (key !== undefined) value[key] = copy(other[key]);
  },
  setString(value, pick) {
    const to = pick(stringsIn(value));
    if (to) to.object[to.key] = "new";
  },
};

const byUpdate = (edit) => (settings, layer, pick, other) =>
  settings.update((value) => void edit(value, pick, other), layer);

const WRITES = {
  ...Object.fromEntries(Object.entries(EDITS).map(([name, edit]) => [name, byUpdate(edit)])),
  reset: (settings, layer) => settings.reset(layer),
  migrate: (settings, layer) => settings.migrate(layer),
  unset: (settings, layer, pick) => settings.unset([pick(Object.keys(settings.value))], layer),
  // `set` stores what it is given, so it is given a layer's own expansions only.
  setBack(settings, layer, pick) {
    const overrides = copy(settings.inspect("").layers[layer]);
    pick(Object.values(HARMLESS))(overrides, pick);
    return settings.set(overrides, layer);
  },
};
const NEVER_REFUSED = [...Object.keys(HARMLESS), "reset", "migrate", "unset", "setBack"];

/** Each gives a `type`, the `data` of a file, and an `other` value. */
const SUBJECTS = {
  "random types": (format) =>
    heldBy(format, samplesOf(keyedModels())).map(({ model, value, other }) => (
      { model, type: model.type, data: omitDefaults(model.type, value), other }
    )),
  "old files": (format) =>
    oldFiles(EDITABLE.JSONC).map((file) => (
      { model: file, type: file.migrated, data: fromJsonc(ANY, file.text), other: file.value }
    )).filter(({ data }) => format.holds?.(ANY, data) ?? true),
  "one-way transforms": () =>
    hostSubjects.map((subject) => (
      { model: subject, type: subject.type, data: subject.document("A"), other: { port: 1 } }
    )),
};

async function check(extension, { subject, steps, dice, isCompiled }) {
  const type = isCompiled ? compile(subject.type) : subject.type;
  const { raw, filled, variables } = withVariables(type, subject.data, dice);
  const expand = (text) => text.replace(/^\$\{(\d+)\}$/, (all, index) => variables[index] ?? all);

  async function open(data, options) {
    const text = FORMATS[extension].write(ANY, data);
    const low = inMemory(extension, dice[0] % 2 ? aliased(text) : text, options);
    const high = inMemory(extension, "", dice[1] % 2 ? options : {});
    const layers = { low: low.layer, high: high.layer };
    return { low, high, settings: await openSettings(type, { layers, onIssue() {} }) };
  }
  const [ours, control] = [await open(raw, { expand }), await open(filled)];
  const layersOf = ({ settings }) => settings.inspect("").layers;
  // As a variable's, the text `1` can be a string where the file's number 1 is not. And `a` is a
  // list for a key of `fromDefaults` whose default is one.
  if (variables.some((text) => !MARKER.test(text)) || /fromDefaults/.test(fc.stringify(subject))) {
    fc.pre(isDeepStrictEqual(layersOf(ours), layersOf(control)));
  }
  assert.deepEqual(layersOf(ours), layersOf(control));

  for (const [name, layer] of steps) {
    const write = async ({ settings }) => {
      let roll = 0;
      const pick = (choices) => choices[dice[roll++ % dice.length] % choices.length];
      return await WRITES[name](settings, layer, pick, subject.other).then(
        () => {},
        (error) => error,
      );
    };
    const error = await write(ours);
    assert.doesNotMatch(ours.low.text + ours.high.text, MARKER);
    if (error instanceof DefaultedError && /"expand"/.test(error.message)) {
      const mayCopy = layer === "high" && name in HARMLESS || /former/.test(ours.low.text);
      assert(mayCopy || !NEVER_REFUSED.includes(name), `${name}: ${error.message}`);
      continue;
    }
    assert.equal(!!error, !!await write(control), `${name}: ${error?.stack}`);
    assert.deepEqual(layersOf(ours), layersOf(control), name);
  }
}

for (const [extension, format] of Object.entries(FORMATS)) {
  for (const [name, subjectsFor] of Object.entries(SUBJECTS)) {
    const inputs = fc.record({
      subject: subjectsFor(format).filter(({ type, data }) =>
        withVariables(type, data, [0]).variables.length
      )
        .map((subject) => ({
          ...subject,
          [fc.toStringMethod]: () => fc.stringify([subject.model, subject.data, subject.other]),
        })),
      steps: fc.array(
        fc.tuple(fc.constantFrom(...Object.keys(WRITES)), fc.constantFrom("low", "low", "high")),
        { minLength: 3, maxLength: 6 },
      ),
      dice: fc.array(fc.nat(50), { minLength: 4, maxLength: 4 }),
      isCompiled: fc.boolean(),
    });
    asyncProperty(
      `law 13: no write stores an expansion, for ${name} in ${extension}`,
      inputs,
      (input) => check(extension, input),
      { runs: 30 },
    );
  }
}
