// One deal's result, from its value.

import type { Averages } from "../book/averages.js";
import { type Close, valuePaid } from "../book/close.js";
import { deltaRows } from "../book/hedge.js";
import { meanOf } from "../book/priced-average.js";
import type { ItemValue, Runner } from "../book/runner.js";
import { valuePeriods } from "../book/values.js";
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
  const { market, payoff } = average;
  let [first, last] = [Infinity, -Infinity];
  for (const { schedule } of payoff.legs)
    for (const time of schedule.times) [first, last] = [Math.min(first, time), Math.max(last, time)];
  const from = market.clock.date(first);
  const month = settlement.month ?? (typeof from === "string" ? from.slice(0, -3) : undefined);
  return {
    ...(month && { month }),
    from,
    to: market.clock.date(last),
    payment: settlement.paidOn ?? market.clock.date(payoff.payment),
    quantity: finite(quantity, "A quantity"),
    average: finite(meanOf(average), "An average"),
    fixed: payoff.exposures.length === 0,
    cashFlow: finite(cashFlow, "A cash flow"),
  };
}

/** A swaption shows its swap's periods, which have no value of their own. */
function describePeriods(
  { item: { periods, underlying }, sum: { cashFlows } }: ItemValue,
  averages: Averages,
): DealPeriod[] {
  if (underlying) {
    const swap = valuePeriods(underlying, [], averages);
    return underlying.map((period, k) => describePeriod(period, swap.cashFlows[k], averages));
  }
  return periods.map((period, k) => ({
    ...describePeriod(period, cashFlows[k], averages),
    value: finite(averages.of(period.settlement).forCash.discount * cashFlows[k], "A value"),
  }));
}

export function valuedDeal(deal: Deal, place: number, runner: Runner, request: OpenDeals, close?: Close): ValuedDeal {
  const { id, book, counterparty } = deal;
  const { averages } = runner;
  const valued = runner.value(place);
  const { item, strike, sum } = valued;
  const { value, error, smileError, risk } = sum;
  const paid = request.paidSince || close ? valuePaid(item.paid, averages) : undefined;
  if (paid) sum.notices.add(paid.notices.all);
  const notices = sum.notices.folded();
  const result: PricedDeal = {
    id,
    ...(book !== undefined && { book }),
    ...(counterparty !== undefined && { counterparty }),
    value: finite(value, "The value"),
    errorEstimate: finite(error, "The error estimate"),
    ...(smileError !== undefined && { smileError: finite(smileError, "The smile's error") }),
    ...(paid && { settled: finite(paid.value, "The cash settled") }),
    ...(paid && close && { pnl: close.profitOf(deal, place, item, value + paid.value, notices) }),
    ...(strike !== undefined && { strike }),
    warnings: [],
  };
  const named = greeksNamed(request);
  if (named.length > 0) result.greeks = namedGreeks(risk, named, 1);
  if (request.periods) result.periods = describePeriods(valued, averages);
  if (request.periods && paid)
    result.paid = item.paid.map((one, k) => describePeriod(one, paid.cashFlows[k], averages));
  return { result, notices, deltas: request.hedge ? deltaRows(risk) : [] };
}
