// Removes from a settings file what repeats a default, and lists what differs. Comments and every
// line that stays are as they were typed. The files are YAML, JSON or TOML, by their extensions.
//   npm start                                 uses the example below
//   npm start -- DEFAULTS.yaml MINE.yaml      uses your files, from the project's folder
import { readFileSync } from "node:fs";
import process from "node:process";
import { DefaultedError } from "@defaulted/defaulted";
import { formatOf } from "./reduce/formats.ts";
import { type File, parse, reduce, withChanges } from "./reduce/overrides.ts";

const DEFAULTS = `\
server: { host: localhost, port: 8080, tls: false }
log: { level: info, targets: [console] }
retries: 3
`;

const MINE = `\
server:
  host: localhost
  port: 443
  tls: true
log:
  level: info
  targets: [console]
retries: 0
`;

const REASONS: Record<string, string> = {
  ENOENT: `no such file in ${process.cwd()}`,
  EISDIR: "it is a folder",
};

function quit(message: string): never {
  console.error(message);
  process.exit(1);
}

/** The result of `work`, or else the end of the program with one line that says why. */
function orQuit<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const reason = error instanceof DefaultedError
      ? error.message.split("\n")[1].trim()
      : REASONS[Object(error).code] ?? Object(error).message;
    quit(`Cannot ${action}: ${reason}`);
  }
}

/** UTF-16, as PowerShell saves it, shows in its byte-order mark or in a zero byte. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const isBigEndian = first === 0xfe || first === 0;
  const encoding = isBigEndian ? "UTF-16BE" : first === 0xff || second === 0 ? "UTF-16LE" : "UTF-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`not valid ${encoding}`);
  }
}

function load(path: string | undefined, example: string): File {
  if (path === undefined) return parse(formatOf(".yaml"), example);
  return orQuit(`read ${path}`, () => parse(formatOf(path), decode(readFileSync(path))));
}

const paths = process.argv.slice(2);
if (paths.length !== 0 && paths.length !== 2) quit("Usage: npm start -- DEFAULTS.yaml MINE.yaml");

const defaults = load(paths[0], DEFAULTS);
const mine = load(paths[1], MINE);
const reduced = orQuit(`reduce ${paths[1]}`, () => reduce(defaults, mine));

// The whole output is a file of overrides, so where that can have no comments the list goes aside.
const { comment } = mine.format;
if (!comment) reduced.changes.forEach((change) => console.error(change));
const output = comment ? withChanges(reduced, comment) : reduced.text;
process.stdout.write(/[^\r\n]$/.test(output) ? output + "\n" : output);
