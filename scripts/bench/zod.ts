// Reading JSON through an imported zod schema, against zod's own parse of the same text.
import assert from "node:assert/strict";
import * as z from "zod";
import { compile, fromJson } from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { measure, printTable, runtime, showRatio, showTime } from "./_measure.ts";

const server = z.object({
  host: z.string().min(1).default("localhost"),
  port: z.int().min(1).max(65535).default(80),
  tls: z.boolean().default(false),
});

const settings = z.object({
  name: z.string().min(1),
  theme: z.enum(["light", "dark"]).default("dark"),
  note: z.string().optional(),
  retries: z.number().nonnegative().default(3),
  tags: z.array(z.string()).default([]),
  server: server.prefault({}),
  editor: z.object({ fontSize: z.number().default(14), wrap: z.boolean().default(true) })
    .default({ fontSize: 14, wrap: true }),
});

const converting = z.object({
  name: z.string().trim(),
  home: z.url(),
  since: z.coerce.date(),
  debug: z.stringbool().default(false),
  mode: z.enum(["fast", "safe"]).catch("safe"),
  hosts: z.string().transform((text) => text.split(",")),
  limit: z.union([z.number(), z.literal("none")]).default("none"),
});

const RACES: Record<string, [z.ZodType, (n: number) => unknown]> = {
  "Settings, mostly defaults": [settings, (n) => ({ name: `app${n}`, server: { port: 1 + n } })],
  "Settings, all given": [settings, (n) => ({
    name: `app${n}`,
    theme: "light",
    note: "a note",
    retries: n,
    tags: ["a", "b"],
    server: { host: "example.com", port: 1 + n, tls: true },
    editor: { fontSize: n, wrap: false },
  })],
  "1,000 objects": [
    z.array(server),
    (n) => Array.from({ length: 1000 }, (_, index) => ({ host: `h${n}`, port: 1 + index })),
  ],
  "A conversion in each key": [converting, (n) => ({
    name: ` app${n} `,
    home: `https://example.com/${n}`,
    since: "2001-02-03T04:05:06Z",
    debug: "yes",
    mode: "fast",
    hosts: `a,b${n}`,
    limit: n,
  })],
};

const rows = Object.entries(RACES).map(([name, [schema, dataFor]]) => {
  const texts = Array.from({ length: 16 }, (_, n) => JSON.stringify(dataFor(n)));
  const type = fromStandardSchema(schema);
  const checked = fromStandardSchema(schema, { validate: true });
  const compiled = compile(type);
  const contenders = {
    zod: (text: string) => schema.parse(JSON.parse(text)),
    imported: (text: string) => fromJson(type, text),
    checked: (text: string) => fromJson(checked, text),
    compiled: (text: string) => fromJson(compiled, text),
  };
  for (const read of Object.values(contenders)) {
    assert.deepEqual(read(texts[0]), contenders.zod(texts[0]));
  }
  const { zod, ...ours } = measure(contenders, texts);
  return [name, showTime(zod), ...Object.values(ours).map((time) => showRatio(time / zod))];
});

console.log(`Time to read JSON, as a multiple of JSON.parse and zod's parse. ${runtime()}.\n`);
printTable(["Schema", "zod", "Imported", "`validate: true`", "Compiled"], rows);
