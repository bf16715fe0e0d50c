// Watching asks for the file's status ten times a second. `fs.watch` would have to be moved along
// with every rename, link and new folder, hears nothing on network drives, and for a folder that is
// not there yet needs permission for those above it.
import { promises } from "node:fs";
import { codeOf, timestampStepMs } from "./_system.ts";

const INTERVAL_MS = 100;

/** A file that never comes to rest is still reported, after this many looks. */
const MAX_POLLS = 10;

interface FileStatus {
  /** Differs whenever the file does. */
  signature: string;
  /** For how many looks it must stay so, to be taken for the end of a save. */
  stablePolls: number;
  /** For how long another save of the same size could leave the stamp as it is. */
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
 * Calls `onChange` when the file has come to rest after a change, until the returned function is
 * called. The first status counts as a change: the file may have been read before it.
 *
 * A file may come and go between two looks. That matters only if it was read or written meanwhile,
 * which `accessCount` tells by counting up.
 */
export function watchFile(
  path: string,
  accessCount: () => number,
  onChange: () => void,
): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isStopped = false;
  let reported: string | undefined;
  /** The stamp of each look since the file began to differ from what was reported. */
  let signatures: string[] = [];
  /** When to report the same stamp once more, in case it has hidden a save. */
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
    // What is read of a file in motion may be half of it, so its rest is reported too.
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
