// How the writers of one storage key take turns and hear of each other, in one tab or in many.
import { broadcast, host, nameFor, openChannel, type StorageListener } from "./_browser.ts";
import { writeWithReceipt } from "./_receipts.ts";

/** The last write to each storage from here, for where there are no Web Locks. */
const turns = new WeakMap<object, Promise<unknown>>();

/**
 * Keeps other writers out, and calls `write` with the text that the last of them left. It gives
 * the text that it has stored, if any.
 */
export async function exclusively(
  storage: object,
  key: string,
  read: () => Promise<string | undefined>,
  write: (text: string | undefined) => Promise<string | undefined>,
): Promise<unknown> {
  let isGranted = false;
  try {
    const locks = host.navigator?.locks;
    if (locks) {
      return await locks.request(nameFor(key), {}, () => {
        isGranted = true;
        return writeWithReceipt(locks, storage, key, read, write);
      });
    }
  } catch (error) {
    // A sandboxed frame has Web Locks, and refuses every request.
    if (isGranted) throw error;
  }
  const done = (turns.get(storage) ?? Promise.resolve()).then(read).then(write);
  turns.set(storage, done.catch(() => {}));
  return done;
}

/** A `storage` event is only for `localStorage`, and never reaches the tab that wrote. */
export function announce(key: string): void {
  broadcast(nameFor(key), null);
}

/** Calls `onChange` when `key` may have been written, until the returned function is called. */
export function listen(key: string, onChange: () => void): () => void {
  const channel = openChannel(nameFor(key));
  if (channel) channel.onmessage = () => onChange();
  const onStorage: StorageListener = (event) => (event.key ?? key) === key && onChange();
  host.addEventListener?.("storage", onStorage);
  return () => {
    channel?.close();
    host.removeEventListener?.("storage", onStorage);
  };
}
