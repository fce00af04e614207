import { expect, onTestFinished, test, vi } from "vitest";
import { commandBounds, valueBook } from "../../src/cli/run.js";
import { priceDeals } from "../../src/index.js";
import { DealsJob } from "../../src/service/deals.js";
import { mixedBook } from "../support/books.js";

const valued = (request, env) => valueBook(request, { env, screen: { write: () => undefined } });

test("other threads take parts of a book, and the answer is the library's, byte for byte", async () => {
  const request = mixedBook(50, 40);
  const wanted = JSON.stringify(priceDeals(request));
  const { run } = DealsJob.prototype;
  // The command's own thread is slowed, so that the others have time to start on any machine.
  const here = vi.spyOn(DealsJob.prototype, "run").mockImplementation(function (...given) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    return run.apply(this, given);
  });
  onTestFinished(() => here.mockRestore());
  expect(JSON.stringify(await valued(request, { WORKERS: "3" })) === wanted).toBe(true);
  expect(here.mock.calls.length).toBeLessThan(here.mock.contexts[0].parts);
});

test("a refusal of the whole is thrown, though other threads have started", async () => {
  const request = { ...mixedBook(200, 12), market: { rate: "high", assets: {} } };
  await expect(valued(request, { WORKERS: "2" })).rejects.toMatchObject({ code: "invalid-request" });
});

test("a book's size has no limit unless one is set", async () => {
  const { market, deals } = mixedBook(1, 0);
  const swap = { ...deals[0], to: deals[0].from, payoffs: [{ side: "buy", type: "swap", strike: 70 }] };
  const request = { market, deals: Array.from({ length: 10_001 }, (_, id) => ({ ...swap, id })) };
  expect((await valued(request, { WORKERS: "1" })).priced).toBe(10_001);
  expect(commandBounds({}).limits.maxWorkSeconds).toBeGreaterThan(1e9);
  for (const [setting, value] of Object.entries({
    MAX_TRADES: "1",
    MAX_WORK_SECONDS: "0.002",
    MAX_RESPONSE_BYTES: "9999",
  }))
    await expect(valued(request, { WORKERS: "1", [setting]: value })).rejects.toMatchObject({ setting });
});
