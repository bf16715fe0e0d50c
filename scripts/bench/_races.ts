import assert from "node:assert/strict";
import { diff } from "deep-object-diff";
import { dequal } from "dequal";
import fastDeepEqual from "fast-deep-equal";
import { deepEqual } from "fast-equals";
import * as S from "sury";
import * as z from "zod";
import { array, compile, fromDefaults, fromJson, toJson, type Type } from "@defaulted/defaulted";
import { inFastJson, inSury, inZod, ours } from "./_peers.ts";
import { changed, type Defaults, isMainDefault, isSection, MAIN, SMALL } from "./_shapes.ts";

type Contenders = Record<string, (input: never) => unknown>;

/** One job, done by the contenders "plain" and "compiled" and by groups of peers. */
export interface Race {
  shape: string;
  job: string;
  inputs: unknown[];
  ours: Contenders;
  /** Of each group, the fastest counts. */
  peers: Contenders[];
}

function rotation<T>(make: (seed: number) => T, length = 32): T[] {
  return Array.from({ length }, (_, seed) => make(seed));
}

function assertAnswers(contenders: Contenders[], inputs: unknown[], expected: unknown[]): void {
  for (const [name, call] of contenders.flatMap(Object.entries)) {
    inputs.forEach((input, index) => assert.deepEqual(call(input), expected[index], name));
  }
}

function testing(
  shape: string,
  type: Type<unknown>,
  defaults: Defaults,
  others: unknown[],
  ...more: Contenders[]
): Race {
  const compiled = compile(type);
  const inputs = others.map(() => changed(defaults, 0, () => false));
  const race: Race = {
    shape,
    job: "test",
    inputs,
    ours: { plain: (x) => type.isDefaulted(x), compiled: (x) => compiled.isDefaulted(x) },
    peers: [{
      "fast-equals": (x) => deepEqual(x, defaults),
      dequal: (x) => dequal(x, defaults),
      "fast-deep-equal": (x) => fastDeepEqual(x, defaults),
    }, ...more],
  };
  assertAnswers([race.ours, ...race.peers], inputs, inputs.map(() => true));
  assertAnswers([race.ours, ...race.peers], others, others.map(() => false));
  return race;
}

function writing(
  shape: string,
  type: Type<unknown>,
  inputs: unknown[],
  sparse: (value: never) => unknown,
  whole: Contenders,
): Race {
  const compiled = compile(type);
  const contenders: Contenders = {
    plain: (x) => toJson(type, x),
    compiled: (x) => toJson(compiled, x),
  };
  const differ: Contenders = { "deep-object-diff": (x) => JSON.stringify(sparse(x)) };
  const everything: Contenders = { "JSON.stringify": (x) => JSON.stringify(x), ...whole };
  assertAnswers([contenders, differ], inputs, inputs.map((x) => toJson(type, x)));
  assertAnswers([everything], inputs, inputs.map((x) => toJson(type, x, { keepDefaults: true })));
  return { shape, job: "write", inputs, ours: contenders, peers: [differ, everything] };
}

function reading(shape: string, type: Type<unknown>, values: unknown[], peers: Contenders[]): Race {
  const compiled = compile(type);
  const inputs = values.map((value) => toJson(type, value));
  const contenders: Contenders = {
    plain: (x) => fromJson(type, x),
    compiled: (x) => fromJson(compiled, x),
  };
  assertAnswers([contenders, ...peers], inputs, values);
  return { shape, job: "read", inputs, ours: contenders, peers };
}

function parsers(zod: z.ZodType, sury: S.Schema<unknown, unknown>): Contenders[] {
  const parse = S.parseOrThrow(sury);
  return [{ zod: (x) => zod.parse(JSON.parse(x)) }, { Sury: (x) => parse(JSON.parse(x)) }];
}

function writingAndReading(shape: string, defaults: Defaults, values: Defaults[]): Race[] {
  const type = ours(defaults);
  return [
    writing(shape, type, values, (x) => diff(defaults, x), {
      "fast-json-stringify": inFastJson(defaults),
    }),
    reading(shape, type, values, parsers(inZod(defaults), inSury(defaults))),
  ];
}

export function mainRaces(): Race[] {
  const values = rotation((seed) =>
    changed(MAIN, seed, (key) => /^(port|level|wrap|workers)$/.test(key))
  );
  return [
    testing("main", ours(MAIN), MAIN, values, { "hand-written": isMainDefault }),
    ...writingAndReading("main", MAIN, values),
  ];
}

export function otherRaces(): Race[] {
  const small = (seed: number): Defaults => changed(SMALL, seed, (key) => key === "count");
  const lists = rotation((seed) => rotation((index) => small(seed + index), 10_000), 2);
  const list = array(ours(SMALL));
  const diffEach = (items: Defaults[]): unknown => items.map((item) => diff(SMALL, item));
  return [
    testing("3 fields", ours(SMALL), SMALL, rotation(small)),
    ...writingAndReading("3 fields", SMALL, rotation(small)),
    ...writingAndReading("all changed", MAIN, rotation((seed) => changed(MAIN, seed, () => true))),
    writing("10,000 structs", list, lists, diffEach, {
      "fast-json-stringify": inFastJson([SMALL]),
    }),
    reading("10,000 structs", list, lists, parsers(z.array(inZod(SMALL)), S.array(inSury(SMALL)))),
  ];
}

function mergeInto(base: Defaults, override: Defaults): Defaults {
  for (const [key, value] of Object.entries(override)) {
    base[key] = isSection(value) && isSection(base[key]) ? mergeInto(base[key], value) : value;
  }
  return base;
}

/** No schema library reads a defaults document, so that peer is a merge into a fresh copy of it. */
export function chartRaces(defaults: Defaults): Race[] {
  const type = fromDefaults(defaults) as Type<unknown>;
  const values = rotation((seed) => changed(defaults, seed, (key) => key === "replicas"), 4);
  const text = JSON.stringify(defaults);
  return [
    testing("chart", type, defaults, values),
    writing("chart", type, values, (x) => diff(defaults, x), {}),
    reading("chart", type, values, [{
      "copy and merge": (x) => mergeInto(JSON.parse(text), JSON.parse(x)),
    }]),
  ];
}
