import type { Context } from "../../../core/_context.ts";
import { identityOf } from "./_content.ts";
import { ASIDE } from "./_refined.ts";

/** The inputs that a one-way transform has turned into values, so that those can be written again. */
export interface Memory {
  note(value: unknown, input: unknown, context: Context): void;
  recall(value: unknown): { input: unknown } | undefined;
}

/** The characters of one generation. It ends only between reads, so the last read is all there. */
const GENERATION = 2 ** 20;
const ENTRY_OVERHEAD = 64;

type Entry = { input: unknown };

function memory(): Memory {
  let recent = new Map<string, Entry>();
  let older = recent;
  let size = 0;
  let lastRead: Context["path"] | undefined;

  return {
    note(value, input, { action, path }) {
      // Each read has one path, which it changes as it goes.
      if (action !== ASIDE && path !== lastRead) {
        lastRead = path;
        if (size > GENERATION) [older, recent, size] = [recent, new Map(), 0];
      }
      const key = identityOf(value);
      // What a text has goes before what was only tried.
      if (action === ASIDE && recent.has(key)) return;
      if (!recent.has(key)) size += key.length + identityOf(input).length + ENTRY_OVERHEAD;
      recent.set(key, { input });
    },
    recall(value) {
      const key = identityOf(value);
      return recent.get(key) ?? older.get(key);
    },
  };
}

/** Gives each key a memory of its own. */
export function memories<Key>(): (key: Key) => Memory {
  const known = new Map<Key, Memory>();
  return (key) => known.get(key) ?? known.set(key, memory()).get(key)!;
}
