/** The outcome of a Standard Schema's `validate`. */
export type StandardResult<T> =
  | { readonly value: T; readonly issues?: undefined }
  | {
    readonly issues: readonly { readonly message: string; readonly path: (string | number)[] }[];
  };

/**
 * A Standard Schema, version 1, as far as `toStandardSchema` implements it.
 *
 * @example Annotate an exported schema
 * ```ts
 * import assert from "node:assert/strict";
 * import { number } from "@defaulted/defaulted";
 * import { type StandardSchema, toStandardSchema } from "@defaulted/defaulted/schema";
 *
 * const schema: StandardSchema<unknown, number> = toStandardSchema(number());
 *
 * assert.deepEqual(schema["~standard"].validate(1), { value: 1 });
 * ```
 */
export interface StandardSchema<Input, Output> {
  /** The standard's properties. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardResult<Output>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** What a Standard JSON Schema converter is asked for. */
export interface ConvertOptions {
  readonly target: "draft-2020-12";
  readonly libraryOptions?: Record<string, unknown> | undefined;
}

/** A schema of zod 4 or zod/mini. */
export interface ZodSchema<Output> {
  /** What zod offers to libraries. */
  readonly _zod: { readonly def: { readonly type: string }; readonly output: Output };
}

/** A schema that implements Standard JSON Schema, as far as `fromStandardSchema` uses it. */
export interface StandardJsonSchema<Output> {
  /** The standard's properties. */
  readonly "~standard": {
    readonly vendor: string;
    readonly validate?: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
    readonly jsonSchema: {
      readonly input: (options: ConvertOptions) => Record<string, unknown>;
      readonly output: (options: ConvertOptions) => Record<string, unknown>;
    };
  };
}
