// Loads that would hold gigabytes, at the settings and under the limit of deploy/kubernetes.yaml.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { request } from "undici";
import { expect, test, vi } from "vitest";
import { priceBatch } from "../../src/index.js";
import { european, example } from "../support/requests.js";
import { head, openSocket, peakMb, ROOT, serve, wordyBook } from "../support/server.js";

const [, cpus, gibibytes] = /limits: { cpu: "(\d+)", memory: (\d+)Gi }/.exec(
  readFileSync(`${ROOT}deploy/kubernetes.yaml`, "utf8"),
);
/** The deadline is long so that a slow machine answers what it admits. */
const MANIFEST = { WORKERS: cpus, DEADLINE_MS: "200000" };

async function expectBounded(server, annotate) {
  const { memoryBoundMb } = JSON.parse(server.lines[0]);
  await annotate(`Peak memory: ${peakMb(server)} MB, of a bound of ${memoryBoundMb}`);
  expect(peakMb(server)).toBeLessThan(memoryBoundMb);
  expect(memoryBoundMb).toBeLessThanOrEqual(1024 * gibibytes);
  await vi.waitFor(async () => expect(await server.metric("pricer_held_bytes")).toBe(0), 20_000);
}

const vanilla = european([[1, 100, 0.3]], 100);

function largeBook() {
  const dates = Array.from({ length: 75 }, (_, k) => 1 - k / 365);
  const legs = [{ asset: "A", weight: 1, averaging: { dates } }];
  const trade = (id) => ({ id, option: { ...vanilla.option, strike: 90 + id / 500, legs } });
  return { market: vanilla.market, trades: Array.from({ length: 10_000 }, (_, id) => trade(id)) };
}

test.for([
  ["as they are", (bytes) => bytes, {}],
  ["as gzip", gzipSync, { "content-encoding": "gzip" }],
])(
  "128 books of 15 MB at once, %s, are each answered rightly or refused",
  async ([, encode, headers], { annotate }) => {
    const book = largeBook();
    const wanted = JSON.stringify(priceBatch(book));
    const plain = Buffer.from(JSON.stringify(book));
    expect(plain.length).toBeGreaterThan(15e6);
    const body = encode(plain);
    const server = await serve(MANIFEST);
    const send = async () => {
      const answer = await server.post("/v1/price/batch", body, { headers });
      return answer.text === wanted ? "right" : answer.body.code;
    };
    const books = Promise.all(Array.from({ length: 128 }, send));
    await vi.waitUntil(async () => (await server.metric("pricer_held_bytes")) > 150e6, 60_000);
    expect((await server.post("/v1/price", example("asian"))).status).toBe(200);
    expect((await server.post("/v1/price/batch", example("twelve-month-strip"))).status).toBe(200);
    expect(new Set(await books)).toEqual(new Set(["right", "overloaded"]));
    await expectBounded(server, annotate);
  },
);

test("22 callers that stop reading a 68 MB answer are refused, or cut off in time", async ({ annotate }) => {
  const book = wordyBook(68);
  const wanted = JSON.stringify(priceBatch(book));
  expect(wanted.length).toBeGreaterThan(68e6);
  const body = JSON.stringify(book);
  const server = await serve({ ...MANIFEST, SEND_TIMEOUT_MS: "8000" });
  const statuses = [];
  for (let caller = 0; caller < 22; caller++)
    statuses.push(await (await openSocket(server)).stallOn(head("/v1/price/batch", body.length) + body));
  expect(new Set(statuses)).toEqual(new Set([200, 503]));
  await vi.waitFor(() => {
    const cutOff = server.lines.filter((line) => line.includes('"code":"request-timeout"'));
    expect(cutOff.length).toBe(statuses.filter((status) => status === 200).length);
  }, 60_000);
  expect((await server.post("/v1/price/batch", body)).text === wanted).toBe(true);
  await expectBounded(server, annotate);
});

test("the typed arrays of the widest trade are within the bound, on every thread at once", async ({ annotate }) => {
  // At the least heap, the bound has little else to hide them in.
  const server = await serve({
    WORKERS: "2",
    WORKER_HEAP_MB: "84",
    MAX_QUEUE_BYTES: "1",
    MAX_RESPONSE_BYTES: "1000000",
  });
  const names = Array.from({ length: 200 }, (_, k) => `S${k}`);
  const averaging = { dates: { from: 0.01, to: 1, count: 100 } };
  const request = {
    option: {
      type: "call",
      strike: 100,
      expiry: 1,
      averaging,
      legs: names.map((asset) => ({ asset, weight: 1 / 200 })),
    },
    market: {
      rate: 0,
      assets: Object.fromEntries(names.map((name) => [name, { spot: 100, volatility: 0.2 }])),
      correlation: 0.5,
    },
    method: { name: "integration" },
    greeks: ["delta", "vega"],
  };
  const signal = AbortSignal.timeout(12_000);
  await Promise.allSettled([1, 2, 3].map(() => server.post("/v1/price", request, { signal })));
  expect(await server.metric("process_cpu_seconds_total")).toBeGreaterThan(2);
  await expectBounded(server, annotate);
});

test("three books of deals at once, each with the most periods allowed, are answered", async ({ annotate }) => {
  const server = await serve(MANIFEST);
  const market = { valuationDate: "2026-12-21", rate: 0, assets: { A: { forward: 70 } } };
  const swap = {
    asset: "A",
    from: "2027-01",
    to: "2031-02",
    quantity: 1,
    payoffs: [{ side: "buy", type: "swap", strike: 1 / 3 }],
  };
  const request = { market, deals: Array.from({ length: 10_000 }, (_, id) => ({ ...swap, id })), periods: true };
  const answers = await Promise.all([1, 2, 3].map(() => server.post("/v1/deals", request)));
  const periods = answers.map(({ body }) => body.code ?? body.results.flatMap(({ periods }) => periods).length);
  expect(periods.filter((count) => count !== "overloaded").slice(0, 2)).toEqual([500_000, 500_000]);
  await expectBounded(server, annotate);
});

test("an answer that is over the whole budget crowds no quote out", async () => {
  const server = await serve({ MAX_QUEUE_BYTES: String(2 ** 20) });
  const body = JSON.stringify(wordyBook(40));
  expect(await (await openSocket(server)).stallOn(head("/v1/price/batch", body.length) + body)).toBe(200);
  const packed = { headers: { "content-encoding": "gzip" } };
  for (const method of [undefined, { name: "integration" }])
    expect((await server.post("/v1/price", gzipSync(JSON.stringify({ ...vanilla, method })), packed)).status).toBe(200);
  expect((await server.post("/v1/price/batch", body)).body.code).toBe("overloaded");
});

test("a caller that reads far less than the kernel holds, but keeps reading, gets all of its answer", async () => {
  const book = wordyBook(10);
  const server = await serve({ SEND_TIMEOUT_MS: "4000" });
  const headers = { "content-type": "application/json" };
  const { body } = await request(`${server.url}/v1/price/batch`, {
    method: "POST",
    headers,
    body: JSON.stringify(book),
  });
  // For three timeouts it reads 150 kB a second: in each, under half of what would make the kernel ask for more.
  const start = performance.now();
  let length = 0;
  for await (const chunk of body) {
    length += chunk.length;
    if (length < 1.8e6) await sleep(start + length / 150 - performance.now());
  }
  expect(length).toBe(JSON.stringify(priceBatch(book)).length);
});
