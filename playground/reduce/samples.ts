import type { Format } from "../formats.ts";

export const DEFAULTS: Record<Format, string> = {
  yaml: `\
replicas: 1

image:
  name: shop
  tag: stable

server:
  port: 8080
  tls: false

log:
  level: info
  targets: [console]
`,
  jsonc: `\
{
  "replicas": 1,
  "image": { "name": "shop", "tag": "stable" },
  "server": { "port": 8080, "tls": false },
  "log": { "level": "info", "targets": ["console"] }
}
`,
  toml: `\
replicas = 1

[image]
name = "shop"
tag = "stable"

[server]
port = 8080
tls = false

[log]
level = "info"
targets = ["console"]
`,
};

export const MINE: Record<Format, string> = {
  yaml: `\
replicas: 3 # one for each zone

image:
  name: shop
  tag: stable

server:
  # No proxy is in front of it.
  port: 443
  tls: true

log:
  level: info
  targets: [console]
`,
  jsonc: `\
{
  "replicas": 3, // one for each zone
  "image": { "name": "shop", "tag": "stable" },
  "server": {
    // No proxy is in front of it.
    "port": 443,
    "tls": true
  },
  "log": { "level": "info", "targets": ["console"] }
}
`,
  toml: `\
replicas = 3 # one for each zone

[image]
name = "shop"
tag = "stable"

[server]
# No proxy is in front of it.
port = 443
tls = true

[log]
level = "info"
targets = ["console"]
`,
};
