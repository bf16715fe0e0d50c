// These hold when they type-check. `same` and `@ts-expect-error` do the asserting.
import * as d from "@defaulted/defaulted";
import { updateYaml } from "@defaulted/defaulted/serde-yaml";
import { same } from "./same.ts";

const Point = d.defineStruct({ x: 0, y: 0 });
type Point = { x: number; y: number };
type SomePoint = { x?: number | undefined; y?: number | undefined };

const Config = d.defineStruct({
  verbose: false,
  theme: d.defineEnum(["light", "dark"], { default: "dark" }),
  job: d.defineEnum({ Idle: {}, Run: { task: "" } }, { default: "Idle" }),
  origin: Point,
  cursor: d.optional(Point),
  owner: d.nullable(d.string()),
  since: d.date(),
  path: d.array(Point),
  seen: d.set(d.string()),
  byId: d.map(d.integer(), Point),
  byName: d.record(Point, { merge: true }),
  either: d.union([d.string(), Point]),
  free: d.jsonValue(),
});
type Config = d.Infer<typeof Config>;
type Layer = d.Overrides<Config>;

export function structsArePartial(layer: Layer): void {
  same<boolean | undefined>()(layer.verbose, true);
  same<SomePoint | undefined>()(layer.origin, true);
  same<SomePoint | null | undefined>()(layer.cursor, true);
  same<string | null | undefined>()(layer.owner, true);
}

export function allElseIsSetWhole(layer: Layer): void {
  same<"light" | "dark" | undefined>()(layer.theme, true);
  same<{ type: "Idle" } | { type: "Run"; task: string } | undefined>()(layer.job, true);
  same<Date | undefined>()(layer.since, true);
  same<Point[] | undefined>()(layer.path, true);
  same<Set<string> | undefined>()(layer.seen, true);
  same<Map<number, Point> | undefined>()(layer.byId, true);
  same<string | Point | undefined>()(layer.either, true);
}

export function layersAreChecked(frozen: { readonly path: readonly Readonly<Point>[] }): void {
  same<Config>()(d.applyOverrides(Config, {}, frozen, { cursor: null, theme: undefined }), true);
  d.applyOverrides(Config, { byName: { a: { x: 1 }, b: null } }, { free: { a: [1, null] } });
  same<Layer>()(d.fromJson(d.overridesOf(Config), "{}"), true);
  same<string>()(updateYaml(d.overridesOf(Config), "", { origin: { x: 0 } }), true);
  // @ts-expect-error There is no such key.
  d.applyOverrides(Config, { origin: { z: 1 } });
  // @ts-expect-error Only an optional or a nullable field takes null.
  d.applyOverrides(Config, { origin: null });
  // @ts-expect-error An item of a list is whole.
  d.applyOverrides(Config, { path: [{ x: 1 }] });
  // @ts-expect-error So is a variant.
  d.applyOverrides(Config, { job: { type: "Run" } });
  // @ts-expect-error An entry of a record keeps its type.
  d.applyOverrides(Config, { byName: { a: { x: "" } } });
}

interface Tree {
  name: string;
  kids: Tree[];
  next?: Tree | undefined;
}

export function recursiveTypesArePartialAtEveryDepth(Tree: d.Type<Tree>): void {
  const layer = d.fromJson(d.overridesOf(Tree), "{}");
  same<string | undefined>()(layer.next?.next?.name, true);
  same<Tree[] | undefined>()(layer.next?.kids, true);
  d.applyOverrides(Tree, layer, { next: { next: { next: null } } });
  // @ts-expect-error A name is a string.
  d.applyOverrides(Tree, { next: { next: { name: 1 } } });
}

export function anUnknownTypeTakesAnyKeys(type: d.Type<unknown>): void {
  same<Record<string, unknown>>()(d.overridesOf(type).default(), true);
  d.applyOverrides(type, { a: { b: 1 } });
}

export function eachConversionIsGivenItsOwnType(listed: readonly d.Migration[]): void {
  const Migrated = d.withMigrations(Config, [
    { from: "colour", to: "theme" },
    {
      from: "x",
      to: ["origin", "x"],
      type: d.string(),
      convert: (old) => same<string>()(old, true),
    },
    { from: "at", to: "since", type: d.number(), convert: (old) => same<number>()(old, true) },
    { from: "user", to: "owner", convert: (old) => same<unknown>()(old, true) },
    { from: "telemetry" },
  ]);
  same<d.Type<Config>>()(Migrated, true);
  const toMs: d.Migration<number> = { from: "s", to: "origin.x", convert: (s) => s * 1000 };
  d.withMigrations(Config, [toMs, ...listed]);
  d.withMigrations(Config, listed);
  d.withMigrations(Config, []);
  // @ts-expect-error A migration needs its old key.
  d.withMigrations(Config, [{ to: "theme" }]);
}

export function fieldsAreDescribed(): void {
  const [info] = d.fields(Config);
  same<d.FieldInfo>()(info, true);
  same<string[][]>()([info.path, info.written], true);
  same<boolean[]>()([info.optional, info.required], true);
  same<unknown>()(info.default, true);
  same<string | undefined>()(info.description, true);
  same<(string | number)[] | undefined>()(info.choices, true);
  same<string>()(d.toJson(info.type, info.default), true);
}

export const unsets: d.Migration<string> = {
  from: "listen",
  to: "port",
  type: d.string(),
  convert: (text) => text === "auto" ? undefined : Number(text),
};

export function aSectionInAFieldHasOverrides(): void {
  const Wrapped = d.defineStruct({
    origin: d.field(Point, { required: true }),
    cursor: d.field(d.optional(Point), { description: "Where the user is." }),
    labels: d.field(d.record(d.string()), { secret: true }),
  });
  const layer: d.Overrides<d.Infer<typeof Wrapped>> = { cursor: { y: 1 }, labels: { a: "b" } };
  same<SomePoint | undefined>()(layer.origin, true);
  d.applyOverrides(Wrapped, layer, { origin: { x: 1 } });
  // @ts-expect-error `x` is a number.
  d.applyOverrides(Wrapped, { origin: { x: "1" } });
}
