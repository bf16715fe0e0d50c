// The inputs that a one-way transform has turned into values, so that those can be written again.
//
// An input may hold more than its value shows, such as a password. So a write takes the first of
// these that has one, and never an input of another document, layer or entry:
//
// 1. The value itself, or the object or list around it, if a read has returned that very object.
// 2. In an edit, the text that is being edited. In a plain write of a copy, the type's last read,
//    unless the input is a secret.
// 3. The schema's defaults.
import type { Context } from "../../../core/_context.ts";
import type { Impl } from "../../../core/_impl.ts";
import { getOrAdd } from "../../../core/_objects.ts";
import {
  currentScope,
  type InputsByKey,
  type KnownInput,
  knownInputs,
} from "../../../core/_provenance.ts";
import { holdsSecrets } from "../../../derive/_secrets.ts";
import { inputIn, type Location, type Wanted } from "./_containers.ts";
import { identityOf } from "./_content.ts";
import { SCRATCH_ACTION } from "./_refined.ts";
import { inputsOf } from "./_scope_inputs.ts";

export interface Memory {
  /**
   * Records that `input` gave `value`. Call it after `withOrigins`, which may replace `value`'s
   * inputs.
   */
  note(value: unknown, input: unknown, at: Location): void;
  /**
   * The input that gave `value`. Without `at`, it may be that of any entry, so use it only to
   * compare. `inputType` tells whether an input has a secret in it.
   */
  recall(value: unknown, at?: Location, inputType?: Impl): KnownInput | undefined;
  /** Tells an edit that `input` is written at `at`, as a part of a larger one that was recalled. */
  countUse(value: unknown, input: unknown, at: Location): void;
}

/** Gives each key a memory of its own. */
export function memories<Key>(): (key: Key) => Memory {
  const known = new Map<Key, Memory>();
  return (key) => getOrAdd(known, key, memory);
}

function memory(): Memory {
  const [lastReads, defaults] = [new RecentInputs(), new RecentInputs()];

  function lastRead({ valueId }: Wanted, at?: Location, inputType?: Impl): KnownInput | undefined {
    const known = lastReads.find(valueId, at);
    if (!known || !at?.isOutput) return known;
    return at.isSecret || inputType && holdsSecrets(inputType, known.input) ? undefined : known;
  }

  function knownOf(value: unknown, input: unknown): KnownInput {
    const isTransparent = typeof input === "string" && input === textOf(value);
    const { owner } = currentScope();
    return { transform, valueId: identityOf(value), input, isTransparent, owner };
  }

  const transform: Memory = {
    note(value, input, at) {
      const scope = currentScope();
      const known = knownOf(value, input);
      if (Object(value) === value) keepOwnInput(value as object, known);
      const siblings = at.container?.inputs;
      const key = at.container && at.path[at.container.depth];
      if (key !== undefined && !siblings?.get(key)?.push(known)) siblings?.set(key, [known]);
      (scope.kind === "default" ? defaults : lastReads).add(known, at);
      if (scope.kind === "isolated") inputsOf(scope).add(known, at);
    },
    recall(value, at, inputType) {
      const scope = currentScope();
      const wanted = { transform, valueId: identityOf(value) };
      const { own, wasRead } = inputOfObject(value, wanted, at);
      const found = scope.kind === "isolated"
        ? inputsOf(scope).find(wanted, own, at)
        : own ?? (scope.kind === "plain" && !wasRead ? lastRead(wanted, at, inputType) : own);
      return found ?? defaults.find(wanted.valueId);
    },
    countUse(value, input, at) {
      const scope = currentScope();
      if (scope.kind === "isolated") inputsOf(scope).countUse(knownOf(value, input), at);
    },
  };
  return transform;
}

/** The obvious text for a value: "80" for 80, and "a,b" for ["a", "b"]. */
function textOf(value: unknown): string | undefined {
  const isPrimitive = (part: unknown): boolean => Object(part) !== part;
  if (isPrimitive(value)) return String(value);
  return Array.isArray(value) && value.every(isPrimitive) ? value.map(String).join() : undefined;
}

function keepOwnInput(value: object, known: KnownInput): void {
  const earlier = knownInputs.get(value);
  const inputs: InputsByKey = earlier ? new Map(earlier) : new Map();
  const others = earlier?.get(undefined)?.filter(({ transform }) => transform !== known.transform);
  knownInputs.set(value, inputs.set(undefined, others ? [...others, known] : [known]));
}

/** The input that `value` or its container keeps, and whether a read has returned one of the two. */
function inputOfObject(
  value: unknown,
  wanted: Wanted,
  at?: Location,
): { own?: KnownInput; wasRead: boolean } {
  const itself = knownInputs.get(value as object)?.get(undefined)
    ?.find(({ transform }) => transform === wanted.transform);
  if (itself?.valueId === wanted.valueId) return { own: itself, wasRead: true };
  const inputs = knownInputs.get(at?.container?.value as object);
  if (!inputs) return { wasRead: !!itself };
  const container = at!.container!;
  return { own: inputIn(container, inputs, at!.path[container.depth], wanted), wasRead: true };
}

/**
 * The cache starts a new generation after about this many characters, and keeps two. That happens
 * only between reads, so all inputs of the last read are kept.
 */
const GENERATION = 2 ** 20;
const ENTRY_OVERHEAD = 64;

interface RecentEntry {
  /**
   * Identifies the read. Each read mutates one `path` array throughout, so its identity is unique.
   */
  read: Context["path"];
  first: KnownInput;
  /** The other inputs that gave this value in that read, by their paths. */
  others?: Map<string, KnownInput>;
}

/** For each value, the inputs of the last read that gave it. The oldest are forgotten. */
class RecentInputs {
  #recent = new Map<string, RecentEntry>();
  #older = this.#recent;
  #size = 0;
  #lastRead: Context["path"] | undefined;

  add(known: KnownInput, { action, path }: Location): void {
    const isTrial = action === SCRATCH_ACTION && currentScope().kind !== "default";
    if (!isTrial && path !== this.#lastRead) {
      this.#lastRead = path;
      if (this.#size > GENERATION) {
        [this.#older, this.#recent, this.#size] = [this.#recent, new Map(), 0];
      }
    }
    const entry = this.#recent.get(known.valueId);
    // An input from a real text is not replaced by one from an internal trial read.
    if (entry && isTrial) return;
    if (entry?.read !== path) this.#recent.set(known.valueId, { read: path, first: known });
    else if (entry.first.input !== known.input) {
      (entry.others ??= new Map()).set(path.join("\0"), known);
    } else return;
    this.#size += known.valueId.length + identityOf(known.input).length + ENTRY_OVERHEAD;
  }

  find(valueId: string, at?: Location): KnownInput | undefined {
    const entry = this.#recent.get(valueId) ?? this.#older.get(valueId);
    return at && entry?.others?.get(at.path.join("\0")) || entry?.first;
  }
}
