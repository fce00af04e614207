// One deal's result, from its value.

import type { Averages } from "../book/averages.js";
import { deltaRows } from "../book/hedge.js";
import { meanOf } from "../book/priced-average.js";
import type { ItemValue } from "../book/runner.js";
import { namedGreeks } from "../pricer/greeks.js";
import type { Period } from "../products/positions.js";
import type { Deal } from "../schema/deal.js";
import type { DealPeriod, HedgeRow, PricedDeal } from "../schema/deal-responses.js";
import type { Notice } from "../schema/notice.js";
import { finite } from "../schema/problem.js";
import type { OpenDeals } from "../schema/requests.js";
import { type GreekName, greeksSchema } from "../schema/responses.js";

/** Plain data, so that it can pass between threads. */
export interface ValuedDeal {
  /** Its `warnings` are yet to be written from `notices`. */
  result: PricedDeal;
  notices: Notice[];
  /** If the hedge was asked for. */
  deltas: HedgeRow[];
}

const ALL_GREEKS = greeksSchema.keyof().options.filter((name) => name !== "strike");

/** The Greeks to give for each deal. */
export function greeksNamed({ greeks }: OpenDeals): GreekName[] {
  return greeks === true ? ALL_GREEKS : greeks || [];
}

function describePeriod({ settlement, quantity }: Period, cashFlow: number, averages: Averages): DealPeriod {
  const average = averages.of(settlement).forCash;
  const { market, payoff, discount } = average;
  let [from, to] = [Infinity, -Infinity];
  for (const { schedule } of payoff.legs)
    for (const time of schedule.times) [from, to] = [Math.min(from, time), Math.max(to, time)];
  return {
    from: market.clock.date(from),
    to: market.clock.date(to),
    payment: market.clock.date(payoff.payment),
    quantity: finite(quantity, "A quantity"),
    average: finite(meanOf(average), "An average"),
    cashFlow: finite(cashFlow, "A cash flow"),
    value: finite(discount * cashFlow, "A value"),
  };
}

export function valuedDeal({ id, book }: Deal, valued: ItemValue, averages: Averages, request: OpenDeals): ValuedDeal {
  const { item, strike, value, error, smileError, notices, risk, cashFlows } = valued;
  const result: PricedDeal = {
    id,
    ...(book !== undefined && { book }),
    value: finite(value, "The value"),
    errorEstimate: finite(error, "The error estimate"),
    ...(smileError !== undefined && { smileError: finite(smileError, "The smile's error") }),
    ...(strike !== undefined && { strike }),
    warnings: [],
  };
  const named = greeksNamed(request);
  if (named.length > 0) result.greeks = namedGreeks(risk, named, 1);
  if (request.periods) result.periods = item.periods.map((one, k) => describePeriod(one, cashFlows[k], averages));
  return { result, notices: notices.folded(), deltas: request.hedge ? deltaRows(risk) : [] };
}
