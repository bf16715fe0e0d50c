import { ioError } from "../_issues.ts";

const CAUSES: Record<string, string | undefined> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "the file is in use, or is mounted on its own",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EIO: "the disk reported an error",
  EISDIR: "it is a folder, not a file",
  ELOOP: "its symbolic links go round in a circle",
  EMFILE: "too many files are open",
  ENFILE: "too many files are open",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
  ENOTDIR: "a part of the path is a file, not a folder",
  EROFS: "the file system is read-only",
};

/** The code of a system error, such as `"ENOENT"`. */
export function codeOf(error: unknown): string {
  return Object(error).code ?? "";
}

/** Whether Deno's or Node's own permissions, and not the system's, have refused a path. */
export function isOutOfBounds(error: unknown): boolean {
  return Object(error).name === "NotCapable" || codeOf(error) === "ERR_ACCESS_DENIED";
}

/** What went wrong, in a user's words. An error with no known code speaks for itself. */
export function reasonFor(error: Error): string {
  return CAUSES[codeOf(error)] ?? error.message;
}

/** For `catch`: turns the system errors with these codes into `undefined`, and rethrows others. */
export function except(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes(codeOf(error))) throw error;
  };
}

/** For `catch`, where a step is only a courtesy. */
export function ignore(): undefined {}

/** For `catch`: says what it means that permission is denied, and rethrows other errors. */
export function refused(meaning: string): (error: unknown) => never {
  return (error) => {
    if (!["EACCES", "EPERM"].includes(codeOf(error))) throw error;
    throw new Error(`permission is denied: ${meaning}`, { cause: error });
  };
}

/** For `catch`: throws the error that users see. */
export function failing(action: "read" | "write", source: string): (error: Error) => never {
  return (error) => {
    throw ioError(action, source, reasonFor(error), error.cause ?? error);
  };
}

export function misuse(problem: string): never {
  throw new TypeError(`Cannot make a file layer: ${problem}`);
}
