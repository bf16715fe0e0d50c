// The inputs of one-way transforms that one edit may write: those of the text that it edits, and
// those that the objects in the new value have kept since they were read.
import { type Context, fail, type Path } from "../../../core/_context.ts";
import type { Container } from "../../../core/_impl.ts";
import { type Dict, get, getOrAdd, isObject, itemsOf, same } from "../../../core/_objects.ts";
import { type KnownInput, knownInputs, type Scope } from "../../../core/_provenance.ts";
import { childrenOf, type Location, onlyInput, type Wanted } from "./_containers.ts";
import { identityOf } from "./_content.ts";
import { ASIDE, ONE_WAY } from "./_refined.ts";

interface Candidate {
  known: KnownInput;
  copies: Copies;
  /** Where the text has it. One that came with an object has no path. */
  path?: Path;
  container?: Container;
}

/** How many entries of the text have one input, and how many objects of the new value. */
interface Copies {
  inText: number;
  given: number;
}

/** The inputs that gave one value. */
interface Candidates {
  /** By path, or else by the input itself. */
  all: Map<string | KnownInput, Candidate>;
  copiesByInput: Map<string, Copies>;
}

/** The paths at which a write has used one input. A foreign one takes it from another entry. */
type Uses = Map<string, { path: Path; isForeign: boolean }>;

/** A URL spells the index of an item as a string. */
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
  /** Each write has one path, which it changes as it goes. So that array tells writes apart. */
  readonly #usesByWrite = new WeakMap<Path, Map<Copies, Uses>>();

  constructor(scope: Scope) {
    this.#scope = scope;
    scope.reportCopies = (write) => this.#reportCopies(write);
  }

  add(known: KnownInput, { action, path, container }: Location): void {
    // A trial reads back what has just been written, at no real path.
    if (action !== ASIDE) this.#insert(known, container, [...path]);
    else if (!this.#candidatesFor(known).all.size) this.#insert(known);
  }

  /** `own` is the input that the value or its container keeps, if there is one. */
  find(wanted: Wanted, own: KnownInput | undefined, at?: Location): KnownInput | undefined {
    for (const value of this.#scope.granted?.splice(0) ?? []) this.#admit(value, true);
    for (const value of this.#scope.given?.splice(0) ?? []) this.#admit(value, false);
    const candidates = this.#candidatesFor(wanted);
    const isOwn = !!own && this.#mayUse(own);
    const known = isOwn ? own : choose(candidates, at);
    const copies = known && !known.isTransparent &&
      candidates.copiesByInput.get(identityOf(known.input));
    if (at && copies) {
      const id = idOf(at.path);
      const isForeign = !isOwn && candidates.all.get(id)?.copies !== copies;
      const usesByInput = getOrAdd(this.#usesByWrite, at.path, () => new Map());
      getOrAdd(usesByInput, copies, () => new Map()).set(id, { path: [...at.path], isForeign });
    }
    return known;
  }

  #mayUse(known: KnownInput): boolean {
    const [theirs, ours] = [known.owner, this.#scope.owner];
    const isOtherLayer = ours && theirs?.store === ours.store && theirs.layer !== ours.layer;
    return !isOtherLayer || this.#granted.has(known);
  }

  /** Takes the inputs that the objects in `root` keep. */
  #admit(root: unknown, isGranted: boolean): void {
    const values = [root];
    for (const value of values) {
      if (Object(value) !== value || this.#visited.has(value)) continue;
      this.#visited.add(value);
      for (const known of [...knownInputs.get(value as object)?.values() ?? []].flat()) {
        if (isGranted) this.#granted.add(known);
        if (!this.#mayUse(known)) continue;
        this.#insert(known, { value, depth: 0 });
        // The input of an object's transform has the values of the transforms inside that object.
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

  #insert(known: KnownInput, container?: Container, path?: Path): void {
    const { all, copiesByInput } = this.#candidatesFor(known);
    const id = path ? idOf(path) : known;
    if (all.has(id)) return;
    const copies = getOrAdd(
      copiesByInput,
      identityOf(known.input),
      () => ({ inText: 0, given: 0 }),
    );
    copies[path ? "inText" : "given"]++;
    all.set(id, { known, copies, path, container });
  }

  /** An input may move to another entry. While its own entry has it too, that would be a copy. */
  #reportCopies(write: Context): void {
    for (const [{ inText, given }, uses] of this.#usesByWrite.get(write.path) ?? []) {
      if (uses.size <= Math.max(inText, given)) continue;
      for (const { path, isForeign } of uses.values()) {
        if (isForeign) fail(write, ONE_WAY, ...path);
      }
    }
    this.#usesByWrite.delete(write.path);
  }
}

/** With more inputs for one value than this, comparing each container with each takes too long. */
const MOST_COMPARED = 200;

/**
 * The input for a value in a copy. Two passwords may have given the same host, and then the one is
 * taken whose entry the copy is most like. Where that leaves a doubt, there is none.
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
  const rivals = underKey.length ? underKey : [...all.values()];
  const scores = rivals.map((rival) => likeness(rival, container));
  const best = rivals.filter((_, index) => scores[index] === Math.max(...scores));
  return onlyInput(best.map(({ known }) => known)) ??
    (inPlace && best.includes(inPlace) ? inPlace.known : undefined);
}

/** Equal items keep their order. If there are more or fewer than before, nothing tells which. */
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
