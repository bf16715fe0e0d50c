// An existing zod schema, read with its refinements and saved without its defaults.
import * as z from "zod";
import { fromJson, toJson } from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";

const schema = z.object({
  name: z.string().trim().min(1),
  theme: z.enum(["light", "dark"]).default("dark"),
  editor: z.object({
    fontSize: z.number().default(14),
    wrap: z.boolean().default(true),
  }).prefault({}),
});
const Settings = fromStandardSchema(schema, { validate: true });

const settings = fromJson(Settings, '{"name":" notes "}');
settings.editor.wrap = false;

const saved = toJson(Settings, settings);
console.log(saved); // {"name":"notes","editor":{"wrap":false}}
console.log(schema.parse(JSON.parse(saved)).editor.fontSize); // 14
