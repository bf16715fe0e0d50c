// Watching asks for the file's status ten times a second. `fs.watch` would have to be moved along
// with every rename, link and new folder, hears nothing on network drives, and for a folder that is
// not there yet needs permission for those above it.
import { promises } from "node:fs";
import { codeOf, timestampStepMs } from "./_system.ts";

const INTERVAL_MS = 100;

/** A file that never comes to rest is still reported, after this many looks. */
const MOST_LOOKS = 10;

interface Status {
  /** Differs whenever the file does. */
  stamp: string;
  /** For how many looks it must stay so, to be taken for the end of a save. */
  rest: number;
  /** For how long another save of the same size could leave the stamp as it is. */
  blindMs: number;
}

/** A file is often missing or empty in the middle of a save, so those states must last longer. */
function statusOf(path: string, finds: number): Promise<Status> {
  return promises.stat(path).then(
    ({ dev, ino, size, mtimeMs, ctimeMs }) => ({
      stamp: [dev, ino, size, mtimeMs, ctimeMs].join(),
      rest: size ? 1 : 2,
      blindMs: timestampStepMs(mtimeMs),
    }),
    (error) => ({ stamp: codeOf(error) + finds, rest: 2, blindMs: 0 }),
  );
}

/**
 * Calls `onChange` when the file has come to rest after a change, until the returned function is
 * called. The first status counts as a change: the file may have been read before it.
 *
 * A file may come and go between two looks. That matters only if it was read or written meanwhile,
 * which `countFinds` tells by counting up.
 */
export function watchFile(
  path: string,
  countFinds: () => number,
  onChange: () => void,
): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isStopped = false;
  let reported: string | undefined;
  /** The stamp of each look since the file began to differ from what was reported. */
  let stamps: string[] = [];
  /** When to report the same stamp once more, in case it has hidden a save. */
  let repeatAt = Infinity;

  async function look(): Promise<void> {
    const { stamp, rest, blindMs } = await statusOf(path, countFinds());
    if (isStopped) return;
    timer = setTimeout(look, INTERVAL_MS);
    if (stamp === reported && !stamps.length) {
      if (performance.now() < repeatAt) return;
      repeatAt = Infinity;
      return onChange();
    }
    stamps.push(stamp);
    const isAtRest = stamps.at(-1 - rest) === stamp;
    if (!isAtRest && stamps.length < MOST_LOOKS) return;
    // What is read of a file in motion may be half of it, so its rest is reported too.
    reported = isAtRest ? stamp : undefined;
    repeatAt = blindMs ? performance.now() + blindMs : Infinity;
    stamps = [];
    onChange();
  }

  look();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
