import { extname } from "node:path";

const TYPES: Record<string, string> = {
  "": "text/html",
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

export interface Site extends AsyncDisposable {
  url: string;
}

/** Serves texts by their paths, to this machine alone. Port 0 is any that is free. */
export function serve(
  files: Map<string, string>,
  port = 0,
  headers: Record<string, string> = {},
): Site {
  const server = Deno.serve({ hostname: "127.0.0.1", port, onListen() {} }, (request) => {
    const { pathname } = new URL(request.url);
    if (!files.has(pathname)) return new Response("Not found", { status: 404 });
    const type = TYPES[extname(pathname)] ?? "text/plain";
    return new Response(files.get(pathname), {
      headers: {
        "content-type": `${type}; charset=utf-8`,
        "cache-control": "no-store",
        ...headers,
      },
    });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}/`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
