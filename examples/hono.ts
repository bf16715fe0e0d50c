// A Hono route whose clients send only what differs, and whose handler gets the whole value.
import { sValidator } from "@hono/standard-validator";
import { Hono } from "hono";
import { array, defineStruct, string } from "@defaulted/defaulted";
import { toStandardSchema } from "@defaulted/defaulted/schema";

const Job = defineStruct({ queue: "main", retries: 3, tags: array(string()) });

const app = new Hono().post("/jobs", sValidator("json", toStandardSchema(Job)), (context) => {
  const job = context.req.valid("json");
  return context.text(`${job.queue}, ${job.retries} retries`);
});

async function post(body: string): Promise<Response> {
  const headers = { "content-type": "application/json" };
  return await app.request("/jobs", { method: "POST", headers, body });
}

console.log(await (await post('{"retries":0}')).text()); // main, 0 retries
console.log((await post('{"retries":"many"}')).status); // 400
