// Pinned here, not in deno.json: the checks install all that it lists, and none of them needs this.
export * from "npm:rolldown@1.5.1";
