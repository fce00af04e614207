// The parts of a request for deals, joined into its answer.

import { noProfit } from "../book/close.js";
import { Hedge } from "../book/hedge.js";
import { addInto, type Group, type Groups } from "../book/totals.js";
import type { Market } from "../market/market.js";
import type { DealsResponse, DealsScenario, DealsTotal, FailedDeal } from "../schema/deal-responses.js";
import { type Notice, Notices, warningOf } from "../schema/notice.js";
import { finite } from "../schema/problem.js";
import type { OpenDeals } from "../schema/requests.js";
import { greeksNamed, type ValuedDeal } from "./deals-result.js";

/** A run of deals on the market as sent. */
export interface ValuesPart {
  results: (ValuedDeal | FailedDeal)[];
  /** All the notices of those that list only a few. */
  inFull: Notice[];
}

/** All deals under one scenario. */
export interface ScenarioPart {
  /** Not finite for a deal that failed. */
  changes: Float64Array;
  /** The first refusals, by the deal's place. */
  errors: Map<number, FailedDeal>;
  notices: Notice[];
}

export type DealsPart = ValuesPart | ScenarioPart;

/** How many refusals a scenario lists. */
export const MOST_ERRORS = 5;

function totalOf(deals: ValuedDeal[], request: OpenDeals, market: Market): DealsTotal {
  const total: DealsTotal = { value: 0, errorEstimate: 0 };
  if (deals.some(({ result }) => result.smileError !== undefined)) total.smileError = 0;
  if (request.paidSince || request.previous) total.settled = 0;
  if (request.previous) total.pnl = noProfit([]);
  if (greeksNamed(request).length > 0) total.greeks = {};
  const hedge = new Hedge();
  for (const { result, deltas } of deals) {
    const { value, errorEstimate, smileError, settled, pnl, greeks } = result;
    addInto(total, { value, errorEstimate, smileError, settled, pnl, greeks });
    hedge.add(deltas);
  }
  if (request.hedge) total.hedge = hedge.rows(market);
  return total;
}

function sumOver(group: Group, changes: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < group.length; k++) sum += changes[group[k]];
  return finite(sum, "A change");
}

/** `failed` has the deals that failed on the market as sent. */
function scenarioOf(
  { changes, errors: refusals, notices }: ScenarioPart,
  failed: Map<number, FailedDeal>,
  groups: Groups,
  byDeal: boolean | undefined,
): Omit<DealsScenario, "id"> {
  const lacking = new Set<number>();
  for (let place = 0; place < changes.length; place++)
    if (!Number.isFinite(changes[place]) || (failed.size > 0 && failed.has(place))) lacking.add(place);
  const { all, ...byLabel } = groups.totals(lacking, (group) => sumOver(group, changes));
  const errors = [...lacking]
    .slice(0, MOST_ERRORS)
    .map((place) => (failed.get(place) ?? refusals.get(place)) as FailedDeal);
  return {
    ...(all !== undefined && { change: all }),
    ...byLabel,
    ...(byDeal && { changes: Array.from(changes, (change, place) => (lacking.has(place) ? null : change + 0)) }),
    failed: lacking.size,
    ...(errors.length > 0 && { errors }),
    warnings: notices.map(warningOf),
  };
}

export function answerOf(request: OpenDeals, market: Market, groups: Groups, parts: DealsPart[]): DealsResponse {
  const { scenarios, byDeal } = request;
  const valued = parts.flatMap((part) => ("results" in part ? part.results : []));
  const failed = new Map<number, FailedDeal>();
  for (const [place, one] of valued.entries()) if ("error" in one) failed.set(place, one);
  const { all, ...byLabel } = groups.totals(new Set(failed.keys()), (group) => {
    const deals = group.map((place) => valued[place] as ValuedDeal);
    return totalOf(deals, request, market);
  });
  const inFull = new Notices();
  for (const part of parts) if ("inFull" in part) inFull.add(part.inFull);
  const warnings = inFull.folded().map(warningOf);
  const moved = parts.filter((part) => "changes" in part);
  return {
    results: valued.map((one) => ("error" in one ? one : { ...one.result, warnings: one.notices.map(warningOf) })),
    priced: valued.length - failed.size,
    failed: failed.size,
    ...(all && { total: all }),
    ...byLabel,
    ...(warnings.length > 0 && { warnings }),
    ...(scenarios && {
      scenarios: scenarios.map(({ id }, k) => ({ id, ...scenarioOf(moved[k], failed, groups, byDeal) })),
    }),
  };
}
