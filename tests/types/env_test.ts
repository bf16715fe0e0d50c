import process from "node:process";
import { defineStruct } from "@defaulted/defaulted";
import { fromAssignments, fromEnv, toEnv } from "@defaulted/defaulted/serde-env";

const Config = defineStruct({ port: 80 });

export function takesEachEnvironment(): number[] {
  // @ts-expect-error A variable holds text.
  fromEnv(Config, { PORT: 80 });
  return [
    fromEnv(Config, process.env, { prefix: "APP_" }).port,
    fromEnv(Config, Deno.env.toObject()).port,
    fromEnv(Config, toEnv(Config, { port: 1 })).port,
    fromAssignments(Config, ["port=1"] as const).port,
  ];
}
