// These hold when they type-check.
import type { ParsedUrlQuery } from "node:querystring";
import { array, defineStruct, string } from "@defaulted/defaulted";
import { fromSearchParams, updateSearchParams } from "@defaulted/defaulted/serde-url";

const View = defineStruct({ page: 1, tags: array(string()) });

export function queriesOfFrameworksAreTaken(
  node: ParsedUrlQuery,
  next: { [key: string]: string | string[] | undefined },
  router: Record<string, string | null | (string | null)[]>,
  form: FormData,
): number[] {
  // @ts-expect-error: a parameter is text
  fromSearchParams(View, { page: 2 });
  return [node, next, router, form].map((query) => fromSearchParams(View, query).page);
}

export function anUpdateTakesAWholeValue(): URLSearchParams {
  // @ts-expect-error: a field is missing
  updateSearchParams(View, "", { page: 2 });
  return updateSearchParams(View, "", { page: 2, tags: ["a"] } as const, { migrate: true });
}
