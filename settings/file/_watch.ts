// Watches a file by polling `stat` ten times a second. `fs.watch` would have to be set up again
// after each rename, misses changes on network drives, and needs permission for a missing folder's
// parents.
import { promises } from "node:fs";
import { codeOf, timestampStepMs } from "./_system.ts";

const INTERVAL_MS = 100;

/** A file that keeps changing is reported anyway after this many polls. */
const MAX_POLLS = 10;

interface FileStatus {
  /** The file's inode, size and timestamps as one string, or the error code if `stat` failed. */
  signature: string;
  /** How many more polls must give the same signature before a save counts as finished. */
  stablePolls: number;
  /**
   * How long a second save of the same size could go unseen: 2000 on FAT, with its coarse
   * timestamps.
   */
  resolutionMs: number;
}

/** A file is often missing or empty in the middle of a save, so those states must last longer. */
function statusOf(path: string, accesses: number): Promise<FileStatus> {
  return promises.stat(path).then(
    ({ dev, ino, size, mtimeMs, ctimeMs }) => ({
      signature: [dev, ino, size, mtimeMs, ctimeMs].join(),
      stablePolls: size ? 1 : 2,
      resolutionMs: timestampStepMs(mtimeMs),
    }),
    (error) => ({ signature: codeOf(error) + accesses, stablePolls: 2, resolutionMs: 0 }),
  );
}

/**
 * Calls `onChange` once the file has changed and then stopped changing, until the returned function
 * is called. The first poll counts as a change, since the file may have been read before it.
 *
 * `accessCount` counts the layer's successful reads and writes. It reveals a file that was created,
 * read and deleted between two polls, both of which found it missing.
 */
export function watchFile(
  path: string,
  accessCount: () => number,
  onChange: () => void,
): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isStopped = false;
  let reported: string | undefined;
  /** The signature from each poll since the file began to differ from the one last reported. */
  let signatures: string[] = [];
  /** When to call `onChange` again, in case coarse timestamps have hidden a second save. */
  let repeatAt = Infinity;

  async function poll(): Promise<void> {
    const { signature, stablePolls, resolutionMs } = await statusOf(path, accessCount());
    if (isStopped) return;
    timer = setTimeout(poll, INTERVAL_MS);
    if (signature === reported && !signatures.length) {
      if (performance.now() < repeatAt) return;
      repeatAt = Infinity;
      return onChange();
    }
    signatures.push(signature);
    const isStable = signatures.at(-1 - stablePolls) === signature;
    if (!isStable && signatures.length < MAX_POLLS) return;
    // A file that is still changing may be read half-written, so report it again once it is stable.
    reported = isStable ? signature : undefined;
    repeatAt = resolutionMs ? performance.now() + resolutionMs : Infinity;
    signatures = [];
    onChange();
  }

  poll();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
