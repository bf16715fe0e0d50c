// Remembers the inputs of one-way transforms on the object or list that holds their results. A
// result may be a string, which cannot be a `WeakMap` key itself.
import type { Container, Impl, Reading, Writing } from "../../../core/_impl.ts";
import { classOf, getOrAdd, itemsOf } from "../../../core/_objects.ts";
import {
  inheritInputs,
  type InputsByKey,
  type KnownInput,
  knownInputs,
} from "../../../core/_provenance.ts";
import { identityOf } from "./_content.ts";

type Methods = Pick<Impl, "encode" | "encodeOrOmit" | "decode">;
type Key = string | number;

/** The part of a context that says where a value is being read or written. */
export type Location = Pick<Writing, "action" | "path" | "container" | "isOutput" | "isSecret">;

/** The location of the children of `value`, which is written at `at`. */
export function inside<At extends Location>(value: unknown, at: At): At {
  return { ...at, container: { value, depth: at.path.length } };
}

/** `type`, a struct or a collection, whose values keep the inputs of their children. */
export function keepingInputs<T extends Methods>(type: T): T {
  const { encode, encodeOrOmit, decode } = type;
  return {
    ...type,
    keepsInputs: true,
    inheritInputs,
    encode: (value, context) => encode(value, inside(value, context)),
    ...encodeOrOmit && {
      encodeOrOmit: (value: unknown, context: Writing) =>
        encodeOrOmit(value, inside(value, context)),
    },
    decode: (data, context) => collectInputs(context, (context) => decode(data, context)),
  };
}

/**
 * Returns `read(context)`, and attaches to that value the inputs that transforms noted during the
 * call.
 */
export function collectInputs<At extends Location & Pick<Reading, "recovered">>(
  context: At,
  read: (context: At) => unknown,
): unknown {
  const inputs: InputsByKey = new Map();
  const container: Container = { depth: context.path.length, inputs };
  const earlier = context.recovered?.length;
  // The context is changed and restored, because a copy of it took a fifth of the time of a read.
  const outer = context.container;
  context.container = container;
  try {
    container.value = read(context);
  } finally {
    context.container = outer;
  }
  context.recovered?.slice(earlier).forEach(({ entry }) => {
    if (entry?.length === container.depth + 1) inputs.delete(entry.at(-1));
  });
  const { value } = container;
  if (Object(value) === value) knownInputs.set(value as object, inputs);
  return value;
}

/** Identifies the input to look for, by its transform and the value that it gave. */
export type Wanted = Pick<KnownInput, "transform" | "valueId">;

/** A summary of the children that a container has at the time of a write. */
interface Children {
  /** The number of children with each value id. */
  counts: Map<string, number>;
  /** For each child, its value id and the number of equal children before it. */
  inOrder: { valueId: string; rank: number }[];
}

// A `Container` lasts for one write, so this cache cannot go stale when its value is changed later.
const childrenNow = new WeakMap<Container, Children>();
const keysAsRead = new WeakMap<InputsByKey, Map<string, Key[]>>();

export function childrenOf(container: Container): Children {
  return getOrAdd(childrenNow, container, () => {
    const { value } = container;
    const items = itemsOf(value)?.flat(classOf(value) === "Map" ? 1 : 0);
    const counts = new Map<string, number>();
    const inOrder = Array.from(items ?? Object.values(Object(value)), (child) => {
      const valueId = identityOf(child);
      const rank = counts.get(valueId) ?? 0;
      counts.set(valueId, rank + 1);
      return { valueId, rank };
    });
    return { counts, inOrder };
  });
}

/** The keys whose children had this value when the container was read, in order. */
function keysWith(valueId: string, inputs: InputsByKey): Key[] {
  const byValue = getOrAdd(keysAsRead, inputs, () => {
    const found = new Map<string, Key[]>();
    for (const [key, known] of inputs) {
      const valueIds = key === undefined ? [] : new Set(known.map(({ valueId }) => valueId));
      for (const valueId of valueIds) getOrAdd(found, valueId, () => []).push(key!);
    }
    return found;
  });
  return byValue.get(valueId) ?? [];
}

/** The first of `all`, if they all have the same input. */
export function onlyInput(all: KnownInput[]): KnownInput | undefined {
  const inputId = all.length && identityOf(all[0].input);
  return all.every(({ input }) => identityOf(input) === inputId) ? all[0] : undefined;
}

/**
 * The input of the child under `key`, among the `inputs` that its container was read with. That is
 * the child's own input, also where the child has moved, and never a sibling's.
 */
export function inputIn(
  container: Container,
  inputs: InputsByKey,
  key: Key,
  wanted: Wanted,
): KnownInput | undefined {
  const under = (key: Key): KnownInput | undefined =>
    inputs.get(key)?.findLast(({ transform, valueId }) =>
      transform === wanted.transform && valueId === wanted.valueId
    );
  if (typeof key === "string" && under(key)) return under(key);

  const { counts, inOrder } = childrenOf(container);
  // With chained transforms, the list holds the last one's result, which may differ from `wanted`.
  const item = Array.isArray(container.value) ? inOrder[key as number] : undefined;
  const valueId = item?.valueId ?? wanted.valueId;
  const keys = keysWith(valueId, inputs);
  const count = counts.get(valueId) ?? 0;
  if (item && count === keys.length) return under(keys[item.rank]);
  // There may be more equal children than inputs. If a tuple doubles only its first item, `[1, 2]`
  // reads as `[2, 2]` with one input. The input under the same key is then the right one.
  if (count >= keys.length && key !== undefined && under(key)) return under(key);

  const earlier = keys.flatMap((key) => under(key) ?? []);
  // Two inputs that gave the same value became one item of the set, so either will do.
  if (classOf(container.value) === "Set") return earlier[0];
  // Equal children were added or removed, and it is unknown which. An input is used only if all had
  // the same one, and it is not copied to an added child unless it hides nothing (`isTransparent`).
  const known = onlyInput(earlier);
  return count <= keys.length || known?.isTransparent ? known : undefined;
}
