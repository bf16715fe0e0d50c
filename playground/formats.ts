import { defineEnum, type Infer } from "@defaulted/defaulted";

/** A format is known by the extension of its files. */
export const FORMATS = ["yaml", "jsonc", "toml"] as const;

export const Format = defineEnum(FORMATS, { default: "yaml" });
export type Format = Infer<typeof Format>;
