// Law 10: what the value does not show stays with its entry, and goes only with it.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { stringify } from "smol-toml";
import * as z from "zod";
import {
  array,
  compile,
  defineStruct,
  map,
  record,
  set,
  string,
  union,
} from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromSearchParams, updateSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import * as YAML from "./support/yaml.js";
import { EDITABLE } from "./support/formats.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import {
  edited,
  edits,
  filledIn,
  leavesNoTrace,
  replacesInPlace,
  Workflow,
  workflows,
} from "./support/random_edits.js";
import { notesIn, styles } from "./support/random_texts.js";

/** JSONC as JSON, where no string has a slash, a comma or a bracket. */
const asJson = (text) => text.replace(/\/\/.*|\/\*.*?\*\//g, "").replace(/,(?=\s*[\]}])/g, "");

/** Gives each step and job an undeclared `id` as its first key. */
function withIds({ setup, jobs }) {
  let count = 0;
  const named = (entry) => ({ id: `id${count++}`, ...entry });
  const job = ({ steps = [], ...rest }) => ({ ...named(rest), steps: steps.map(named) });
  return {
    setup: setup.map(named),
    jobs: Object.fromEntries(Object.entries(jobs).map(([key, x]) => [key, job(x)])),
  };
}

/** Each prints data with ids, with the comment "about" and its id above each entry that has one. */
const WITH_REMARKS = {
  JSONC: (data) =>
    JSON.stringify(data, null, 2)
      .replace(/^( *)(.*\{\n *"id": "(\w+)")/gm, "$1// about $3\n$1$2"),
  YAML: (data) =>
    YAML.stringify(data).replace(/^( *)((?:- |\w+:\n *)id: (\w+))/gm, "$1# about $3\n$1$2"),
  TOML: (data) => stringify(data).replace(/^\[.*\nid = "(\w+)"/gm, "# about $1\n$&"),
};

/** The whole of a text, by a parser that is not the library's. */
function dataIn(name, text) {
  const bare = text.replace("\ufeff", "");
  if (name === "JSONC") return JSON.parse(asJson(bare));
  return EDITABLE[name].parse(bare) ?? {};
}

function assertSameEdit(name, data, script, text, updated) {
  const note = JSON.stringify([text, updated]);
  const wanted = edited(structuredClone(data), script);
  assert.deepEqual(filledIn(dataIn(name, updated)), filledIn(wanted), note);
  const notes = notesIn(text);
  assert.deepEqual(notesIn(updated).filter((x) => notes.includes(x)).sort(), notes.sort(), note);
}

const cases = fc.tuple(workflows, edits(4), styles.map((style) => ({ ...style, linked: false })))
  .filter(([data, script]) => !replacesInPlace(data, script));

const listsIn = ({ setup, jobs }) => [setup, ...Object.values(jobs).map((job) => job.steps ??= [])];
const shownOf = ({ name = "", tries = 0, env }) => [name, tries, env?.mode ?? ""];

/** Whether other edits would give the same value, so that its copy cannot tell which were made. */
function isAmbiguous(data, script) {
  const has = (name) => script.some(([edit]) => edit === name);
  const root = structuredClone(data);
  const looksIn = (root) =>
    new Map([
      ...listsIn(root).flat().map((step) => [step, String(shownOf(step))]),
      ...Object.values(root.jobs).map((
        job,
      ) => [job, JSON.stringify([job.image ?? "", job.steps.map(shownOf)])]),
    ]);
  const before = looksIn(root);
  const looks = new Set(before.values());
  const lists = listsIn(root).map((list) => [list, [...list]]);
  const stepLooks = listsIn(root).flat().map((step) => before.get(step));
  edited(root, script);

  // A step or a job comes to equal what another was.
  if ([...looksIn(root)].some(([x, look]) => look !== before.get(x) && looks.has(look))) {
    return true;
  }
  // `[a, a]` becomes `[a, new]` by a removal and an insertion, and also by an edit in place.
  const someLookAlike = new Set(stepLooks).size < stepLooks.length;
  if (has("removeStep") && has("insertStep") && (someLookAlike || has("changeStep"))) return true;
  // A step moves from a job that is removed to one that is renamed, or its own job is renamed.
  if (has("moveStepAway") && has("removeJob") && has("renameJob")) return true;
  // A step leaves a list, and one comes that differs from it in one value.
  const isOneApart = (a, b) => shownOf(a).filter((x, i) => x !== shownOf(b)[i]).length === 1;
  return lists.some(([list, old]) =>
    list.filter((step) => before.has(step) && !old.includes(step))
      .some((step) => old.some((gone) => !list.includes(gone) && isOneApart(step, gone)))
  );
}

const casesForCopies = cases
  .filter(([data, script]) => !leavesNoTrace(data, script) && !isAmbiguous(data, script));

for (const [name, { read, update, print }] of Object.entries(EDITABLE)) {
  property(`law 10: objects read from ${name} keep their undeclared keys`, cases, (input) => {
    const [data, script, style] = input;
    const text = print(data, style);
    const value = edited(read(Workflow, text), script);
    assertSameEdit(name, data, script, text, update(Workflow, text, value));
  });

  property(`law 10: they do so in ${name} that has been saved anew since`, cases, (input) => {
    const [plain, script, style] = input;
    const data = withIds(plain);
    const value = edited(read(Workflow, WITH_REMARKS[name](data)), script);
    // A five would respell TOML's numbers, and an entry is known by its scalars as they are spelt.
    const text = print(data, { ...style, dice: style.dice.map((roll) => roll === 5 ? 4 : roll) });
    assertSameEdit(name, data, script, text, update(Workflow, text, value));
  });

  property(
    `law 10: an edit of a copy of ${name} is right, or an error`,
    casesForCopies,
    ([data, script, style]) => {
      const text = print(data, style);
      const value = edited(structuredClone(read(Workflow, text)), script);
      const error = refusal(() =>
        assertSameEdit(name, data, script, text, update(Workflow, text, value))
      );
      if (error) assert.match(error.message, /cannot tell/);
    },
  );

  property(`law 10: in ${name}, the comment above an entry goes where it goes`, cases, (input) => {
    const [plain, script] = input;
    const text = WITH_REMARKS[name](withIds(plain));
    const updated = update(Workflow, text, edited(read(Workflow, text), script));
    // The comment of an entry that is removed stays, so those are passed over.
    const tokens = updated.match(/(about )?id\d+/g) ?? [];
    const ids = tokens.filter((token) => !token.startsWith("about"));
    assert.deepEqual(
      tokens.filter((token) => ids.includes(token.replace("about ", ""))),
      ids.flatMap((id) => [`about ${id}`, id]),
      JSON.stringify([text, updated]),
    );
  });
}

/** The parameters for `data`, with an index for every item. */
function pairsFor(data, path = []) {
  const entries = typeof data === "object" ? Object.entries(data) : [];
  if (entries.length) return entries.flatMap(([key, child]) => pairsFor(child, [...path, key]));
  return [[path.join("."), typeof data === "object" ? JSON.stringify(data) : String(data)]];
}

const queryFor = (data) => String(new URLSearchParams(pairsFor(data)));

/** The whole of a query, by a parser that is not the library's. */
function dataInQuery(params) {
  const data = {};
  for (const [name, text] of params) {
    const path = name.split(".");
    const parent = path.slice(0, -1).reduce(
      (parent, key, depth) => parent[key] ??= /^\d/.test(path[depth + 1]) ? [] : {},
      data,
    );
    parent[path.at(-1)] ??= /^[\d[{]/.test(text) ? JSON.parse(text) : text;
  }
  return data;
}

function assertSameEditOfQuery(data, script, query, value) {
  const updated = updateSearchParams(Workflow, query, value);
  const wanted = edited(structuredClone(data), script);
  assert.deepEqual(filledIn(dataInQuery(updated)), filledIn(wanted), `${query} to ${updated}`);
}

property("law 10: objects read from a URL keep their undeclared keys", cases, ([data, script]) => {
  const query = queryFor(data);
  assertSameEditOfQuery(data, script, query, edited(fromSearchParams(Workflow, query), script));
});

property("law 10: they do so in a URL that has changed since", cases, ([plain, script]) => {
  const data = withIds(plain);
  const value = edited(fromSearchParams(Workflow, queryFor(data)), script);
  const since = pairsFor(data).reverse().filter(([name]) => !name.startsWith("jobs.job0.id"));
  delete data.jobs.job0?.id;
  assertSameEditOfQuery(data, script, new URLSearchParams([["utm", "x"], ...since]), value);
});

property(
  "law 10: an edit of a copy of a URL is right, or an error",
  casesForCopies,
  ([data, script]) => {
    const query = queryFor(data);
    const value = edited(structuredClone(fromSearchParams(Workflow, query)), script);
    const error = refusal(() => assertSameEditOfQuery(data, script, query, value));
    if (error) assert.match(error.message, /cannot tell/);
  },
);

const open = { unknownKeys: "ignore" };
const Step = defineStruct({ name: "", tries: 0, env: defineStruct({ mode: "" }, open) }, open);

function zodWorkflow(remake) {
  const env = z.object({ mode: z.string().default("") }).prefault({});
  const step = z.object({ name: z.string().default(""), tries: z.number().default(0), env });
  const steps = remake(z.array(remake(step))).prefault([]);
  const job = remake(z.object({ image: z.string().default(""), steps }));
  const jobs = z.record(z.string(), job).prefault({});
  return fromStandardSchema(z.object({ setup: steps, jobs }));
}

/** `edited`, for a value that has sets of steps and a map of jobs. */
function editedAsSets(value, script) {
  function convert(list, jobs) {
    value.setup = list(value.setup);
    for (const job of jobs) job.steps = list(job.steps);
  }
  convert(Array.from, value.jobs.values());
  value.jobs = Object.fromEntries(value.jobs);
  edited(value, script);
  convert((steps) => new Set(steps), Object.values(value.jobs));
  value.jobs = new Map(Object.entries(value.jobs));
  return value;
}

/** Gives some steps a `tries` that cannot be read. */
function withBadTries(plain) {
  const data = withIds(plain);
  for (const step of [...data.setup, ...Object.values(data.jobs).flatMap((job) => job.steps)]) {
    if (step.tries === 1) step.tries = `bad${step.name}`;
    // A step with nothing but a bad parameter would not be in the URL's list.
    step.id = "same";
  }
  return data;
}

const jobsOf = (list) => defineStruct({ image: "", steps: list(Step) }, open);

const VARIANTS = {
  "lists and records": { type: Workflow },
  "a compiled type": { type: compile(Workflow) },
  "sets and maps": {
    type: defineStruct({ setup: set(Step), jobs: map(string(), jobsOf(set)) }, open),
    edit: editedAsSets,
    isUnordered: true,
  },
  "entries that onIssue left out": {
    type: defineStruct({ setup: array(Step), jobs: record(jobsOf(array)) }, open),
    prepare: withBadTries,
    options: { onIssue() {} },
  },
  "unions, which are JSON": {
    type: defineStruct({
      setup: array(union([Step, string()])),
      jobs: record(union([jobsOf(array), string()])),
    }, open),
    print: ({ setup, jobs }) =>
      queryFor({
        setup: setup.map((step) => JSON.stringify(step)),
        jobs: Object.fromEntries(
          Object.entries(jobs).map(([key, job]) => [key, JSON.stringify(job)]),
        ),
      }),
  },
  "a zod schema": { type: zodWorkflow((schema) => schema) },
  "objects that a transform remakes": {
    type: zodWorkflow((schema) => schema.transform((x) => structuredClone(x))),
  },
};

/** How a program may come by the value that it edits. */
const COPIES = [
  (value) => value,
  (value) => structuredClone(value),
  (value) => ({ ...value, setup: structuredClone(value.setup) }),
];

/** The data that `update` gives, or "in doubt". */
function outcomeOf(update, isUnordered) {
  let data;
  const error = refusal(() => data = filledIn(update()));
  if (error) assert.match(error.message, /cannot tell/);
  if (error) return "in doubt";
  const textOf = (step) => String(pairsFor(step).sort());
  for (const list of isUnordered ? listsIn(data) : []) {
    list.sort((a, b) => textOf(a) < textOf(b) ? -1 : 1);
  }
  return data;
}

for (const [name, variant] of Object.entries(VARIANTS)) {
  const { type, options, isUnordered, edit = edited, print = queryFor, prepare = (data) => data } =
    variant;
  property(
    `law 10: with ${name}, an edit does to a URL what it does to YAML`,
    fc.tuple(workflows.map(prepare), edits(4), fc.constantFrom(...COPIES)),
    ([data, script, copy]) => {
      const [query, text] = [print(data), YAML.stringify(data)];
      const updated = (read, update, input) =>
        update(type, input, edit(copy(read(type, input, options)), script), options);
      const inUrl = () => dataInQuery(updated(fromSearchParams, updateSearchParams, query));
      const inYaml = () => dataIn("YAML", updated(fromYaml, updateYaml, text));
      assert.deepEqual(outcomeOf(inUrl, isUnordered), outcomeOf(inYaml, isUnordered));
    },
    { runs: 100 },
  );
}
