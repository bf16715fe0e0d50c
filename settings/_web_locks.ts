// How the asynchronous writers of one storage key take turns, in one tab or in many.
//
// Each process of a browser has its own copy of `localStorage`, which hears of a write later than
// the lock is handed on. Locks are the same for all, so a writer leaves a receipt: a lock that is
// named after the text it stored. The next writer waits until its own copy shows that text.
//
// After `localStorage.clear()` or a direct `setItem`, it never will. So a waiting writer broadcasts
// what its copy shows, and the receipt's holder lets go if its own copy shows the same.
import { equalPlain } from "../core/_equal.ts";
import { tryTo } from "../core/_trial.ts";
import { broadcast, host, type Locks, nameFor, openChannel } from "./_browser.ts";

/** How long a receipt counts, in case its tab is frozen and cannot answer. */
const LIFETIME_MS = 5000;

/** For a storage that sends no events. */
const POLL_MS = 50;

/** One write to `key` of `storage`. */
interface Writer {
  storage: object;
  key: string;
  read(): Promise<string | undefined>;
  /** Reads, edits and stores, and gives the text that it has stored, if any. */
  write(): Promise<string | undefined>;
}

type LocalStorage = NonNullable<typeof host.localStorage>;

/** The last write to each storage from here, for where there are no Web Locks. */
const lastWrites = new WeakMap<object, Promise<unknown>>();

/** Keeps other writers out, and calls `write` once `read` gives what the last of them left. */
export async function exclusively(writer: Writer): Promise<unknown> {
  const { storage, key, write } = writer;
  let isGranted = false;
  try {
    const locks = host.navigator?.locks;
    if (locks) {
      return await locks.request(nameFor(key), {}, () => {
        isGranted = true;
        return writeWithReceipt(locks, writer);
      });
    }
  } catch (error) {
    // A sandboxed frame has Web Locks, and refuses every request.
    if (isGranted) throw error;
  }
  const done = (lastWrites.get(storage) ?? Promise.resolve()).then(write);
  lastWrites.set(storage, done.catch(() => {}));
  return done;
}

async function writeWithReceipt(locks: Locks, writer: Writer): Promise<unknown> {
  const { storage, write } = writer;
  // This throws if the user has blocked storage for this site.
  const local = tryTo(() => host.document && host.localStorage);
  if (!local) return write();
  await catchUp(locks, writer, local);
  // A wrapper may be built on `localStorage`, under any key, or on a storage that no other tab
  // sees, such as `sessionStorage`. What its write does to `localStorage` tells which.
  const before = storage === local ? undefined : { ...local };
  const stored = await write();
  if (stored === undefined || before && equalPlain(before, { ...local })) return;
  await leaveReceipt(locks, writer, stored);
}

/** Waits until this tab's copy of `localStorage` has caught up with the other tabs. */
async function catchUp(locks: Locks, { key, read }: Writer, local: LocalStorage): Promise<void> {
  const deadline = performance.now() + LIFETIME_MS;
  while (true) {
    const isLate = performance.now() > deadline;
    const { held } = await locks.query();
    const self = held.find(({ name }) => name === nameFor(key))?.clientId;
    const receipts = held.filter(({ name, clientId }) => isReceipt(key, name) && clientId !== self);
    if (isLate || !receipts.length) return;
    // Where `read` is of another storage with the same key, it never shows the receipt's text.
    const localText = local.getItem(key) ?? undefined;
    const text = await read();
    const seen = await Promise.all([...new Set([text, localText])].map((x) => receiptFor(key, x)));
    if (receipts.every(({ name }) => seen.includes(name))) return;
    broadcast(prefixFor(key), seen[0]);
    await nextStorageEvent();
  }
}

/** Puts a receipt for `text` in the place of the last one. */
async function leaveReceipt(locks: Locks, { key, read }: Writer, text: string): Promise<void> {
  const [receipt, { held }] = await Promise.all([receiptFor(key, text), locks.query()]);
  for (const { name } of held) {
    if (isReceipt(key, name)) await locks.request(name, { steal: true }, () => {});
  }
  const channel = openChannel(prefixFor(key));
  await new Promise<void>((onHeld, onRefused) => {
    // `request` also rejects when the next writer steals the receipt. The outer promise has
    // resolved by then, so `onRefused` does nothing.
    locks.request(receipt, {}, () => {
      onHeld();
      return new Promise<void>((release) => {
        setTimeout(release, LIFETIME_MS);
        if (!channel) return;
        channel.onmessage = async ({ data }) => {
          const own = await read().then((now) => receiptFor(key, now), () => receipt);
          if (own !== receipt && own === data) release();
        };
      });
    }).catch(onRefused).finally(() => channel?.close());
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
