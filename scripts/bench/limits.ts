// Shows how fast input past each limit is refused. The task runs it under a 256 MB heap, and it
// fails if any input is not refused for the right reason.
import assert from "node:assert/strict";
import {
  array,
  compile,
  DefaultedError,
  fromJson,
  jsonObject,
  jsonValue,
  lazy,
  restoreDefaults,
  toJson,
  type Type,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { printTable, runtime, showTime } from "./_measure.ts";

const LEVELS = 100_000;
const any = jsonValue();
const Nested: Type<unknown[]> = array(lazy(() => Nested));

const brackets = "[".repeat(LEVELS) + "]".repeat(LEVELS);
const dotted = "a.".repeat(LEVELS) + "a";
const long = " ".repeat(2 ** 26) + "1";
const cycle: never[] = [];
cycle.push(cycle as never);

/** Thirty anchors, each made of ten of the one before. */
function laughs(wrap: (aliases: string) => string): string {
  const level = (i: number): string => `a${i + 1}: &a${i + 1} ${wrap(`*a${i},`.repeat(10))}\n`;
  return "a0: &a0 {x: 1}\n" + Array.from({ length: 30 }, (_, i) => level(i)).join("");
}

const GROUPS: [limit: string, reason: RegExp, Record<string, () => unknown>][] = [
  ["100,000 levels", /nested deeper than 256/, {
    fromJson: () => fromJson(any, brackets),
    "fromJson, compiled": () => fromJson(compile(Nested), brackets),
    fromJsonc: () => fromJsonc(any, brackets),
    updateJsonc: () => updateJsonc(any, brackets, 1),
    "fromYaml, brackets": () => fromYaml(any, brackets),
    "fromYaml, dashes": () => fromYaml(any, "- ".repeat(LEVELS) + "1"),
    updateYaml: () => updateYaml(any, brackets, 1),
    "fromToml, brackets": () => fromToml(any, "a = " + brackets),
    "fromToml, braces": () => fromToml(any, "a = {".repeat(LEVELS) + "}".repeat(LEVELS)),
    "fromToml, a dotted key": () => fromToml(any, dotted + " = 1"),
    "fromToml, a header": () => fromToml(any, `[${dotted}]`),
    updateToml: () => updateToml(any, "a = " + brackets, {}),
    fromSearchParams: () => fromSearchParams(jsonObject(), dotted + "=1"),
    toJson: () => toJson(any, JSON.parse(brackets)),
  }],
  ["a cycle", /cyclic/, {
    toYaml: () => toYaml(any, cycle),
    toToml: () => toToml(any, { cycle }),
    "toJson, compiled": () => toJson(compile(Nested), cycle),
    restoreDefaults: () => restoreDefaults(any, cycle),
    fromYaml: () => fromYaml(any, "&a [*a]"),
  }],
  ["64 MiB and a byte", /longer than maxLength/, {
    fromJson: () => fromJson(any, long),
    "fromJson, bytes": () => fromJson(any, new Uint8Array(long.length)),
    fromJsonc: () => fromJsonc(any, long),
    fromYaml: () => fromYaml(any, long),
    updateYaml: () => updateYaml(any, long, 1),
    fromToml: () => fromToml(any, long),
    updateToml: () => updateToml(any, long, {}),
    fromSearchParams: () => fromSearchParams(any, long),
  }],
  ["10³⁰ aliased nodes", /more than a million nodes/, {
    "fromYaml, lists": () => fromYaml(any, laughs((aliases) => `[${aliases}]`)),
    "fromYaml, merges": () => fromYaml(any, laughs((aliases) => `{<<: [${aliases}]}`)),
    updateYaml: () => updateYaml(any, laughs((aliases) => `[${aliases}]`), 1),
  }],
];

console.log(runtime());
printTable(
  ["Input", "Call", "Refused in"],
  GROUPS.flatMap(([limit, reason, calls]) =>
    Object.entries(calls).map(([name, call]) => {
      const start = performance.now();
      assert.throws(call, (error) => error instanceof DefaultedError && reason.test(error.message));
      return [limit, name, showTime((performance.now() - start) * 1e6)];
    })
  ),
);
