// These hold when they type-check.
import * as d from "@defaulted/defaulted";
import {
  customLayer,
  envLayer,
  openSettings,
  openSettingsSync,
  type Settings,
  storageLayer,
} from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";
import { yamlMapping } from "@defaulted/defaulted/serde-yaml";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true
  : false;
const same = <Expected>() => <Actual>(_value: Actual, _same: Same<Actual, Expected>): void => {};

const Config = d.defineStruct({
  theme: d.defineEnum(["light", "dark"], { default: "dark" }),
  editor: d.defineStruct({ fontSize: 14 }),
  proxy: d.optional(d.defineStruct({ port: 80 })),
  hosts: d.record(d.defineStruct({ port: 80 })),
  tags: d.array(d.string()),
  "files.autoSave": false,
});

export async function checksPathsAndLayers(
  typed: string,
): Promise<Settings<d.Infer<typeof Config>>> {
  const settings = await openSettings(Config, {
    layers: {
      user: storageLayer(localStorage, "app"),
      env: envLayer({}),
      flags: { theme: undefined },
    },
  });
  same<number>()(settings.inspect("editor.fontSize").value, true);
  same<number>()(settings.inspect(["editor", "fontSize"]).default, true);
  same<number | undefined>()(settings.inspect("proxy.port").value, true);
  same<number | undefined>()(settings.inspect("hosts.any.port").value, true);
  same<boolean>()(settings.inspect("files.autoSave").value, true);
  same<unknown>()(settings.inspect(typed).value, true);
  same<unknown>()(settings.inspect(typed.split(".")).value, true);
  same<"user" | "env" | "flags" | "default">()(settings.inspect("theme").origin, true);
  await settings.unset("editor", "user");
  await settings.set({ tags: settings.value.tags, proxy: null });
  await settings.update((value) => value.tags.push("a"));

  // @ts-expect-error No such key.
  settings.inspect("editor.fontSiz");
  // @ts-expect-error No such section.
  await settings.unset(["editr", "fontSize"]);
  // @ts-expect-error A list is set whole.
  settings.inspect("tags.length");
  // @ts-expect-error No such layer.
  await settings.set({}, "usr");
  // @ts-expect-error No such theme.
  await settings.set({ theme: "blue" });
  // @ts-expect-error The value is frozen.
  settings.value.editor.fontSize = 1;
  // @ts-expect-error Flags are overrides.
  await openSettings(Config, { layers: { flags: { theme: 1 } } });
  return settings;
}

interface Menu {
  label: string;
  next?: Menu | undefined;
}
const Menu: d.Type<Menu> = d.defineStruct({ label: "", next: d.optional(d.lazy(() => Menu)) });

export async function followsRecursionAndUntypedData(): Promise<void> {
  const menu = await openSettings(Menu, { layers: {} });
  same<string | undefined>()(menu.inspect("next.next.next.label").value, true);
  // @ts-expect-error No such key.
  menu.inspect("next.next.labl");
  const chart = await openSettings(d.fromDefaults(yamlMapping().default()), { layers: {} });
  chart.inspect("image.tag.any");
}

export async function checksTheValueAtAPath(typed: string): Promise<void> {
  const layers = { user: storageLayer(localStorage, "app") };
  const now = openSettingsSync(Config, { layers });
  const later = await openSettings(Config, { layers });
  same<void>()(now.set("editor.fontSize", 18, "user"), true);
  same<Promise<void>>()(later.set(["editor", "fontSize"], 18), true);
  same<void>()(now.reset(), true);
  same<number>()(now.inspect("editor.fontSize").value, true);
  now.set("theme", "light");
  now.set("hosts.any", { port: 1 });
  now.set("tags", now.value.tags);
  now.set(typed, 1);
  now.set({ theme: "light" }, "user");

  // @ts-expect-error A size is a number.
  now.set("editor.fontSize", "18");
  // @ts-expect-error No such theme.
  await later.set("theme", "blue");
  // @ts-expect-error No such key.
  now.set("editor.fontSiz", 18);
  // @ts-expect-error That is what `unset` is for.
  now.set("proxy", undefined);
  // @ts-expect-error No such layer.
  now.reset("usr");
}

export function checksCustomLayers(): void {
  const policy = customLayer({
    source: "policy",
    read: () => Promise.resolve({ theme: "light" }),
    watch(onChange) {
      same<() => void>()(onChange, true);
      return () => {};
    },
  });
  const settings = openSettingsSync(Config, { layers: { policy } });
  same<"policy" | "default">()(settings.inspect("theme").origin, true);
  // @ts-expect-error: it needs a source
  customLayer({ read: () => undefined });
  // @ts-expect-error: read is a function, and not the data
  customLayer({ source: "policy", read: {} });
  // @ts-expect-error: watch returns the function that stops it
  customLayer({ source: "policy", read: () => undefined, watch() {} });
}

export function checksExpand(): void {
  fileLayer("app.yaml", {
    expand(text, path) {
      same<string>()(text, true);
      same<readonly (string | number)[]>()(path, true);
      return text;
    },
  });
  // @ts-expect-error: it returns text, which is then read by its type
  fileLayer("app.yaml", { expand: Number });
  // @ts-expect-error: it is synchronous
  fileLayer("app.yaml", { expand: (text) => Promise.resolve(text) });
}
