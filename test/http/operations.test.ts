import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { describeSettings, readSettings } from "../../src/http/settings.js";
import { price } from "../../src/index.js";
import { usableCpus } from "../../src/workers/cpus.js";
import { Pool } from "../../src/workers/pool.js";
import { european, example } from "../support/requests.js";
import { ROOT, startServer } from "../support/server.js";
import { scratchFolder } from "../support/tools.js";

const crack = example("crack-spread-average");
const integration = { ...european([[1, 100, 0.3]], 100), method: { name: "integration" } };
/** Runs for minutes, unless it is stopped. */
const endless = { ...crack, method: { name: "integration", level: 12 } };
const GENEROUS = { MAX_WORK_SECONDS: "1e6" };

async function serve(env) {
  const server = await startServer(env);
  onTestFinished(() => server.stop("SIGKILL"));
  const holding = (count) => vi.waitUntil(async () => (await server.metric("pricer_pool_requests")) === count, 20_000);
  return { ...server, holding };
}

describe("settings", () => {
  test.each([
    ["PORT", "80a"],
    ["LOG_LEVEL", "loud"],
    ["WORKERS", "0"],
    ["BASE_PATH", "pricer"],
    ["TRUST_PROXY", "yes"],
    ["MAX_WORK_SECONDS", ""],
    ["API_KEYS", " , "],
  ])("%s=%j is refused by name", (name, value) => expect(() => readSettings({ [name]: value })).toThrow(name));

  test("a bad one stops the process, and a key is not echoed", () => {
    const { status, stderr } = spawnSync(process.execPath, [`${ROOT}dist/server.js`], {
      env: { PORT: "x", API_KEYS: "top secret" },
      encoding: "utf8",
    });
    expect(status).toBe(1);
    expect(stderr).toContain('PORT="x" is not valid');
    expect(stderr).not.toContain("secret");
  });

  test("each is in the manual, with its default", () => {
    const manual = readFileSync(`${ROOT}docs/operations.md`, "utf8");
    for (const { name, fallback } of describeSettings())
      expect(manual).toContain(`| \`${name}\` | ${fallback || "unset"} |`);
  });

  test("the pool is sized to the container's quota", () => {
    const root = scratchFolder();
    mkdirSync(`${root}/cpu`);
    writeFileSync(`${root}/cpu/cpu.cfs_quota_us`, "20000\n");
    writeFileSync(`${root}/cpu/cpu.cfs_period_us`, "100000\n");
    expect(usableCpus(root)).toBe(1);
    writeFileSync(`${root}/cpu.max`, "max 100000\n");
    expect(usableCpus(root)).toBe(availableParallelism());
    writeFileSync(`${root}/cpu.max`, "100000 100000\n");
    expect(usableCpus(root)).toBe(1);
  });
});

test("keys guard every pricing route, however it is spelt, and no health check", async () => {
  const server = await serve({ API_KEYS: "one, two", BASE_PATH: "/pricer" });
  for (const path of [
    "/v1/price",
    "/v1/price/batch",
    "/v1/scenarios",
    "/v1/implied",
    "/pricer/v1/price",
    "/%761/price",
  ])
    for (const headers of [
      {},
      { authorization: "Bearer on" },
      { authorization: "Bearer " },
      { authorization: "Basic one" },
    ]) {
      const response = await server.post(path, crack, { headers });
      expect([response.status, response.body.code, response.headers["www-authenticate"]]).toEqual([
        401,
        "unauthorized",
        "Bearer",
      ]);
    }
  expect((await server.post("/v1/price", crack, { headers: { authorization: "bearer two" } })).status).toBe(200);
  for (const path of ["/healthz", "/readyz", "/pricer/readyz"]) expect((await server.send(path)).status).toBe(200);
});

test("a prefix reaches the docs, and a trusted proxy the log", async () => {
  const server = await serve({ BASE_PATH: "/pricer/", TRUST_PROXY: "127.0.0.0/30" });
  expect((await server.send("/pricer")).headers.location).toBe("/pricer/docs");
  expect((await server.send("/docs")).text).toContain('"/pricer/docs/static/swagger-ui.css"');
  const { body, headers } = await server.send("/openapi.json", { headers: { "x-forwarded-for": "127.9.9.9" } });
  expect(body.servers).toEqual([{ url: "/pricer" }]);
  expect(headers["keep-alive"]).toBe("timeout=75");
  await vi.waitFor(() => expect(server.lines.at(-1)).toContain('"ip":"127.9.9.9"'), 5000);
});

test("limits are settings", async () => {
  const server = await serve({ MAX_BODY_BYTES: "1000", MAX_OBSERVATIONS: "65" });
  expect((await server.post("/v1/price", crack)).body).toMatchObject({
    status: 413,
    detail: expect.stringContaining("66 observations"),
  });
  expect((await server.post("/v1/price", " ".repeat(1001))).body).toMatchObject({
    status: 413,
    code: "limit-exceeded",
  });
});

test("a caller still sending an oversized body gets the refusal, and not a reset", async () => {
  const server = await serve({ MAX_BODY_BYTES: "1000" });
  const body = Buffer.alloc(2 ** 24, " ");
  for (let attempt = 0; attempt < 25; attempt++) expect((await server.post("/v1/price", body)).status).toBe(413);
});

describe("the pool", () => {
  test("a full queue refuses, cheap trades still price, and a hang-up frees the worker", async () => {
    const server = await serve({ WORKERS: "1", MAX_QUEUE: "0", ...GENEROUS });
    const caller = new AbortController();
    const abandoned = server.post("/v1/price", endless, { signal: caller.signal });
    await server.holding(1);
    const refused = await server.post("/v1/price", integration);
    expect([refused.status, refused.body.code, refused.headers["retry-after"]]).toEqual([503, "overloaded", "1"]);
    expect((await server.post("/v1/price", crack)).status).toBe(200);
    caller.abort();
    await expect(abandoned).rejects.toThrow();
    await server.holding(0);
    expect((await server.post("/v1/price", integration)).status).toBe(200);
    await vi.waitFor(() => expect(server.lines.join()).toContain('"status":499'), 5000);
  });

  test("a deadline stops the work", async () => {
    const server = await serve({ WORKERS: "1", DEADLINE_MS: "3000", ...GENEROUS });
    expect((await server.post("/v1/price", endless)).body).toMatchObject({ status: 503, code: "deadline-exceeded" });
    expect((await server.post("/v1/price", integration)).status).toBe(200);
  });

  test("a book on the only worker lets a single trade through", async () => {
    const server = await serve({ WORKERS: "1", ...GENEROUS });
    const trades = Array.from({ length: 10_000 }, (_, id) => ({ id, option: crack.option }));
    const book = server
      .post("/v1/price/batch", { market: crack.market, trades, method: { name: "integration" } })
      .catch(() => undefined);
    await server.holding(1);
    for (let quote = 0; quote < 5; quote++)
      expect(await Promise.race([book, server.post("/v1/price", integration)])).toMatchObject({
        body: price(integration),
      });
  });

  test("a worker that dies fails its own request only, and is replaced", async () => {
    const settings = readSettings({ WORKERS: "1" });
    const pool = new Pool(
      settings.pool,
      settings.limits,
      () => undefined,
      new URL("../support/dying-worker.js", import.meta.url),
    );
    onTestFinished(() => pool.close());
    const run = (text) =>
      pool.submit(
        1,
        () => undefined,
        (job) => job.run("price", { body: { bytes: Buffer.from(text) } }),
      );
    const outcomes = await Promise.allSettled([run(JSON.stringify(crack)), run("die"), run(JSON.stringify(crack))]);
    expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
    expect(JSON.parse(outcomes[2].value.json)).toEqual(price(crack));
  });
});

test("SIGTERM fails /readyz, finishes the request in flight, and exits cleanly", async () => {
  const server = await serve({ SHUTDOWN_DELAY_MS: "500" });
  const slow = server.post("/v1/price", { ...crack, method: { name: "integration", level: 6 } });
  await server.holding(1);
  const exit = server.stop();
  await vi.waitUntil(async () => (await server.send("/readyz")).status === 503, { interval: 10, timeout: 5000 });
  expect((await slow).status).toBe(200);
  expect(await exit).toBe(0);
});
