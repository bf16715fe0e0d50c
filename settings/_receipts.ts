// Each process of a browser has its own copy of `localStorage`, which hears of a write later than
// the lock is handed on. Locks are the same for all, so a writer leaves a receipt: a lock that is
// named after the text it stored. The next writer waits until its own copy shows that text.
import { host, type Locks, nameFor } from "./_browser.ts";

/** How long a receipt counts. Code that writes past the store leaves none, and outdates the last. */
const LIFETIME_MS = 5000;

/** For a storage that sends no events. */
const POLL_MS = 50;

/** Only a page has `localStorage`, which any storage but the tab's own may be built on. */
export function mayLag(storage: object): boolean {
  if (!host.document) return false;
  // Where storage is blocked, to look at `sessionStorage` throws.
  return !(host.Storage && storage instanceof host.Storage && storage === host.sessionStorage);
}

/** What `read` gives once it has caught up with the other tabs. The key's lock must be held. */
export async function readLatest(
  locks: Locks,
  key: string,
  read: () => Promise<string | undefined>,
): Promise<string | undefined> {
  const deadline = performance.now() + LIFETIME_MS;
  while (true) {
    const isLate = performance.now() > deadline;
    const { held } = await locks.query();
    const self = held.find(({ name }) => name === nameFor(key))?.clientId;
    const receipts = held.filter(({ name, clientId }) => isReceipt(key, name) && clientId !== self);
    const text = await read();
    if (isLate || !receipts.length) return text;
    const expected = await receiptFor(key, text);
    if (receipts.every(({ name }) => name === expected)) return text;
    await nextStorageEvent();
  }
}

/** Puts a receipt for `text` in the place of the last one. The key's lock must be held. */
export async function leaveReceipt(locks: Locks, key: string, text: string): Promise<void> {
  const [receipt, { held }] = await Promise.all([receiptFor(key, text), locks.query()]);
  for (const { name } of held) {
    if (isReceipt(key, name)) await locks.request(name, { steal: true }, () => {});
  }
  await new Promise<void>((onHeld, onRefused) => {
    // It also rejects when the next writer takes it away, which by then changes nothing.
    locks.request(receipt, {}, () => {
      onHeld();
      return new Promise((release) => setTimeout(release, LIFETIME_MS));
    }).catch(onRefused);
  });
}

function prefixFor(key: string): string {
  return `defaulted receipt ${JSON.stringify(key)} `;
}

function isReceipt(key: string, name: string): boolean {
  return name.startsWith(prefixFor(key));
}

async function receiptFor(key: string, text = ""): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return prefixFor(key) + new Uint32Array(digest).join("-");
}

/** A timer alone would be slow in a hidden tab, where it fires once a second at most. */
function nextStorageEvent(): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(done, POLL_MS);
    host.addEventListener?.("storage", done);
    function done(): void {
      clearTimeout(timer);
      host.removeEventListener?.("storage", done);
      resolve();
    }
  });
}
