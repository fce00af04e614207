// Validates a request for deals, and holds it to the limits: by counting first, and then by the work that it comes to.

import { heartbeat } from "../../engines/heartbeat.js";
import { Market } from "../../market/market.js";
import { checkScenarios } from "../../market/scenarios.js";
import type { Limits } from "../../pricer/cost.js";
import { type ExpandedDeal, expandDeal } from "../../products/expand.js";
import { legsOf, type Settlement, Settlements } from "../../products/settlement.js";
import { tenorOf } from "../../products/tenor.js";
import { type Deal, dealSchema } from "../../schema/deal.js";
import { orRefusal, overLimit, PricingError } from "../../schema/problem.js";
import { reader } from "../../schema/reader.js";
import { type OpenDeals, openDealsSchema } from "../../schema/requests.js";
import { Workload } from "./workload.js";

const readRequest = reader(openDealsSchema);
const readDeal = reader(dealSchema);

/** For each of `maxTrades`: how many payoffs a request may have over all its periods, and how many different averages. */
const PAYOFFS_A_DEAL = 50;
const AVERAGES_A_DEAL = 5;

export interface AdmittedDeal {
  id: Deal["id"];
  book: string | undefined;
  expanded: ExpandedDeal;
  /** Rough nanoseconds, on the market as sent. */
  work: number;
}

export interface AdmittedDeals {
  request: OpenDeals;
  market: Market;
  deals: (AdmittedDeal | PricingError)[];
  responseBytes: number;
  heldBytes: number;
  /** The size of an average's tables. */
  entries(settlement: Settlement): number;
}

/** A deal in its clean form, with the larger of its periods × payoffs and its months × legs. */
function countDeal(sent: unknown, position: number, market: Market, most: number): { deal: Deal; count: number } {
  const hold = (field: string, count: number, over: string): number => {
    if (count > most) throw overLimit(`/${field}`, `The deal has ${count} ${field}${over}`, most, "split it");
    return count;
  };
  for (const field of ["payoffs", "legs"]) {
    const list = (sent as Record<string, unknown> | null)?.[field];
    if (Array.isArray(list)) hold(field, list.length, "");
  }
  const deal = readDeal(sent, () => `/deals/${position}`);
  if ("option" in deal) return { deal, count: 1 };
  const periods = tenorOf(deal, market.clock).count;
  const months = tenorOf({ ...deal, period: "month" }, market.clock).count;
  const payoffs = hold("payoffs", periods * deal.payoffs.length, " over all its periods");
  return { deal, count: Math.max(payoffs, hold("legs", months * legsOf(deal).length, " over all its months")) };
}

export function admitDeals(input: unknown, limits: Limits): AdmittedDeals {
  const request = readRequest(input);
  const { maxTrades, maxObservations } = limits;
  if (request.deals.length > maxTrades)
    throw overLimit("/deals", `The book has ${request.deals.length} deals`, maxTrades, "split it");
  // A fault in the rate curve is every deal's, so it refuses the book.
  const market = new Market(request.market);
  checkScenarios(request.scenarios ?? [], market);

  const counted = Array.from(request.deals, (sent, position) =>
    orRefusal(() => countDeal(sent, position, market, maxObservations)),
  );
  const payoffs = counted.reduce((total, one) => total + (one instanceof PricingError ? 0 : one.count), 0);
  if (payoffs > PAYOFFS_A_DEAL * maxTrades)
    throw overLimit(
      "/deals",
      `The book has ${payoffs} payoffs over all its periods`,
      PAYOFFS_A_DEAL * maxTrades,
      "split it",
    );

  const settlements = new Settlements(market);
  const workload = new Workload(request, market, limits);
  const deals = counted.map((one) => {
    heartbeat();
    const admitted =
      one instanceof PricingError
        ? one
        : orRefusal((): AdmittedDeal => {
            const expanded = expandDeal(one.deal, settlements);
            return { id: one.deal.id, book: one.deal.book, expanded, work: workload.add(expanded) };
          });
    if (settlements.count > AVERAGES_A_DEAL * maxTrades)
      throw overLimit(
        "/deals",
        `The book has at least ${settlements.count} different averages`,
        AVERAGES_A_DEAL * maxTrades,
        "split it",
      );
    return admitted;
  });
  const responseBytes = workload.close();
  return {
    request,
    market,
    deals,
    responseBytes,
    heldBytes: workload.heldBytes(),
    entries: (settlement) => workload.entries(settlement),
  };
}
