// The parts of a request for deals, joined into its answer.

import { Hedge } from "../book/hedge.js";
import { addInto, type Group, groupsOf, Totals } from "../book/totals.js";
import type { Market } from "../market/market.js";
import { bookOf } from "../products/refusals.js";
import type { DealResult, DealsResponse, DealsScenario, DealsTotal, FailedDeal } from "../schema/deal-responses.js";
import { type Notice, warningOf } from "../schema/notice.js";
import { finite } from "../schema/problem.js";
import type { OpenDeals } from "../schema/requests.js";
import { greeksNamed, type ValuedDeal } from "./deals-result.js";

/** A run of deals on the market as sent. */
export interface ValuesPart {
  results: (ValuedDeal | FailedDeal)[];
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

interface Groups {
  all: Group;
  books: Map<string, Group>;
}

function totalOf(deals: ValuedDeal[], request: OpenDeals, market: Market): DealsTotal {
  const total: DealsTotal = { value: 0, errorEstimate: 0 };
  if (deals.some(({ result }) => result.smileError !== undefined)) total.smileError = 0;
  if (greeksNamed(request).length > 0) total.greeks = {};
  const hedge = new Hedge();
  for (const { result, deltas } of deals) {
    const { value, errorEstimate, smileError, greeks } = result;
    addInto(total, { value, errorEstimate, smileError, greeks });
    hedge.add(deltas);
  }
  if (request.hedge) total.hedge = hedge.rows(market);
  return total;
}

function scenarioOf(
  { changes, errors: refusals, notices }: ScenarioPart,
  results: DealResult[],
  groups: Groups,
  { partial = false, byDeal }: OpenDeals,
): Omit<DealsScenario, "id"> {
  const has = (place: number): boolean => !("error" in results[place]) && Number.isFinite(changes[place]);
  const totals = new Totals(has, partial, (group) =>
    finite(
      group.reduce((total, place) => total + changes[place], 0),
      "A change",
    ),
  );
  const change = totals.of(groups.all);
  const lacking = groups.all.filter((place) => !has(place));
  const errors = lacking.slice(0, MOST_ERRORS).map((place) => {
    const result = results[place];
    return "error" in result ? result : (refusals.get(place) as FailedDeal);
  });
  return {
    ...(change !== undefined && { change }),
    books: totals.byLabel(groups.books),
    ...(byDeal && { changes: Array.from(changes, (change, place) => (has(place) ? change + 0 : null)) }),
    failed: lacking.length,
    ...(errors.length > 0 && { errors }),
    warnings: notices.map(warningOf),
  };
}

export function answerOf(request: OpenDeals, market: Market, parts: DealsPart[]): DealsResponse {
  const { deals, scenarios, partial = false } = request;
  const valued = parts.flatMap((part) => ("results" in part ? part.results : []));
  const results = valued.map((one) => ("error" in one ? one : { ...one.result, warnings: one.notices.map(warningOf) }));
  const groups = { all: Array.from(deals.keys()), books: groupsOf(Array.from(deals, bookOf)) };
  const totals = new Totals(
    (place) => !("error" in valued[place]),
    partial,
    (group) =>
      totalOf(
        group.map((place) => valued[place] as ValuedDeal),
        request,
        market,
      ),
  );
  const total = totals.of(groups.all);
  const failed = results.filter((result) => "error" in result).length;
  const moved = parts.filter((part) => "changes" in part);
  return {
    results,
    priced: results.length - failed,
    failed,
    ...(total && { total }),
    books: totals.byLabel(groups.books),
    ...(scenarios && {
      scenarios: scenarios.map(({ id }, k) => ({ id, ...scenarioOf(moved[k], results, groups, request) })),
    }),
  };
}
