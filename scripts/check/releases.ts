// Checks that whatever a release stored still opens, whole. Each release is taken from git and
// writes random values of random types, which the checkout must read as the release itself does.
// SEED picks other cases, and EFFORT multiplies their number.
import { join } from "node:path";
import * as fc from "fast-check";
import { type Release, RELEASES, unpack } from "../_releases.ts";
import { inScratch, ROOT } from "../_run.ts";
import { difference } from "./releases/_compare.js";
import { formatsIn } from "./releases/_formats.js";
import { loadLibrary, loadRelease } from "./releases/_release.js";
import { subjectsOf } from "./releases/_subjects.js";

const SEED = Number(Deno.env.get("SEED") ?? 1);
const EFFORT = Number(Deno.env.get("EFFORT") ?? 1);
/** How many types of each kind a release is given. */
const TYPES = Math.ceil(50 * EFFORT);
const FAILURES_SHOWN = 10;

interface Subject {
  /** The code of its type, for a report. */
  source: string;
  /** That type, made by the release. */
  type: unknown;
  /** Makes the same type with another library. */
  remake(library: unknown): unknown;
  /** Some values, of which the release may refuse any. */
  values: unknown[];
  /** The release did not always read this type to its schema library's own result. */
  mayBeCorrected: boolean;
}

const checkout = await loadLibrary(ROOT);
const failures: string[] = [];

/** The result of `work`, or `undefined` if it throws. What a release refuses was never stored. */
async function unlessRefused<T>(work: () => T): Promise<Awaited<T> | undefined> {
  try {
    return await work();
  } catch {
    return undefined;
  }
}

async function checkRelease(version: Release, scratch: string): Promise<void> {
  if (!unpack(version, join(scratch, version))) return;
  const release = await loadRelease(join(scratch, version));
  const old = release.library;
  const formats = Object.entries(formatsIn(scratch)).filter(([, { needs }]) => needs in old);
  const counts = Object.fromEntries(formats.map(([name]) => [name, {} as Record<string, number>]));

  for (const [kind, subjects] of Object.entries(subjectsOf({ ...release, version }))) {
    for (const [name] of formats) counts[name][kind] = 0;
    for (let index = 0; index < TYPES * (kind === "own" ? 4 : 1); index++) {
      const options = { seed: SEED * 1_000_003 + index, numRuns: 1, unbiased: true };
      const subject = await unlessRefused(() => fc.sample(subjects, options)[0] as Subject);
      if (!subject) continue;
      const { type, values } = subject;
      let today: unknown;
      let isReported = false;
      for (const [name, { write, read, needs }] of formats) {
        // A store waits for the disk, so it is given only the first value.
        const given = needs === "openSettings" ? values.slice(0, 1) : values;
        for (const [place, value] of given.entries()) {
          const stored = await unlessRefused(async () => {
            const text = await write(old, type, value, values.at(place - 1));
            return { text, value: await read(old, type, text) };
          });
          if (!stored) continue;
          counts[name][kind]++;
          let problem;
          try {
            today ??= subject.remake(checkout);
            const actual = await read(checkout, today, stored.text);
            problem = difference(actual, stored.value, value, subject);
          } catch (error) {
            problem = String(error);
          }
          if (!problem || isReported) continue;
          isReported = true;
          const text = JSON.stringify(stored.text);
          failures.push(`${version}, ${name}: ${subject.source}\n${text}\n${problem}`);
        }
      }
    }
  }

  console.log(`Texts that ${version} wrote and the checkout read, by format and kind of type`);
  console.table(counts);
  for (const [name, row] of Object.entries(counts)) {
    const empty = Object.keys(row).filter((kind) => !row[kind]);
    if (empty.length) failures.push(`${version}, ${name}: nothing was written for ${empty}`);
  }
}

for (const version of RELEASES) await inScratch((scratch) => checkRelease(version, scratch));

if (failures.length) {
  const shortest = failures.toSorted((a, b) => a.length - b.length).slice(0, FAILURES_SHOWN);
  console.error(`${shortest.join("\n\n")}\n\n${failures.length} failures with SEED=${SEED}`);
  Deno.exit(1);
}
