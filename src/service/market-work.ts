// What it costs to build a book's markets: the one sent, and each scenario's.
import type { Market } from "../market/market.js";
import type { Scenario } from "../schema/scenario.js";
import { calendarWork, type SharedWork } from "./budget.js";

/** Rough nanoseconds to move or age one pillar of the rate curve. */
const PILLAR_COST = 200;

/** In rough nanoseconds. `shared` is what measuring the book's trades found. */
export function marketWork(market: Market, scenarios: Scenario[], shared: SharedWork): number {
  let [once, each] = [calendarWork(market.quotes), 0];
  for (const [key, work] of shared)
    if (typeof key === "string" && key.startsWith("once:")) once += work;
    else each += work;
  // A later date takes a second market, as the dates passed over fix on the first.
  const dates = scenarios.filter(({ date }) => date !== undefined).length;
  const rates = scenarios.filter(({ rate }) => rate).length;
  return once + each * (1 + scenarios.length + dates) + PILLAR_COST * market.rate.values.length * (rates + dates);
}
