// What tabs need of a browser in order to share a storage. Another runtime may lack any of it.

export interface Locks {
  request<T>(name: string, options: { steal?: boolean }, work: () => T): Promise<Awaited<T>>;
  query(): Promise<{ held: { name: string; clientId: string }[] }>;
}

export type StorageListener = (event: { key: string | null }) => void;

interface Host {
  navigator?: { locks?: Locks };
  document?: object;
  Storage?: new () => object;
  sessionStorage?: object;
  BroadcastChannel?: new (name: string) => {
    onmessage: (() => void) | null;
    postMessage(message: null): void;
    close(): void;
  };
  addEventListener?(type: "storage", listener: StorageListener): void;
  removeEventListener?(type: "storage", listener: StorageListener): void;
}

export const host = globalThis as unknown as Host;

/** The name of a key's lock, and of its channel. */
export function nameFor(key: string): string {
  return `defaulted:${key}`;
}
