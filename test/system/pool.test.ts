// Hard trades here are hard by a forced level, and most tests assert order of completion, so neither depends on speed.
import { setMaxListeners } from "node:events";
import { readdirSync } from "node:fs";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hedgeBook } from "../../bench/speed/hedge-book.js";
import { readSettings } from "../../src/http/settings.js";
import { implied, price, priceBatch, priceDeals } from "../../src/index.js";
import { Claim, MemoryBudget } from "../../src/workers/memory.js";
import { Pool } from "../../src/workers/pool.js";
import { european, example } from "../support/requests.js";
import { serve } from "../support/server.js";

const crack = example("crack-spread-average");
const integration = { ...european([[1, 100, 0.3]], 100), method: { name: "integration" } };
/** Runs for minutes, unless it is stopped. */
const endless = { ...crack, method: { name: "integration", level: 18 } };
const GENEROUS = { MAX_WORK_SECONDS: "1e6", DEADLINE_MS: "120000" };

function bookOf({ option, ...terms }, length) {
  const trade = (id) => ({ id, option: { ...option, strike: option.strike + id / length } });
  return { ...terms, trades: Array.from({ length }, (_, id) => trade(id)) };
}

const small = bookOf(crack, 100);

/** Sends requests, and counts those that have been answered. They are abandoned when the test ends. */
async function inBackground(server, path, requests) {
  const caller = new AbortController();
  setMaxListeners(0, caller.signal);
  const before = await server.metric("pricer_pool_requests");
  const load = { answered: 0, abandon: () => caller.abort() };
  onTestFinished(load.abandon);
  const send = (request) =>
    server.post(path, request, { signal: caller.signal }).then(
      (answer) => ++load.answered && answer,
      () => undefined,
    );
  const answers = Promise.all(requests.map(send));
  await server.holding(before + requests.length);
  return Object.assign(load, { answers });
}

/** Waits for a second in which the service does next to no work. */
async function fallsIdle(server) {
  const cpuSeconds = () => server.metric("process_cpu_seconds_total");
  await vi.waitUntil(async () => {
    const before = await cpuSeconds();
    await sleep(1000);
    return (await cpuSeconds()) - before < 0.1;
  }, 30_000);
}

test("a full queue refuses, cheap trades still price, and a hang-up frees the worker", async () => {
  const server = await serve({ WORKERS: "1", MAX_QUEUE: "0", ...GENEROUS });
  const load = await inBackground(server, "/v1/price", [endless]);
  const refused = await server.post("/v1/price", integration);
  expect([refused.status, refused.body.code, refused.headers["retry-after"]]).toEqual([503, "overloaded", "1"]);
  expect((await server.post("/v1/price", crack)).status).toBe(200);
  load.abandon();
  await fallsIdle(server);
  expect((await server.post("/v1/price", integration)).status).toBe(200);
  await server.logged('"status":499');
});

test("a deadline stops the work", async () => {
  const server = await serve({ ...GENEROUS, WORKERS: "1", DEADLINE_MS: "3000" });
  for (const { body } of await Promise.all([1, 2, 3].map(() => server.post("/v1/price", endless))))
    expect(body).toMatchObject({ status: 503, code: "deadline-exceeded" });
  await fallsIdle(server);
  expect((await server.post("/v1/price", integration)).status).toBe(200);
  expect(await server.metric("pricer_queue_depth")).toBe(0);
});

test("a worker that dies or hangs fails its own request only, and is replaced", async () => {
  const settings = readSettings({ WORKERS: "1" });
  const entry = new URL("../support/dying-worker.js", import.meta.url);
  const pool = new Pool(settings, () => undefined, entry);
  onTestFinished(() => pool.close());
  const run = (text, caller = new PassThrough()) =>
    pool.submit({ kind: "price", body: { bytes: Buffer.from(text) }, claim: new Claim(new MemoryBudget(1)) }, caller);
  const good = JSON.stringify(crack);
  const callers = [new PassThrough(), new PassThrough()];
  const hung = callers.map((caller) => run("hang", caller));
  for (const caller of callers) caller.destroy();
  const outcomes = await Promise.allSettled([...hung, ...[good, "die", "die", good].map((text) => run(text))]);
  expect(outcomes.map(({ status }) => status === "fulfilled")).toEqual([false, false, true, false, false, true]);
  expect(JSON.parse(Buffer.concat(outcomes[5].value.content))).toEqual(price(crack));
});

test("callers that time out start no new threads", async () => {
  const server = await serve(GENEROUS);
  const threads = () => readdirSync(`/proc/${server.pid}/task`);
  await Promise.all([1, 2, 3].map(() => server.post("/v1/price", integration)));
  const before = threads();
  for (let round = 0; round < 5; round++) {
    const load = await inBackground(server, "/v1/price", [endless, endless]);
    load.abandon();
    await server.holding(0);
  }
  await fallsIdle(server);
  expect(threads()).toEqual(before);
});

describe("a book of 100 trades is answered before any of", () => {
  const legs = Array.from({ length: 120 }, (_, k) => ({
    asset: `S${k}`,
    weight: 1 / 120,
    averaging: { dates: { from: 0.01, to: 1, count: 100 } },
  }));
  const assets = Object.fromEntries(legs.map(({ asset }) => [asset, { spot: 100, volatility: 0.2 }]));
  const longExpansion = {
    option: { type: "call", strike: 100, expiry: 1, legs },
    market: { rate: 0, assets, correlation: 0.5 },
    method: { name: "expansion" },
    greeks: true,
  };
  const endlessSolve = { ...endless, price: 5, solveFor: { volatility: "WTI" } };

  test.each([
    ["two hard trades", "/v1/price", 2, endless],
    ["40 hard trades", "/v1/price", 40, endless],
    ["40 books of hard trades", "/v1/price/batch", 40, bookOf(endless, 4)],
    ["three hard solves", "/v1/implied", 3, endlessSolve],
    ["three long expansions", "/v1/price", 3, longExpansion],
    ["three books of 10,000 trades", "/v1/price/batch", 3, bookOf({ ...crack, greeks: true }, 10_000)],
  ])("%s", async (_, path, count, request) => {
    const server = await serve(GENEROUS);
    const load = await inBackground(server, path, Array(count).fill(request));
    for (let round = 0; round < 3; round++)
      expect((await server.post("/v1/price/batch", small)).body).toEqual(priceBatch(small));
    expect(load.answered).toBe(0);
  });
});

test("nor does it wait for a large book that takes seconds to respell", async () => {
  const server = await serve(GENEROUS);
  const quoted = (id) => Array.from({ length: 19_000 }, (_, k) => String(0.1 + (100 * k + id) / 1e7).slice(0, 9));
  const legs = (id) => [{ ...integration.option.legs[0], averaging: { dates: quoted(id) } }];
  const trades = Array.from({ length: 40 }, (_, id) => ({ id, option: { ...integration.option, legs: legs(id) } }));
  await inBackground(server, "/v1/price", [endless, endless]);
  const load = await inBackground(server, "/v1/price/batch", [{ market: integration.market, trades }]);
  expect([(await server.post("/v1/price/batch", small)).status, load.answered]).toEqual([200, 0]);
});

describe("a book is answered before any of", () => {
  const heavy = { ...hedgeBook(2, 3000, 2000), method: { name: "expansion" } };
  const stuck = bookOf(crack, 2);
  stuck.trades[1].method = endless.method;
  const spreads = bookOf({ ...crack, method: { name: "integration", level: 0 } }, 12);
  const options = spreads.trades.map(({ id, option }) => ({ id, option }));

  test.each([
    ["20 hard trades: 60 deals under 5 scenarios", "/v1/price", 20, endless, hedgeBook(1, 60, 5)],
    [
      "20 hard trades: deals whose every price and part is long",
      "/v1/price",
      20,
      endless,
      { market: crack.market, method: spreads.method, deals: options, scenarios: [{ id: 1, rate: 0.01 }] },
    ],
    ["20 books that are hard only after their first trade", "/v1/price/batch", 20, stuck, hedgeBook(1, 60, 5)],
    ["three large books: one of 600 kB", "/v1/deals", 3, heavy, hedgeBook(1, 2500, 0)],
  ])("%s", async (_, path, count, request, book) => {
    const server = await serve(GENEROUS);
    const load = await inBackground(server, path, Array(count).fill(request));
    const { text } = await server.post("/v1/deals", book);
    expect(load.answered).toBe(0);
    expect(text === JSON.stringify(priceDeals(book))).toBe(true);
  });
});

test("a night's risk goes through at the default limits, with one answer for any number of workers", async () => {
  const book = { ...hedgeBook(1), byDeal: true };
  // Its time is the benchmark's to show.
  const send = async (WORKERS, request) =>
    (await (await serve({ WORKERS, DEADLINE_MS: "200000" })).post("/v1/deals", request)).body;
  const whole = await send("3", book);
  expect([whole.priced, whole.scenarios.length]).toEqual([2000, 250]);
  const few = { ...book, scenarios: book.scenarios.slice(0, 20) };
  const [one, two] = [await send("1", few), await send("2", few)];
  expect(JSON.stringify(one) === JSON.stringify(two)).toBe(true);
});

test("more books than a thread keeps open are each answered rightly", async () => {
  const server = await serve({ WORKERS: "1", ...GENEROUS });
  const books = Array.from({ length: 24 }, (_, k) => bookOf(crack, 200 + k));
  const answers = await Promise.all(books.map((book) => server.post("/v1/price/batch", book)));
  expect(answers.map(({ text }) => text)).toEqual(books.map((book) => JSON.stringify(priceBatch(book))));
});

test("a large book does not wait for hard trades either", async () => {
  const server = await serve(GENEROUS);
  const load = await inBackground(server, "/v1/price", [endless, endless]);
  const { body } = await server.post("/v1/price/batch", bookOf(crack, 3000));
  expect([body.total.priced, load.answered]).toEqual([3000, 0]);
});

test("a large request gets its turn, though every thread holds one", async () => {
  const server = await serve({ WORKERS: "1", ...GENEROUS });
  const large = (request) => JSON.stringify(request).padEnd(2 ** 20);
  // Its slices are brief, so that only its place keeps another request waiting.
  const scenarios = Array.from({ length: 200 }, (_, id) => ({ id }));
  const lengthy = large({ ...bookOf({ ...crack, method: { name: "integration" } }, 1000), scenarios });
  const load = await inBackground(server, "/v1/scenarios", [lengthy, lengthy]);
  for (let round = 0; round < 3; round++)
    expect((await server.post("/v1/price", large(crack))).body).toEqual(price(crack));
  expect(load.answered).toBe(0);
});

describe("work that gives way is taken up again, and gets the same answer", () => {
  const limits = { maxWorkSeconds: 1e6 };
  /** The crack spread at the first level that takes over a second here. */
  function slowTrade() {
    for (let level = 0; ; level++) {
      const request = { ...crack, method: { name: "integration", level } };
      const start = process.cpuUsage();
      price(request, limits);
      if (process.cpuUsage(start).user > 1e6) return request;
    }
  }
  function mixedBook({ method }) {
    const book = bookOf(crack, 5);
    book.trades[2].method = method;
    return book;
  }

  test("a solve", async () => {
    const request = { ...crack, method: { name: "integration", level: 0 }, solveFor: { volatility: "WTI" } };
    request.price = price({ ...crack, method: request.method }).price;
    const server = await serve({ WORKERS: "1", ...GENEROUS });
    const first = await inBackground(server, "/v1/price", [endless]);
    const second = await inBackground(server, "/v1/implied", [request]);
    await sleep(500);
    first.abandon();
    expect((await second.answers)[0].body).toEqual(implied(request, limits));
  });

  test.each([
    ["a price", "/v1/price", (request) => request, price],
    ["a book", "/v1/price/batch", mixedBook, priceBatch],
  ])("%s", async (_, path, shape, library) => {
    const request = shape(slowTrade());
    const server = await serve({ WORKERS: "1", ...GENEROUS });
    const first = await inBackground(server, "/v1/price", [endless]);
    const second = await inBackground(server, path, [request]);
    // Quotes keep coming until it has left the spare thread, and waits for the worker.
    await vi.waitUntil(async () => {
      expect([(await server.post("/v1/price", integration)).status, second.answered]).toEqual([200, 0]);
      return (await server.metric("pricer_queue_depth")) === 1;
    }, 60_000);
    first.abandon();
    expect((await second.answers)[0].body).toEqual(library(request, limits));
  });
});
