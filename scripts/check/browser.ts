// Runs the tests against the built package in headless Chromium, with and without a
// Content-Security-Policy that forbids code generation. CHROMIUM names the browser's command.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { build, stop } from "esbuild";
import { CHROMIUM, FLAGS } from "../_chromium.ts";
import { DEV_PACKAGES, install, pack, portableTests } from "../_install.ts";
import { inScratch, ROOT } from "../_run.ts";

interface Report {
  passed: number;
  skipped: number;
  failures: string[];
  compiles: boolean;
}

async function bundle(folder: string): Promise<string> {
  const shim = (name: string): string => `./tests/support/browser/${name}.js`;
  const imports = portableTests().map((file) => `import "${file}";`).join("");
  const { outputFiles } = await build({
    stdin: {
      contents: `${imports} import { report } from "node:test"; report();`,
      resolveDir: folder,
    },
    absWorkingDir: folder,
    alias: {
      "node:test": shim("test"),
      "node:assert/strict": shim("assert"),
      "node:process": shim("process"),
    },
    inject: [shim("process")],
    bundle: true,
    format: "esm",
    write: false,
  });
  await stop();
  return outputFiles[0].text;
}

async function visit(script: string, policy: string | undefined, profile: string): Promise<Report> {
  const { promise, resolve, reject } = Promise.withResolvers<Report>();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    if (request.method === "POST") resolve(await request.json());
    const [type, body] = request.url.endsWith(".js")
      ? ["text/javascript", script]
      : ["text/html", '<script type="module" src="tests.js"></script>'];
    const headers = { "content-type": `${type}; charset=utf-8` };
    return new Response(body, {
      headers: { ...headers, ...policy && { "content-security-policy": policy } },
    });
  });
  const browser = new Deno.Command(CHROMIUM, {
    args: [
      ...FLAGS,
      `--user-data-dir=${profile}`,
      "--remote-debugging-port=0",
      `http://127.0.0.1:${server.addr.port}/`,
    ],
    stdout: "null",
    stderr: "null",
  }).spawn();
  const timer = setTimeout(() => reject(new Error("The page sent no report")), 900_000);
  try {
    return await promise;
  } finally {
    clearTimeout(timer);
    browser.kill();
    await browser.status;
    await server.shutdown();
  }
}

await inScratch(async (folder) => {
  install(folder, pack(folder), "assert@2.1.0", ...DEV_PACKAGES);
  cpSync(join(ROOT, "tests"), join(folder, "tests"), { recursive: true });
  const script = await bundle(folder);
  for (const [index, policy] of [undefined, "default-src 'self'"].entries()) {
    const report = await visit(script, policy, join(folder, `profile${index}`));
    assert.deepEqual(report.failures, []);
    assert(report.passed > 0);
    assert.equal(
      report.compiles,
      !policy,
      "compile() generates code exactly where that is allowed",
    );
    console.log(
      `ok Chromium, ${policy ?? "no policy"}: ${report.passed} tests, ${report.skipped} skipped`,
    );
  }
});
