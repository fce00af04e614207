// Callers that send too much, too slowly, or not HTTP at all.
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { example } from "../support/requests.js";
import { head, openSocket, startServer } from "../support/server.js";

let server = undefined as never;
beforeAll(async () => {
  const limits = { MAX_BODY_BYTES: "200000", MAX_QUEUE_BYTES: "300000", MAX_OBSERVATIONS: "65" };
  server = await startServer({ WORKERS: "1", RECEIVE_TIMEOUT_MS: "4000", ...limits });
});
afterAll(() => server.stop("SIGKILL"));

const asian = JSON.stringify(example("asian"));

test("limits are settings", async () => {
  expect((await server.post("/v1/price", example("crack-spread-average"))).body).toMatchObject({
    status: 413,
    detail: expect.stringContaining("66 observations"),
  });
});

test.each([
  ["with its length", (text) => text, {}],
  ["in chunks", (text) => text.match(/.{1,7000}/g).values(), {}],
  ["as gzip", (text) => gzipSync(text), { "content-encoding": "gzip" }],
  [
    "as gzip that ends in a small member",
    (text) => Buffer.concat([text.slice(0, -1), " "].map((part) => gzipSync(part))),
    { "content-encoding": "gzip" },
  ],
])("a body sent %s may reach the size limit, and not pass it", async (_, encode, more) => {
  const headers = { "content-type": "application/json", ...more };
  const send = (length) => server.send("/v1/price", { method: "POST", headers, body: encode(asian.padEnd(length)) });
  expect((await send(200_000)).text).toBe((await server.post("/v1/price", asian)).text);
  expect((await send(200_001)).body).toMatchObject({ status: 413, code: "limit-exceeded" });
});

describe("a caller that sends all before it reads gets its refusal, and not a reset", () => {
  const body = Buffer.alloc(2 ** 24, " ");
  test.each([
    [413, "/v1/price", { connection: "keep-alive" }],
    [413, "/v1/price", { connection: "close" }],
    [404, "/v2/price", { connection: "close" }],
    [415, "/v1/price", { connection: "close", "content-type": "text/csv" }],
  ])("%d from %s with %j", async (status, path, headers) => {
    const caller = await openSocket(server);
    caller.write(head(path, body.length, headers));
    await caller.writeAll(body);
    expect((await caller.answer()).body.status).toBe(status);
  });
});

test("a length that is only declared takes no room", async () => {
  const callers = await Promise.all(Array.from({ length: 12 }, () => openSocket(server)));
  for (const caller of callers) {
    caller.write(`${head("/v1/price/batch", 200_000, { expect: "100-continue" })}{`);
    await caller.answer();
  }
  expect((await server.post("/v1/price", asian.padEnd(200_000))).status).toBe(200);
});

test("a body is counted as it comes, and one that stalls is refused in time", async () => {
  const [upload, another, headers] = await Promise.all([1, 2, 3].map(() => openSocket(server)));
  headers.write("POST /v1/price HTTP/1.1\r\n");
  upload.write(head("/v1/price", 150_000, { "x-request-id": "stalled" }) + " ".repeat(149_999));
  await expect.poll(() => server.metric("pricer_held_bytes")).toBe(150_000);
  another.write(head("/v1/price", 150_000) + " ".repeat(149_999));
  expect((await another.answer()).body.code).toBe("overloaded");
  expect((await server.post("/v1/price", asian)).status).toBe(200);
  for (const { status, headers: sent, body } of await Promise.all([upload.answer(), headers.answer()]))
    expect([status, sent["content-type"], sent.connection, body.code]).toEqual([
      408,
      "application/problem+json; charset=utf-8",
      "close",
      "request-timeout",
    ]);
  upload.destroy();
  another.destroy();
  expect(await server.logged('"stalled"')).toMatchObject({ status: 408, code: "request-timeout" });
  await expect.poll(() => server.metric("pricer_held_bytes"), { timeout: 10_000 }).toBe(0);
});

test.each([
  ["headers-too-large", 431, `GET /healthz HTTP/1.1\r\ncookie: ${"x".repeat(200_000)}\r\n\r\n`],
  ["invalid-request", 400, "NOT HTTP\r\n\r\n"],
  ["invalid-request", 400, "GET /healthz HTTP/1.1\r\n\r\n"],
  ["invalid-request", 417, `${head("/v1/price", 2, { expect: "soon" })}{}`],
])("what is not sound HTTP is the problem %s, and is logged", async (code, status, text) => {
  const caller = await openSocket(server);
  await caller.writeAll(text);
  const { headers, body } = await caller.answer();
  expect([headers["content-type"], body.status, body.code]).toEqual([
    "application/problem+json; charset=utf-8",
    status,
    code,
  ]);
  expect(await server.logged(headers["x-request-id"])).toMatchObject({ status, code });
});

test("the headers and the body each have the whole time to arrive", async () => {
  const caller = await openSocket(server);
  const start = head("/v1/price", asian.length);
  for (const piece of [start.slice(0, 20), start.slice(20)]) {
    caller.write(piece);
    await sleep(3200);
  }
  caller.write(asian);
  expect((await caller.answer()).status).toBe(200);
});

test("SIGUSR2 stops nothing", async () => {
  process.kill(server.pid, "SIGUSR2");
  await sleep(200);
  expect((await server.send("/readyz")).status).toBe(200);
});

test("a hang-up in mid-upload is logged as one", async () => {
  const caller = await openSocket(server);
  caller.write(head("/v1/price", 1000, { "x-request-id": "gone", expect: "100-continue" }));
  await caller.answer();
  caller.destroy();
  expect(await server.logged('"gone"')).toMatchObject({ status: 499, level: 30 });
});
