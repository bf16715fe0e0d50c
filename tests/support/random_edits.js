// A workflow file whose type declares only a part of it, and random edits of such a file.
import * as fc from "fast-check";
import { array, defineStruct, record } from "@defaulted/defaulted";

const open = { unknownKeys: "ignore" };
const Step = defineStruct({ name: "", tries: 0, env: defineStruct({ mode: "" }, open) }, open);
const Job = defineStruct({ image: "", steps: array(Step) }, open);
export const Workflow = defineStruct({ setup: array(Step), jobs: record(Job) }, open);

const some = (keys) => fc.record(keys, { requiredKeys: [], noNullPrototype: true });
const few = (item, maxLength) => fc.array(item, { maxLength });
const word = fc.constantFrom("a", "b", "c", "d", "e", "f");

// Few values, so that many entries look alike. `run`, `with`, `key` and `ports` are not declared.
const step = some({
  name: word,
  run: word,
  tries: fc.nat(2),
  with: some({ x: word }),
  env: some({ mode: word, key: word }),
});
const job = some({ image: word, ports: few(fc.nat(9), 2), steps: few(step, 3) });

export const workflows = fc.tuple(few(step, 4), few(job, 3)).map(([setup, jobs]) =>
  structuredClone({ setup, jobs: Object.fromEntries(jobs.map((job, i) => [`job${i}`, job])) })
);

/** Each takes dice, and does the same to a value and to the full data, which may lack any key. */
const EDITS = {
  removeStep(root, [a, b]) {
    const list = listAt(root, a);
    list.splice(b % list.length, +!!list.length);
  },
  insertStep(root, [a, b], fresh) {
    const list = listAt(root, a);
    list.splice(b % (list.length + 1), 0, { ...Step.default(), name: fresh });
  },
  moveStep(root, [a, b, c]) {
    EDITS.moveStepAway(root, [a, b, c, a]);
  },
  moveStepAway(root, [a, b, c, d]) {
    const [from, to] = [listAt(root, a), listAt(root, d)];
    if (!from.length) return;
    const [step] = from.splice(b % from.length, 1);
    to.splice(c % (to.length + 1), 0, step);
  },
  reverseSteps: (root, [a]) => listAt(root, a).reverse(),
  changeStep(root, [a, b, c], fresh) {
    const list = listAt(root, a);
    const step = list[b % list.length] ?? {};
    if (c % 4 < 2) step.name = c % 4 ? fresh : "";
    else if (c % 4 === 2) step.tries = (step.tries ?? 0) + 10;
    else (step.env ??= {}).mode = fresh;
  },
  removeJob: (root, [a]) => delete root.jobs[keyAt(root, a)],
  addJob: (root, _, fresh) => root.jobs[fresh] = { ...Job.default(), image: fresh },
  renameJob(root, [a], fresh) {
    const key = keyAt(root, a);
    if (key) root.jobs[fresh] = root.jobs[key];
    delete root.jobs[key];
  },
  swapJobs({ jobs }, [a, b]) {
    const [x, y] = [keyAt({ jobs }, a), keyAt({ jobs }, b)];
    if (x) [jobs[x], jobs[y]] = [jobs[y], jobs[x]];
  },
  changeJob: (root, [a], fresh) => (root.jobs[keyAt(root, a)] ?? {}).image = fresh,
};

function keyAt({ jobs }, roll) {
  const keys = Object.keys(jobs).sort();
  return keys[roll % keys.length];
}

function listAt(root, roll) {
  const keys = Object.keys(root.jobs).sort();
  const key = keys[roll % (keys.length + 1)];
  return key ? root.jobs[key].steps ??= [] : root.setup;
}

export function edits(maxLength) {
  const dice = fc.array(fc.nat(59), { minLength: 4, maxLength: 4 });
  return fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), dice), {
    minLength: 1,
    maxLength,
  });
}

/** Edits `root` in place. */
export function edited(root, script) {
  script.forEach(([name, dice], index) => EDITS[name](root, dice, `new${index}`));
  return root;
}

/** Full data with every declared key in it, so that it does not matter which defaults it spells. */
export function filledIn({ setup = [], jobs = {} }) {
  const plain = (data) => JSON.parse(JSON.stringify(data));
  const step = (step) => ({ name: "", tries: 0, ...step, env: { mode: "", ...step?.env } });
  const job = (job) => ({ image: "", ...job, steps: (job?.steps ?? []).map(step) });
  return plain({
    setup: setup.map(step),
    jobs: Object.fromEntries(Object.entries(jobs).map(([key, x]) => [key, job(x)])),
  });
}

function listsIn({ setup, jobs }) {
  return [setup, ...Object.values(jobs).map((job) => job.steps ??= [])];
}

/** Whether the script puts a new step or job where one has gone, which is the same as an edit of it. */
export function replacesInPlace(data, script) {
  const root = structuredClone(data);
  const before = new Map(listsIn(root).map((list) => [list, [...list]]));
  const olds = [...before.values()].flat();
  const oldJobs = { ...root.jobs };
  const news = listsIn(edited(root, script)).flat();
  const isNewJob = (key) => root.jobs[key] && !Object.values(oldJobs).includes(root.jobs[key]);
  if (Object.keys(oldJobs).some(isNewJob)) return true;
  return [...before].some(([list, old]) =>
    list.some((step, index) => {
      const previous = list.slice(0, index).findLast((other) => old.includes(other));
      const displaced = old[old.indexOf(previous) + 1];
      return !olds.includes(step) && displaced && !news.includes(displaced);
    })
  );
}

/**
 * Whether a copy of the edited value has lost what was done: jobs have traded keys, or steps were
 * moved while some look the same, or while some were changed too.
 */
export function leavesNoTrace(data, script) {
  const has = (pattern) => script.some(([name]) => pattern.test(name));
  const looks = listsIn(filledIn(data)).flat().map((
    { name, tries, env },
  ) => [name, tries, env.mode]);
  const someLookAlike = new Set(looks.map(String)).size < looks.length;
  return has(/swapJobs/) || has(/^move|reverse/) && (someLookAlike || has(/changeStep/));
}
