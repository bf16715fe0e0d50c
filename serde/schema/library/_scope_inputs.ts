// The inputs of one-way transforms that one edit may write: those of the text that it edits, and
// those that the objects in the new value have kept since they were read.
import { type Context, fail, type Path } from "../../../core/_context.ts";
import type { Container } from "../../../core/_impl.ts";
import { type Dict, get, getOrAdd, isObject, itemsOf, same } from "../../../core/_objects.ts";
import { type KnownInput, knownInputs, type Scope } from "../../../core/_provenance.ts";
import { childrenOf, type Location, onlyInput, type Wanted } from "./_containers.ts";
import { identityOf } from "./_content.ts";
import { ONE_WAY, SCRATCH_ACTION } from "./_refined.ts";

interface Candidate {
  known: KnownInput;
  copies: Copies;
  /**
   * The input's path in the edited text. It is missing for an input that an object of the new value
   * brought.
   */
  path?: Path;
  container?: Container;
}

/** How many entries of the text had one input, and how many objects of the new value brought it. */
interface Copies {
  inText: number;
  given: number;
  /** How many entries of the edited text may have the input. Set once a write has been checked. */
  allowed?: number;
}

/** The inputs that gave one value. */
interface Candidates {
  /** Keyed by the path in the text, or by the `KnownInput` if there is no path. */
  all: Map<string | KnownInput, Candidate>;
  copiesByInput: Map<string, Copies>;
}

/**
 * The paths at which a write has used one input. `isForeign` means that it came from another entry.
 */
type Uses = Map<string, { path: Path; isForeign: boolean }>;

/** A map key for `path`. Indexes become strings, since in a URL they are strings already. */
function idOf(path: Path): string {
  return JSON.stringify(path.map(String));
}

const scopes = new WeakMap<Scope, ScopeInputs>();

export function inputsOf(scope: Scope): ScopeInputs {
  return getOrAdd(scopes, scope, () => new ScopeInputs(scope));
}

class ScopeInputs {
  readonly #scope: Scope;
  readonly #byTransform = new Map<object, Map<string, Candidates>>();
  readonly #visited = new Set<unknown>();
  readonly #granted = new Set<KnownInput>();
  /** Keyed by a write's `path` array, which it mutates throughout, so its identity is unique. */
  readonly #usesByWrite = new WeakMap<Path, Map<Copies, Uses>>();
  /** For each read of an edited text, by its `path` array: the paths at which it found an input. */
  readonly #pathsByRead = new WeakMap<Path, Map<Copies, Map<string, Path>>>();

  constructor(scope: Scope) {
    this.#scope = scope;
    scope.reportCopies = (context) => {
      this.#reportWrittenCopies(context);
      this.#reportReadCopies(context);
    };
  }

  add(known: KnownInput, { action, path, container }: Location): void {
    // An internal read of data that was just written has no real path, so it only fills a gap.
    if (action === SCRATCH_ACTION) {
      if (!this.#candidatesFor(known).all.size) this.#insert(known);
      return;
    }
    const copies = this.#insert(known, container, [...path]);
    if (!copies?.allowed) return;
    const pathsByInput = getOrAdd(this.#pathsByRead, path, () => new Map());
    getOrAdd(pathsByInput, copies, () => new Map()).set(idOf(path), [...path]);
  }

  /** `own` is the input that the value or its container keeps, if there is one. */
  find(wanted: Wanted, own: KnownInput | undefined, at?: Location): KnownInput | undefined {
    for (const value of this.#scope.granted?.splice(0) ?? []) this.#admit(value, true);
    for (const value of this.#scope.given?.splice(0) ?? []) this.#admit(value, false);
    const isOwn = !!own && this.#mayUse(own);
    const known = isOwn ? own : choose(this.#candidatesFor(wanted), at);
    if (known && at) this.countUse(known, at, isOwn);
    return known;
  }

  /** Records that a write has put `known` at `at`, for `reportCopies`. */
  countUse(known: KnownInput, { path }: Location, isOwn = false): void {
    const { all, copiesByInput } = this.#candidatesFor(known);
    const copies = !known.isTransparent && copiesByInput.get(identityOf(known.input));
    if (!copies) return;
    const id = idOf(path);
    const isForeign = !isOwn && all.get(id)?.copies !== copies;
    const usesByInput = getOrAdd(this.#usesByWrite, path, () => new Map());
    getOrAdd(usesByInput, copies, () => new Map()).set(id, { path: [...path], isForeign });
  }

  #mayUse(known: KnownInput): boolean {
    const [theirs, ours] = [known.owner, this.#scope.owner];
    const isOtherLayer = ours && theirs?.store === ours.store && theirs.layer !== ours.layer;
    return !isOtherLayer || this.#granted.has(known);
  }

  /** Adds the inputs that the objects inside `root` have kept to the candidates. */
  #admit(root: unknown, isGranted: boolean): void {
    const values = [root];
    for (const value of values) {
      if (Object(value) !== value || this.#visited.has(value)) continue;
      this.#visited.add(value);
      for (const known of [...knownInputs.get(value as object)?.values() ?? []].flat()) {
        if (isGranted) this.#granted.add(known);
        if (!this.#mayUse(known)) continue;
        this.#insert(known, { value, depth: 0 });
        // The input of a transform on an object may hold the results of inner transforms, so visit
        // it too.
        values.push(known.input);
      }
      for (const child of itemsOf(value) ?? Object.values(isObject(value) ? value : {})) {
        values.push(child);
      }
    }
  }

  #candidatesFor({ transform, valueId }: Wanted): Candidates {
    const byValue = getOrAdd(this.#byTransform, transform, () => new Map());
    return getOrAdd(byValue, valueId, () => ({ all: new Map(), copiesByInput: new Map() }));
  }

  /** Adds `known` as a candidate, unless its path has one. Returns the counts for its input. */
  #insert(known: KnownInput, container?: Container, path?: Path): Copies | undefined {
    const { all, copiesByInput } = this.#candidatesFor(known);
    const id = path ? idOf(path) : known;
    const inputId = identityOf(known.input);
    if (all.has(id)) return copiesByInput.get(inputId);
    const copies = getOrAdd(copiesByInput, inputId, () => ({ inText: 0, given: 0 }));
    copies[path ? "inText" : "given"]++;
    all.set(id, { known, copies, path, container });
    return copies;
  }

  /**
   * Reports an input that is written more often than it was read. It may move to another entry, but
   * a duplicate could copy a password.
   */
  #reportWrittenCopies(write: Context): void {
    for (const [copies, uses] of this.#usesByWrite.get(write.path) ?? []) {
      const { inText, given } = copies;
      copies.allowed = Math.max(inText, given, uses.size);
      if (uses.size <= Math.max(inText, given)) continue;
      for (const { path, isForeign } of uses.values()) {
        if (isForeign) fail(write, ONE_WAY, ...path);
      }
    }
    this.#usesByWrite.delete(write.path);
  }

  /**
   * Reports an input that the edited text has in too many entries. An edit may copy a password to
   * a moved object, and also leave it in its old entry, whose value has not changed.
   */
  #reportReadCopies(read: Context): void {
    for (const [{ allowed }, paths] of this.#pathsByRead.get(read.path) ?? []) {
      for (const path of [...paths.values()].slice(allowed)) fail(read, ONE_WAY, ...path);
    }
  }
}

/** With more inputs for one value than this, comparing each container with each takes too long. */
const MOST_COMPARED = 200;

/**
 * Chooses the input for a value in a copied object. Two URLs with different passwords may have
 * given the same host. The one whose original object is most like the copy is taken, and none if
 * that is unclear.
 */
function choose({ all, copiesByInput }: Candidates, at?: Location): KnownInput | undefined {
  const container = at?.container;
  if (copiesByInput.size < 2 || !container) return all.values().next().value?.known;
  const inPlace = all.get(idOf(at.path));
  const key = at.path[container.depth];
  if (all.size > MOST_COMPARED) {
    const isUnchanged = inPlace &&
      likeness(inPlace, container) === likeness({ container }, container);
    return isUnchanged ? inPlace.known : undefined;
  }
  if (Array.isArray(container.value)) return chooseItem([...all.values()], container, at.path);

  const underKey = [...all.values()].filter(({ path }) => path?.at(-1) === key);
  const contenders = underKey.length ? underKey : [...all.values()];
  const scores = contenders.map((contender) => likeness(contender, container));
  const best = contenders.filter((_, index) => scores[index] === Math.max(...scores));
  return onlyInput(best.map(({ known }) => known)) ??
    (inPlace && best.includes(inPlace) ? inPlace.known : undefined);
}

/**
 * Matches equal list items with their inputs by order. If their number has changed, an input is
 * returned only if all had the same one.
 */
function chooseItem(all: Candidate[], list: Container, path: Path): KnownInput | undefined {
  const idOfList = (path: Path): string => idOf(path.slice(0, -1));
  const before = all.filter((other) => other.path && idOfList(other.path) === idOfList(path));
  const { counts, inOrder } = childrenOf(list);
  const item = inOrder[path[list.depth] as number];
  return item && counts.get(item.valueId) === before.length
    ? before[item.rank].known
    : onlyInput(before.map(({ known }) => known));
}

/** The number of keys under which a candidate's container has the same primitive as `container`. */
function likeness(candidate: Pick<Candidate, "container">, container: Container): number {
  const theirs: Dict = Object(candidate.container?.value);
  return Object.entries(Object(container.value))
    .filter(([key, value]) => Object(value) !== value && same(get(theirs, key), value)).length;
}
