// What a program wrote by hand against 0.2.0 still type-checks.
import { DefaultedError, defineStruct, type Issue } from "@defaulted/defaulted";
import { openSettings, type Settings } from "@defaulted/defaulted/settings";

type Value = { port: number };

export const issue: Issue = { path: ["port"], message: "is taken", line: 1, column: 2 };
export const error: DefaultedError = new DefaultedError("listen", [issue]);

/** A stand-in for a test, with the members of 0.2.0 and no others. */
export const fake: Settings<Value, "user"> = {
  value: { port: 80 },
  issues: [issue],
  set: (_overrides: { port?: number }, _layer?: "user") => Promise.resolve(),
  unset: () => Promise.resolve(),
  update: (edit) => Promise.resolve(edit({ port: 80 })),
  migrate: () => Promise.resolve(),
  inspect: () => {
    throw error;
  },
  subscribe: () => () => {},
  reload: () => Promise.resolve(),
  close: () => Promise.resolve(),
};

export async function takesTheStoreAsBefore(): Promise<Settings<Value, "flags">> {
  const settings = await openSettings(defineStruct({ port: 80 }), { layers: { flags: {} } });
  // `Parameters` gives the last signature.
  const overrides: Parameters<typeof settings.set>[0] = { port: 1 };
  await Promise.resolve(overrides).then(settings.set);
  return settings;
}
