/**
 * For how long a file with this `mtimeMs` may change without getting another. FAT counts in steps
 * of two seconds, and HFS+ and some network drives in steps of one, so a whole second is the sign.
 */
export function timestampStepMs(mtimeMs: number): number {
  return mtimeMs % 1000 === 0 ? 2000 : 0;
}
