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
  const notices = new Notices();
  const risk = noRisk();
  const cashFlows: number[] = [];
  let [value, error, smileError, hasSmile] = [0, 0, 0, false];
  notices.add(ownWarnings);
  for (const { settlement, quantity, positions } of periods) {
    const priced = units.of(settlement);
    let floating = 0;
    for (const { kind, size, strike } of positions) {
      if (kind === "cash") continue;
      const unit = units.unit(settlement, kind, strike);
      const scale = quantity * size * priced.forCash.discount;
      floating += size * unit.value;
      error += Math.abs(scale) * unit.error;
      if (unit.smileError !== undefined) {
        smileError += Math.abs(scale) * unit.smileError;
        hasSmile = true;
      }
      if (unit.warnings.length > 0) notices.add(unit.warnings);
      if (unit.risk) addRisk(risk, unit.risk, scale);
    }
    const average = priced.forCash;
    const fixed = fixedAmountOf(positions);
    const cashFlow = quantity * (floating + fixed);
    cashFlows.push(cashFlow);
    value += average.discount * cashFlow;
    if (priced.pricing.greeks.length === 0) continue;
    const { rho, theta } = cashSensitivities(average, quantity * average.discount * fixed);
    risk.rho += rho;
    risk.theta += theta;
  }
  return { value, error, smileError: hasSmile ? smileError : undefined, notices, risk, cashFlows };
}
