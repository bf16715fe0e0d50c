import type { Impl, Reading } from "../../core/_impl.ts";
import { type Dict, get, isObject, keysOf, put } from "../../core/_objects.ts";
import { plain } from "../../core/_plain.ts";
import { bare } from "../../core/_wrappers.ts";
import { recordOf } from "../../collections/record.ts";
import { hasRole } from "../../core/_kinds.ts";
import { stepInto } from "../_paths.ts";

/** Where a path leads in the data. */
export interface Found {
  /** The path, with each key that is there spelt as the data has it. */
  path: string[];
  data?: unknown;
  /** Something other than an object is in the way. */
  blocked?: boolean;
}

/**
 * The data of one read, in any format, while keys are moved about in it. The objects on the way to
 * a change are opened and copied, and all else stays the format's own nodes.
 */
export class Draft {
  readonly root: Dict;
  /** The objects that the draft has made for keys to go into, with their types and paths. */
  readonly created: { section: Dict; type?: Impl; path: string[] }[] = [];
  readonly #own = new Set<unknown>();
  readonly #type: Impl;
  readonly #context: Reading;

  constructor(root: Dict, type: Impl, context: Reading) {
    this.root = { ...root };
    this.#own.add(this.root);
    this.#type = type;
    this.#context = context;
  }

  find(path: readonly string[]): Found {
    const found: string[] = [];
    let type: Impl | undefined = this.#type;
    let data: unknown = this.root;
    for (const key of path) {
      const object = data === undefined ? {} : this.peek(data, type, found);
      if (!object) return { path: [...found, ...path.slice(found.length)], blocked: true };
      const place: ReturnType<typeof stepInto> = type && stepInto(type, key);
      const spelling = place?.spellings.find((key) => get(object, key) !== undefined) ?? key;
      found.push(spelling);
      data = get(object, spelling);
      type = place?.type;
    }
    return { path: found, data };
  }

  /** The keys of the `data` at `path`, if it has any. What is wrong with it is not yet reported. */
  peek(data: unknown, type: Impl | undefined, path: string[]): Dict | undefined {
    const { path: outer } = this.#context;
    const quiet = { ...this.#context, path: [...outer, ...path], issues: [], recovered: undefined };
    return this.#open(data, type, quiet);
  }

  /** Puts `data` at a `path` that `find` gave. */
  put(path: string[], data: unknown): void {
    put(this.#parentOf(path), path.at(-1)!, data);
  }

  remove(path: string[]): void {
    delete this.#parentOf(path)[path.at(-1)!];
  }

  isEmpty({ path, data }: Found): boolean {
    const object = data !== undefined && this.peek(data, undefined, path);
    return !!object && !keysOf(object).length;
  }

  #open(data: unknown, type: Impl | undefined, context: Reading): Dict | undefined {
    const shape = type && bare(type);
    const isTyped = shape && (hasRole(shape, "section") || "entry" in shape || "inner" in shape);
    const asked = isTyped ? type! : recordOf(plain());
    const opened = context.nodes ? context.nodes.open(data, asked, context) : data;
    if (shape && "inner" in shape && opened != null) {
      return this.#open(opened, shape.inner, context);
    }
    return isObject(opened) ? opened : undefined;
  }

  #parentOf(path: string[]): Dict {
    let parent = this.root;
    let type: Impl | undefined = this.#type;
    for (const [depth, key] of path.slice(0, -1).entries()) {
      const here = path.slice(0, depth + 1);
      const data = get(parent, key);
      type = type && stepInto(type, key)?.type;
      if (!this.#own.has(data)) {
        const context = { ...this.#context, path: [...this.#context.path, ...here] };
        const section = data === undefined ? {} : { ...this.#open(data, type, context) };
        if (data === undefined) this.created.push({ section, type, path: here });
        this.#own.add(section);
        put(parent, key, section);
      }
      parent = get(parent, key) as Dict;
    }
    return parent;
  }
}
