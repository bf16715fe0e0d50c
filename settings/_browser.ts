// What tabs need of a browser in order to share a storage. Another runtime may lack any of it.

export interface Locks {
  request<T>(name: string, options: { steal?: boolean }, work: () => T): Promise<Awaited<T>>;
  query(): Promise<{ held: { name: string; clientId: string }[] }>;
}

export type StorageListener = (event: { key: string | null }) => void;

interface Channel {
  onmessage: ((event: { data: unknown }) => void) | null;
  postMessage(message: string | null): void;
  close(): void;
}

interface Host {
  navigator?: { locks?: Locks };
  document?: object;
  localStorage?: { getItem(key: string): string | null };
  BroadcastChannel?: new (name: string) => Channel;
  addEventListener?(type: "storage", listener: StorageListener): void;
  removeEventListener?(type: "storage", listener: StorageListener): void;
}

export const host = globalThis as unknown as Host;

/** The name of a key's lock, and of its channel. */
export function nameFor(key: string): string {
  return `defaulted:${key}`;
}

/** A channel to the other tabs, if the runtime has those and allows this page one. */
export function openChannel(name: string): Channel | undefined {
  try {
    return host.BroadcastChannel && new host.BroadcastChannel(name);
  } catch {
    return;
  }
}

export function broadcast(name: string, message: string | null): void {
  const channel = openChannel(name);
  channel?.postMessage(message);
  channel?.close();
}

/**
 * Tells watchers that `key` was written. The browser's `storage` event is not enough: it fires only
 * for `localStorage`, and never in the tab that wrote.
 */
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
