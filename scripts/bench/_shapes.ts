/** A defaults object: sections, scalars, and empty lists of strings. */
export interface Defaults {
  [key: string]: Defaults | string | number | boolean | string[];
}

// deno-fmt-ignore
export const MAIN = {
  server: { host: "localhost", port: 8080, tls: false, timeout: 30, path: "/", backlog: 511, keepAlive: true, origins: [] },
  database: { url: "postgres://localhost/app", poolSize: 10, ssl: false, idleSecs: 60, schema: "public", retries: 3, migrate: true, replicas: [] },
  log: { level: "info", format: "text", color: true, maxFiles: 5, maxSize: 1048576, file: "", timestamps: true, redact: [] },
  editor: { font: "monospace", fontSize: 14, tabWidth: 2, wrap: false, theme: "dark", lineHeight: 1.5, minimap: true, rulers: [] },
  name: "app", locale: "en", debug: false, workers: 4, region: "eu-west", telemetry: true, revision: 1, ratio: 0.5,
};

export const SMALL = { label: "", count: 1, visible: true };

// deno-fmt-ignore
export function isMainDefault(value: typeof MAIN): boolean {
  const { server: s, database: d, log: l, editor: e } = value;
  return s.host === "localhost" && s.port === 8080 && s.tls === false && s.timeout === 30 &&
    s.path === "/" && s.backlog === 511 && s.keepAlive === true && s.origins.length === 0 &&
    d.url === "postgres://localhost/app" && d.poolSize === 10 && d.ssl === false && d.idleSecs === 60 &&
    d.schema === "public" && d.retries === 3 && d.migrate === true && d.replicas.length === 0 &&
    l.level === "info" && l.format === "text" && l.color === true && l.maxFiles === 5 &&
    l.maxSize === 1048576 && l.file === "" && l.timestamps === true && l.redact.length === 0 &&
    e.font === "monospace" && e.fontSize === 14 && e.tabWidth === 2 && e.wrap === false &&
    e.theme === "dark" && e.lineHeight === 1.5 && e.minimap === true && e.rulers.length === 0 &&
    value.name === "app" && value.locale === "en" && value.debug === false && value.workers === 4 &&
    value.region === "eu-west" && value.telemetry === true && value.revision === 1 && value.ratio === 0.5;
}

export function isSection(value: unknown): value is Defaults {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function mapValues<T>(
  defaults: Defaults,
  change: (value: Defaults[string], key: string) => T,
): Record<string, T> {
  return Object.fromEntries(Object.entries(defaults).map(([key, x]) => [key, change(x, key)]));
}

/** A copy of `defaults` with another value, which depends on `seed`, in each scalar that `picks`. */
export function changed(
  defaults: Defaults,
  seed: number,
  picks: (key: string) => boolean,
): Defaults {
  return mapValues(defaults, (value, key) => {
    if (isSection(value)) return changed(value, seed, picks);
    if (typeof value === "object") return structuredClone(value);
    if (!picks(key)) return value;
    if (typeof value === "boolean") return !value;
    return typeof value === "number" ? value + seed + 1 : `${key}-${seed}`;
  });
}
