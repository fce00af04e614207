// One deal's value and risk: sums over its periods and payoffs.

import { cashSensitivities } from "../../model/chain-rule.js";
import type { Average } from "../../model/resolve.js";
import { addRisk, noRisk, type Risk } from "../../pricer/risk.js";
import { type ExpandedDeal, inPeriod, type Period } from "../../products/expand.js";
import type { DealPeriod } from "../../schema/deal-responses.js";
import { Notices } from "../../schema/notice.js";
import { finite } from "../../schema/problem.js";
import { meanOf } from "./average-pricer.js";
import type { Averages } from "./averages.js";

export interface DealValue {
  value: number;
  error: number;
  smileError: number | undefined;
  notices: Notices;
  risk: Risk;
  /** By period: the expected payment. */
  cashFlows: number[];
}

export function valueDeal(
  { periods, positions, warnings }: ExpandedDeal<number | number[]>,
  averages: Averages,
): DealValue {
  const total: DealValue = {
    value: 0,
    error: 0,
    smileError: undefined,
    notices: new Notices(),
    risk: noRisk(),
    cashFlows: [],
  };
  total.notices.add(warnings);
  for (const { index, settlement, quantity, premium } of periods) {
    let floating = 0;
    let fixed = -premium;
    for (const { type, size, strike: strikes } of positions) {
      const strike = inPeriod(strikes, index);
      const { value, error, smileError, warnings, risk } = averages.worthOf(settlement, type, strike);
      const scale = quantity * size * averages.pricerOf(settlement).forCash.discount;
      floating += size * value;
      if (type === "swap") fixed -= size * strike;
      total.error += Math.abs(scale) * error;
      if (smileError !== undefined) total.smileError = (total.smileError ?? 0) + Math.abs(scale) * smileError;
      total.notices.add(warnings);
      if (risk) addRisk(total.risk, risk, scale);
    }
    const average = averages.pricerOf(settlement).forCash;
    const cashFlow = quantity * (floating + fixed);
    total.cashFlows.push(cashFlow);
    total.value += average.discount * cashFlow;
    const { rho, theta } = cashSensitivities(average, quantity * average.discount * fixed);
    total.risk.rho += rho;
    total.risk.theta += theta;
  }
  return total;
}

export function describePeriod({ quantity }: Period, average: Average, cashFlow: number): DealPeriod {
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
