// One job whose memory limits.ts checks. Each runs in a process of its own, since a process that
// runs out of heap cannot go on. The arguments are the job, the format and the text's megabytes.
import assert from "node:assert/strict";
import { join } from "node:path";
import { getHeapStatistics } from "node:v8";
import { defineStruct, record } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { openSettings } from "@defaulted/defaulted/settings";
import { fileLayer } from "@defaulted/defaulted/settings-file";

const Server = defineStruct({ host: "", port: 0, tls: false });
const Config = defineStruct({ theme: "dark", servers: record(Server) });

const FORMATS = {
  YAML: {
    read: fromYaml,
    update: updateYaml,
    server: (i: number) => `  server${i}:\n    host: host${i}.example.com\n    port: ${i + 1}\n`,
    around: (servers: string) => `servers:\n${servers}`,
  },
  JSONC: {
    read: fromJsonc,
    update: updateJsonc,
    server: (i: number) =>
      `    "server${i}": { "host": "host${i}.example.com", "port": ${i + 1} },\n`,
    around: (servers: string) => `{\n  "servers": {\n${servers}  }\n}\n`,
  },
  TOML: {
    read: fromToml,
    update: updateToml,
    server: (i: number) =>
      `[servers.server${i}]\nhost = "host${i}.example.com"\nport = ${i + 1}\n\n`,
    around: (servers: string) => servers,
  },
};

const [job, format, megabytes, folder] = Deno.args;
const { read, update, server, around } = FORMATS[format as keyof typeof FORMATS];

/** A record of small structs. The text comes from bytes, so that it is flat, as a file's is. */
function makeText(): string {
  const servers = [];
  for (let length = 0; length < Number(megabytes) * 1e6; length += servers.at(-1)!.length) {
    servers.push(server(servers.length));
  }
  return new TextDecoder().decode(new TextEncoder().encode(around(servers.join(""))));
}

function heapInUse(): number {
  (globalThis as unknown as { gc(): void }).gc();
  return getHeapStatistics().used_heap_size;
}

const path = join(folder, `config.${format.toLowerCase()}`);

function openStore() {
  Deno.writeTextFileSync(path, makeText());
  return openSettings(Config, { layers: { user: fileLayer(path) } });
}

const JOBS: Record<string, () => unknown> = {
  read() {
    assert.equal(read(Config, makeText()).servers.server7.port, 8);
  },
  update() {
    const text = makeText();
    const config = read(Config, text);
    config.servers.server7.port = 987654321;
    assert.equal(update(Config, text, config).indexOf("987654321"), text.search(/(?<= )8\b/));
  },
  async "store open"() {
    assert.equal((await openStore()).value.servers.server7.port, 8);
  },
  async "store set"() {
    await (await openStore()).set({
      servers: { server7: { host: "", port: 987654321, tls: false } },
    });
    assert.ok(Deno.readTextFileSync(path).includes("987654321"));
  },
  /** Prints the bytes that one object of a read keeps alive, the text included. */
  keep() {
    // Reading a tiny text first compiles the code, which would otherwise count.
    read(Config, around(server(0)));
    const before = heapInUse();
    const kept = (() => read(Config, makeText()).servers.server7)();
    console.log(heapInUse() - before);
    assert.equal(kept.port, 8);
  },
};

await JOBS[job]();
