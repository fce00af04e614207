// The hedge book B1 as deals, beside the last release pricing the options that it comes to.
import { type BatchRequest, type Limits, priceBatch, priceDeals } from "../../dist/index.js";
import { figure, table } from "../output.js";
import { RELEASE, releasedLibrary } from "../released.js";
import { hedgeBook, optionByOption } from "./hedge-book.js";
import { duration, timeTogether } from "./timing.js";
import { W9 } from "./workloads.js";

/** No tuning was done on this book. */
const SEED = 2027;
const LIFTED: Partial<Limits> = {
  maxTrades: 1e6,
  maxScenarioPairs: 1e9,
  maxWorkSeconds: 1e6,
  maxResponseBytes: 2 ** 40,
};
/** The release would take minutes over all the scenarios. Each costs it the same, so it is timed on these few. */
const SAMPLED = 2;
const STRIKES = 200;

function ladder(call: number): BatchRequest {
  const { option, market } = W9.request(call);
  // As parsed from a request, where no two trades share an object.
  const trades = Array.from({ length: STRIKES }, (_, id) => ({
    id,
    option: structuredClone({ ...option, strike: 55 + 0.2 * id }),
  }));
  return { market, trades };
}

/** `ours` is for the manual, and `beside` for the benchmark's own output. */
export async function hedgeBookTimes(rounds = 5): Promise<{ ours: string; beside: string }> {
  const released = await releasedLibrary();
  const book = hedgeBook(SEED);
  const { deals, market, scenarios } = book;
  const trades = optionByOption(book);
  const greeks = ["delta", "vega", "theta"] as const;
  const values = timeTogether(
    { now: () => priceDeals({ deals, market }), before: () => released.priceBatch({ trades, market }, LIFTED) },
    rounds,
  );
  const risk = timeTogether(
    {
      now: () => priceDeals({ deals, market, greeks: [...greeks], hedge: true }),
      before: () => released.priceBatch({ trades, market, greeks: [...greeks, "buckets"] }, LIFTED),
    },
    Math.ceil(rounds / 2),
  );
  const moved = timeTogether(
    {
      now: () => priceDeals(book),
      before: () => released.priceScenarios({ trades, market, scenarios: scenarios.slice(0, SAMPLED) }, LIFTED),
    },
    Math.ceil(rounds / 2),
  );
  moved.before *= (scenarios.length + 1) / (SAMPLED + 1);
  const batch = ladder(0);
  const strikes = timeTogether({ now: () => priceBatch(batch), before: () => released.priceBatch(batch) }, 20 * rounds);

  const rows: [string, typeof values][] = [
    ["B1's values", values],
    ["With delta, vega, theta and the hedge", risk],
    [`Under its ${scenarios.length} scenarios`, moved],
    [
      `${STRIKES} strikes of W9 in one batch, for each price`,
      { now: strikes.now / STRIKES, before: strikes.before / STRIKES },
    ],
  ];
  return {
    ours: table(
      ["On one core", "Time"],
      rows.map(([name, { now }]) => [name, duration(now)]),
    ),
    beside: table(
      [`B1 is ${figure(trades.length, 6)} options`, "Now", `Release ${RELEASE}`, "Speed-up"],
      rows.map(([name, { now, before }]) => [name, duration(now), duration(before), `${figure(before / now, 3)}×`]),
    ),
  };
}
