// The hedge book B1 as deals, beside the last release pricing the options that it comes to.
import { type BatchRequest, type Limits, priceBatch, priceDeals } from "../../dist/index.js";
import { releasedLibrary } from "../released.js";
import { hedgeBook, optionByOption } from "./hedge-book.js";
import { bytesFor } from "./memory.js";
import type { Comparison } from "./release.js";
import { timeTogether } from "./timing.js";
import { W9 } from "./workloads.js";

/** No tuning was done on this book. */
const SEED = 2027;
const LIFTED: Partial<Limits> = {
  maxTrades: 1e6,
  maxScenarioPairs: 1e9,
  maxWorkSeconds: 1e6,
  maxResponseBytes: 2 ** 40,
};
/** The release would take minutes over all the scenarios. Each costs it the same, so it is timed on this many, and the market as sent. */
const SAMPLED = 1;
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

export async function hedgeBookTimes(rounds = 4): Promise<Comparison[]> {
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
    rounds - 1,
  );
  const moved = timeTogether(
    {
      now: () => priceDeals(book),
      before: () => released.priceScenarios({ trades, market, scenarios: scenarios.slice(0, SAMPLED) }, LIFTED),
    },
    1,
  );
  moved.before *= (scenarios.length + 1) / (SAMPLED + 1);
  const batch = ladder(0);
  const strikes = timeTogether({ now: () => priceBatch(batch), before: () => released.priceBatch(batch) }, 20 * rounds);

  const tenth = { ...book, deals: deals.slice(0, deals.length / 10), scenarios: scenarios.slice(0, 25) };
  const scaling = timeTogether({ small: () => priceDeals(tenth), large: () => priceDeals({ ...tenth, deals }) }, 2);
  const memory = bytesFor("deals", deals.length) / bytesFor("deals", tenth.deals.length);
  console.log(
    `Ten times the deals, under 25 scenarios: ${(scaling.large / scaling.small).toFixed(1)} times the time, ${memory.toFixed(1)} times the memory.`,
  );
  return [
    { name: "B1's values", ...values },
    { name: "With delta, vega, theta and the hedge", ...risk },
    { name: `Under its ${scenarios.length} scenarios`, ...moved },
    {
      name: `${STRIKES} strikes of W9 in one batch, for each price`,
      now: strikes.now / STRIKES,
      before: strikes.before / STRIKES,
    },
  ];
}
