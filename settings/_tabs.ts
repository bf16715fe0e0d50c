// How the writers of one storage key take turns and hear of each other, in one tab or in many.
import { host, nameFor, type StorageListener } from "./_browser.ts";
import { leaveReceipt, mayLag, readLatest } from "./_receipts.ts";

/** The last write to each storage from here, for where there are no Web Locks. */
const turns = new WeakMap<object, Promise<unknown>>();

/**
 * Keeps other writers out, and calls `write` with the text that the last of them left. It gives
 * the text that it has stored, if any.
 */
export function exclusively(
  storage: object,
  key: string,
  read: () => Promise<string | undefined>,
  write: (text: string | undefined) => Promise<string | undefined>,
): Promise<unknown> {
  const locks = host.navigator?.locks;
  if (!locks) {
    const done = (turns.get(storage) ?? Promise.resolve()).then(read).then(write);
    turns.set(storage, done.catch(() => {}));
    return done;
  }
  return locks.request(nameFor(key), {}, async () => {
    if (!mayLag(storage)) return write(await read());
    const stored = await write(await readLatest(locks, key, read));
    if (stored !== undefined) await leaveReceipt(locks, key, stored);
  });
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
