// An item's value and risk: a weighted sum of units, over its periods and their positions.

import { cashSensitivities } from "../model/chain-rule.js";
import { addRisk, noRisk, type Risk } from "../pricer/risk.js";
import { fixedAmountOf, type Period } from "../products/positions.js";
import { type Notice, Notices } from "../schema/notice.js";
import type { Averages } from "./averages.js";

/** Where units come from: each one priced, or interpolated. */
export type Units = Pick<Averages, "of" | "unit">;

export interface Value {
  value: number;
  error: number;
  smileError: number | undefined;
  notices: Notices;
  risk: Risk;
  /** By period: the expected payment. */
  cashFlows: number[];
}

export function valuePeriods(periods: Period[], ownWarnings: Notice[], units: Units): Value {
  const total: Value = {
    value: 0,
    error: 0,
    smileError: undefined,
    notices: new Notices(),
    risk: noRisk(),
    cashFlows: [],
  };
  total.notices.add(ownWarnings);
  for (const { settlement, quantity, positions } of periods) {
    const priced = units.of(settlement);
    let floating = 0;
    for (const { kind, size, strike } of positions) {
      if (kind === "cash") continue;
      const { value, error, smileError, warnings, risk } = units.unit(settlement, kind, strike);
      const scale = quantity * size * priced.forCash.discount;
      floating += size * value;
      total.error += Math.abs(scale) * error;
      if (smileError !== undefined) total.smileError = (total.smileError ?? 0) + Math.abs(scale) * smileError;
      total.notices.add(warnings);
      if (risk) addRisk(total.risk, risk, scale);
    }
    const average = priced.forCash;
    const fixed = fixedAmountOf(positions);
    const cashFlow = quantity * (floating + fixed);
    total.cashFlows.push(cashFlow);
    total.value += average.discount * cashFlow;
    const { rho, theta } = cashSensitivities(average, quantity * average.discount * fixed);
    total.risk.rho += rho;
    total.risk.theta += theta;
  }
  return total;
}
