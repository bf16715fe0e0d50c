// How the writers of one storage key take turns and hear of each other, in one tab or in many.

/** What a browser has for that. Another runtime may lack any of it. */
interface Host {
  navigator?: { locks?: { request(name: string, work: () => Promise<void>): Promise<void> } };
  BroadcastChannel?: new (name: string) => {
    onmessage: (() => void) | null;
    postMessage(message: null): void;
    close(): void;
  };
  addEventListener?(type: "storage", listener: StorageListener): void;
  removeEventListener?(type: "storage", listener: StorageListener): void;
}

type StorageListener = (event: { key: string | null }) => void;

const host = globalThis as unknown as Host;

/** The last write to each storage from here, for where there are no Web Locks. */
const turns = new WeakMap<object, Promise<unknown>>();

function nameFor(key: string): string {
  return `defaulted:${key}`;
}

export function exclusively(
  storage: object,
  key: string,
  work: () => Promise<void>,
): Promise<void> {
  const locks = host.navigator?.locks;
  if (locks) return locks.request(nameFor(key), work);
  const done = (turns.get(storage) ?? Promise.resolve()).then(work);
  turns.set(storage, done.catch(() => {}));
  return done;
}

/** A `storage` event is only for `localStorage`, and never reaches the tab that wrote. */
export function announce(key: string): void {
  const channel = host.BroadcastChannel && new host.BroadcastChannel(nameFor(key));
  channel?.postMessage(null);
  channel?.close();
}

/** Calls `onChange` when `key` may have been written, until the returned function is called. */
export function listen(key: string, onChange: () => void): () => void {
  const channel = host.BroadcastChannel && new host.BroadcastChannel(nameFor(key));
  if (channel) channel.onmessage = () => onChange();
  const onStorage: StorageListener = (event) => (event.key ?? key) === key && onChange();
  host.addEventListener?.("storage", onStorage);
  return () => {
    channel?.close();
    host.removeEventListener?.("storage", onStorage);
  };
}
