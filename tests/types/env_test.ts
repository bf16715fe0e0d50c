import process from "node:process";
import { defineStruct, field, fields } from "@defaulted/defaulted";
import { fromAssignments, fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { envLayer } from "@defaulted/defaulted/settings";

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

export function takesGivenNames(): unknown[] {
  const names = ["PORT", "HTTP_PORT"] as const;
  const Named = defineStruct({ url: field("", { env: "URL" }), port: field(80, { env: names }) });
  const options = { prefix: "APP_", deriveNames: false };
  const value: { url: string; port: number } = fromEnv(Named, process.env, options);
  const [info] = fields(Named);
  const env: string | readonly string[] | undefined = info.env;
  const secret: boolean | undefined = info.secret;
  // @ts-expect-error A name is a string.
  field(80, { env: true });
  // @ts-expect-error It is a boolean.
  fromEnv(Named, {}, { deriveNames: "no" });
  // @ts-expect-error It is a boolean.
  toEnv(Named, value, { deriveNames: 0 });
  // @ts-expect-error It is a boolean.
  envLayer({}, { deriveNames: "no" });
  return [
    toEnv(Named, value, options),
    envLayer(process.env, options),
    env,
    secret,
    info.meta?.label,
  ];
}
