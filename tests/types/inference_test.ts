// These hold when they type-check. `same` and `@ts-expect-error` do the asserting.
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as v from "valibot";
import * as z from "zod";
import * as mini from "zod/mini";
import * as d from "@defaulted/defaulted";
import { fromStandardSchema, toStandardSchema } from "@defaulted/defaulted/schema";
import { updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, updateYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { same } from "./same.ts";

const Api = d.defineStruct({
  url: "",
  retries: 3,
  verbose: false,
  id: 1n,
  tags: d.array(d.string()),
  proxy: d.optional(d.string()),
  owner: d.nullable(d.string()),
  tls: d.defineStruct({ port: d.integer() }),
});
type Api = {
  url: string;
  retries: number;
  verbose: boolean;
  id: bigint;
  tags: string[];
  proxy?: string | undefined;
  owner: string | null;
  tls: { port: number };
};

export function structsArePlainObjects(value: d.Infer<typeof Api>): void {
  same<Api>()(value, true);
  same<Api>()(d.compile(Api).default(), true);
  // @ts-expect-error: the check can fail
  same<Required<Api>>()(value, true);
  // @ts-expect-error: a type has no other public member
  Api.encode;
}

export function eachTypeHasItsValue(): void {
  same<[string, number]>()(d.tuple([d.string(), d.number()]).default(), true);
  same<boolean | bigint>()(d.union([d.boolean(), d.bigint()]).default(), true);
  same<Map<string, Set<Date>>>()(d.map(d.string(), d.set(d.date())).default(), true);
  same<Record<string, Uint8Array>>()(d.record(d.bytes()).default(), true);
  same<d.JsonValue>()(d.jsonValue().default(), true);
  same<Record<string, d.JsonValue>>()(yamlMapping().default(), true);
  same<{ a: { b: number } }>()(d.fromDefaults({ a: { b: 1 } }).default(), true);
  const Link = d.custom({
    default: () => new URL("a:"),
    encode: (url) => url.href,
    decode: (text) => new URL(text),
  });
  same<URL>()(Link.default(), true);
}

export function enumsAreUnions(): void {
  same<"a" | "b" | 1>()(d.defineEnum(["a", "b", 1], { default: "a" }).default(), true);
  const variants = { Idle: {}, Running: { task: d.string() }, Failed: d.integer() };
  same<{ type: "Idle" } | { type: "Running"; task: string } | { type: "Failed"; value: number }>()(
    d.defineEnum(variants, { default: "Idle" }).default(),
    true,
  );
  same<{ kind: "A"; n: number }>()(
    d.defineEnum({ A: { n: 1 } }, { default: "A", tag: "kind" }).default(),
    true,
  );
}

export function callbacksAreInferred(): void {
  d.field(d.array(d.string()), { with: (list) => (same<string[]>()(list, true), !list.length) });
}

export function mistakesAreCompileErrors(): void {
  // @ts-expect-error: a default of the wrong type
  d.field(d.number(), { default: "1" });
  // @ts-expect-error: a default that lacks a field
  d.field(Api, { default: { url: "" } });
  // @ts-expect-error: a default that is no variant
  d.field(d.defineEnum(["a"], { default: "a" }), { default: "b" });
  // @ts-expect-error: a generated value of the wrong type
  d.field(d.number(), { generate: () => "1" });
  // @ts-expect-error: an unknown default variant
  d.defineEnum(["a", "b"], { default: "c" });
  // @ts-expect-error: an unknown default variant
  d.defineEnum({ A: {} }, { default: "B" });
  // @ts-expect-error: a misspelt option
  d.field(d.number(), { defualt: 1 });
  // @ts-expect-error: a misspelt option
  d.defineStruct({}, { unknownkeys: "keep" });
  // @ts-expect-error: a misspelt option
  d.defineEnum({ A: {} }, { default: "A", tags: "t" });
  // @ts-expect-error: a misspelt option
  d.toJson(Api, Api.default(), { keepDefault: true });
  // @ts-expect-error: a case that serde lacks
  d.defineStruct({}, { renameAll: "snakeCase" });
  // @ts-expect-error: a bare list is no field
  d.defineStruct({ tags: [] });
  // @ts-expect-error: a value of another type
  d.toJson(d.string(), 1);
}

interface Tree {
  name: string;
  note?: string;
  children: Tree[];
}

/** The form that JSR asks of an exported type, which is also how a type refers to itself. */
export const Tree: d.Type<Tree> = d.defineStruct({
  name: "",
  note: d.optional(d.string()),
  children: d.array(d.lazy(() => Tree)),
});

// @ts-expect-error: the definition lacks a field of the interface
export const Stump: d.Type<Tree> = d.defineStruct({ name: "" });

export function readsAndUpdatesKeepTheirTypes(value: Api): void {
  same<Api>()(d.fromJson(Api, ""), true);
  same<Api>()(d.restoreDefaults(Api, {}), true);
  same<Api>()(d.skipSerializingDefaults(Api, JSON).parse(""), true);
  same<Api>()(fromYaml(Api, ""), true);
  same<Api>()(fromSearchParams(Api, ""), true);
  same<Api>()(toStandardSchema(Api)["~standard"].types!.output, true);
  same<string>()(updateYaml(Api, "", value), true);
  same<Uint8Array>()(updateJsonc(Api, new Uint8Array(), value), true);
}

export function schemasOfOtherLibrariesAreInferred(): void {
  const expected = same<{ a: number }>();
  expected(fromStandardSchema(z.object({ a: z.number().default(1) })).default(), true);
  const parsed = mini.object({ a: mini.pipe(mini.string(), mini.transform(Number)) });
  expected(fromStandardSchema(parsed, { validate: true }).default(), true);
  expected(fromStandardSchema(ark({ a: "number = 1" })).default(), true);
  const valibot = toStandardJsonSchema(v.object({ a: v.optional(v.number(), 1) }));
  expected(fromStandardSchema(valibot).default(), true);
}

export function bareValuesTakeOptions(): void {
  const Editor = d.defineStruct({
    size: d.field(14, { check: (size) => (same<number>()(size, true), undefined) }),
    wrap: d.field(true, { check: z.boolean() }),
    font: d.field("mono", { check: ark("string"), description: "A family." }),
  });
  same<{ size: number; wrap: boolean; font: string }>()(Editor.default(), true);
  // @ts-expect-error: a check returns a message, and no verdict
  d.field(14, { check: (size) => size > 0 });
  // @ts-expect-error: a bare list is no type
  d.field([], {});
}

export function readonlyValuesAreTaken(): void {
  const Lists = d.defineStruct({
    tags: d.array(d.string()),
    pair: d.tuple([d.string(), d.array(d.number())]),
    ids: d.map(d.string(), d.set(d.number())),
    free: d.jsonValue(),
  });
  const ids: ReadonlyMap<string, ReadonlySet<number>> = new Map();
  const value = { tags: ["a"], pair: ["a", [1]], ids, free: { a: [1] } } as const;
  d.toJson(Lists, value);
  d.changes(Lists, value);
  updateYaml(Lists, "", value);
  Lists.isDefaulted(value);
  same<string[]>()(d.field(Lists, { default: value }).default().tags, true);
  // @ts-expect-error: an item of another type
  d.toJson(Lists, { ...value, tags: [1] } as const);
}

export function genericCallersAreTaken<T, Name extends string>(
  type: d.Type<T>,
  value: T,
  names: Name[],
): [string, boolean, d.Type<T>, d.Type<T>, d.Type<Name>] {
  return [
    d.toJson(type, value),
    type.isDefaulted(value),
    d.field(type, { default: value }),
    d.field<T>(type, { with: type.isDefaulted }),
    d.defineEnum(names, { default: names[0] }),
  ];
}

export function enumsTakeTheirTypeArguments(): void {
  type Theme = "light" | "dark";
  same<Theme>()(d.defineEnum<Theme>(["light", "dark"], { default: "dark" }).default(), true);
  const variants = { A: { n: 1 } };
  same<{ kind: "A"; n: number }>()(
    d.defineEnum<typeof variants, "kind">(variants, { default: "A", tag: "kind" }).default(),
    true,
  );
  d.defineEnum(["a", "b"], { default: "a", rename: { a: "A" }, alias: { b: ["c"] } });
  // @ts-expect-error: a name for no variant
  d.defineEnum(["a", "b"], { default: "a", rename: { c: "A" } });
}

export function nestedObjectsAreStructs(): void {
  const deep = { b: { c: { d: { e: { port: 80, name: d.optional(d.string()), id: 1n } } } } };
  type Deep = { b: { c: { d: { e: { port: number; name?: string | undefined; id: bigint } } } } };
  const Config = d.defineStruct({
    a: { b: { c: { d: { e: { port: 80, name: d.optional(d.string()), id: 1n } } } } },
  });
  same<{ a: Deep }>()(Config.default(), true);
  const Job = d.defineEnum({
    Idle: {},
    Run: { a: { b: { c: { d: { e: { port: 80, name: d.optional(d.string()), id: 1n } } } } } },
    Again: { a: deep },
  }, { default: "Idle" });
  same<{ type: "Idle" } | { type: "Run"; a: Deep } | { type: "Again"; a: Deep }>()(
    Job.default(),
    true,
  );
  d.applyOverrides(Config, { a: { b: { c: { d: { e: { port: 1 } } } } } });
  // @ts-expect-error: the port is a number
  d.applyOverrides(Config, { a: { b: { c: { d: { e: { port: "1" } } } } } });
  // A key of a nested object may have the name of a type's member.
  const Named = d.defineStruct({ a: { default: 1, isDefaulted: true } });
  same<{ a: { default: number; isDefaulted: boolean } }>()(Named.default(), true);
  // @ts-expect-error: a list needs the type of its items
  d.defineStruct({ a: { b: [] } });
  // @ts-expect-error: only defineStruct and a variant take a plain object
  d.optional({ a: 1 });
  // @ts-expect-error: the same
  d.field({ a: 1 }, { description: "" });
}

export function fieldsThatAreNotKnownStillCompile<T>(
  fields: Parameters<typeof d.defineStruct>[0],
  type: d.Type<T>,
): void {
  d.toJson(d.defineStruct(fields), d.defineStruct(fields).default());
  d.defineStruct({ a: { b: type } }).default();
}
