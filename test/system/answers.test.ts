// Answers that are far larger than their requests, and than the estimate that admitted them.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { hedgeBook } from "../../bench/speed/hedge-book.js";
import { WORKBOOK_TYPE } from "../../src/schema/sheet.js";
import { withRoughChains } from "../support/books.js";
import { example } from "../support/requests.js";
import { peakMb, ROOT, serve } from "../support/server.js";

const TOO_LARGE = { status: 413, code: "limit-exceeded", setting: "MAX_RESPONSE_BYTES" };
const emptyScenarios = (length) => Array.from({ length }, (_, id) => ({ id }));

/** Each is refused for ten fields with long names. */
const refused = (length) =>
  Array.from({ length }, (_, id) => ({
    id,
    ...Object.fromEntries(Array.from({ length: 10 }, (_, k) => [String(k).padEnd(200, "\u0001"), 1])),
  }));

function basketFloors(length, to) {
  const deals = Array.from({ length }, (_, id) => ({
    id,
    legs: ["WTI", "BRENT"].map((asset) => ({ asset, weight: 0.5 })),
    from: "2027-01",
    to,
    quantity: 1000,
    payoffs: [{ side: "buy", type: "put", strike: 60 + (id % 40) / 4 }],
  }));
  return { market: withRoughChains(hedgeBook(1, 0, 0).market), deals };
}

test.each([
  ["/v1/deals", "deals"],
  ["/v1/scenarios", "trades"],
])("%s: five refusals under 28,000 scenarios do not fill the memory", async (path, list) => {
  const server = await serve({ DEADLINE_MS: "200000" });
  const request = { market: example("asian").market, [list]: refused(5), scenarios: emptyScenarios(28_000) };
  const answer = await server.post(path, gzipSync(JSON.stringify(request)), {
    headers: { "content-encoding": "gzip" },
  });
  expect(answer.body).toMatchObject(TOO_LARGE);
  expect(peakMb(server)).toBeLessThan(1024);
  expect(await server.metric("pricer_held_bytes")).toBe(0);
});

test("results that outgrow the heap are refused, though the limit on an answer would take them", async () => {
  const server = await serve({ WORKER_HEAP_MB: "84", MAX_RESPONSE_BYTES: String(2 ** 30), DEADLINE_MS: "200000" });
  const { market, deals } = hedgeBook(1, 5, 0);
  // Each scenario has its own refusal of every deal.
  const scenarios = emptyScenarios(10_000).map(({ id }) => ({ id, correlation: 2 }));
  const cracks = deals.map(({ payoffs }, k) => ({
    id: String(k).padEnd(200, "é€"),
    legs: ["WTI", "BRENT"].map((asset) => ({ asset, weight: 0.5 })),
    from: "2027-01",
    to: "2027-01",
    quantity: 1,
    payoffs,
  }));
  const { body } = await server.post("/v1/deals", { market, deals: cracks, scenarios });
  expect(body).toMatchObject({ status: 413, setting: "WORKER_HEAP_MB" });
  const still = await server.post("/v1/deals", { market, deals: cracks, scenarios: emptyScenarios(10_000) });
  expect(still.status).toBe(200);
});

test("so are warnings that take little room until they are put into words", async () => {
  const server = await serve({
    WORKER_HEAP_MB: "124",
    MAX_RESPONSE_BYTES: String(2 ** 30),
    MAX_WORK_SECONDS: "1e5",
    DEADLINE_MS: "200000",
  });
  const request = { ...basketFloors(1, "2027-03"), scenarios: emptyScenarios(50_000) };
  expect((await server.post("/v1/deals", request)).body).toMatchObject({ status: 413, setting: "WORKER_HEAP_MB" });
});

const book = { ...hedgeBook(1, 3, 2), greeks: true };
book.deals.push(...refused(5));
const grid = example("spot-by-volatility-grid");

test.each([
  ["a quote", "/v1/price", { ...example("asian"), explain: true }],
  ["an implied volatility", "/v1/implied", example("implied-volatility")],
  ["a batch", "/v1/price/batch", { market: grid.market, trades: refused(5) }],
  ["scenarios", "/v1/scenarios", { ...grid, trades: refused(5) }],
  ["a table", "/v1/sheets", readFileSync(`${ROOT}examples/book.csv`), { "content-type": "text/csv" }],
  ["deals", "/v1/deals", book],
  ["deals as CSV", "/v1/deals", book, { accept: "text/csv" }],
  ["the table of warnings", "/v1/deals?table=warnings", book],
  ["a workbook", "/v1/deals/export", book, { accept: WORKBOOK_TYPE }],
])("%s is refused when its answer is one byte over the limit", async (_, path, request, headers = {}) => {
  const send = async (settings) => (await serve({ WORKERS: "1", ...settings })).post(path, request, { headers });
  const whole = await send({});
  expect(whole.status).toBe(200);
  const { body } = await send({ MAX_RESPONSE_BYTES: String(whole.bytes.length - 1) });
  expect(body).toMatchObject({ status: 413, code: "limit-exceeded" });
});

test("10,000 basket floors on rough chains are answered at the default limits, as JSON and as CSV", async () => {
  const request = basketFloors(10_000, "2028-12");
  const server = await serve({ DEADLINE_MS: "200000" });
  const json = await server.post("/v1/deals", request);
  expect(json.body.priced ?? json.body).toBe(10_000);
  // Each deal keeps a few of its chains' warnings, and the answer has all of them once.
  expect(json.body.results.at(-1).warnings).not.toEqual([]);
  expect(json.body.warnings.length).toBeGreaterThan(json.body.results.at(-1).warnings.length);
  const csv = await server.post("/v1/deals", request, { headers: { accept: "text/csv" } });
  expect([csv.status, csv.text.trim().split("\n").length]).toEqual([200, 10_001]);
  expect(Math.max(json.bytes.length, csv.bytes.length)).toBeLessThan(10_000 * 4000);
});
