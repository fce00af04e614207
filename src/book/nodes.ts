// Undiscounted calls at an average's nodes: as an option is priced, or at the expansion's first order.

import { lowerBound, sidesOf } from "../engines/bounds.js";
import { MoneyLine } from "../engines/money-line.js";
import { vector, withScratch } from "../math/vector.js";
import { notionalOf, type ResolvedTrade } from "../model/resolve.js";
import { SmileFit } from "../model/smile/rule.js";
import { inFull, type Outcome, outcomeOf } from "../pricer/engine.js";
import { BASIS_POINT } from "../pricer/price.js";
import type { Notice } from "../schema/notice.js";
import { unlessRefused } from "../schema/problem.js";
import type { PricedAverage, Pricing } from "./priced-average.js";

/** A node's outcome, if it meets its tolerance by an engine that is smooth in the strike: the expansion, or Hermite's rule. */
export function smoothOutcome(trade: ResolvedTrade, { method, limits, onPrice }: Pricing): Outcome | undefined {
  const sides = sidesOf(trade.sum);
  const tolerance = BASIS_POINT * notionalOf(trade, sides);
  const outcome = unlessRefused(() => outcomeOf(trade, sides, method, tolerance, inFull(limits)));
  if (!outcome || "byRule" in outcome) return undefined;
  if (outcome.method.name === "integration") onPrice?.(outcome.method, method);
  const isSmooth = outcome.method.name === "expansion" || outcome.method.rule === "hermite";
  return isSmooth && outcome.valuation.error <= tolerance ? outcome : undefined;
}

/** The list that a strike's warnings go to, if they are wanted. */
export type WarningsAt = (strike: number) => Notice[] | undefined;

/** The list ends at the first NaN. */
function callsBy(call: (strike: number) => number, strikes: number[]): number[] {
  const values: number[] = [];
  for (let j = 0; j < strikes.length; j++) {
    values.push(call(strikes[j]));
    if (Number.isNaN(values[j])) break;
  }
  return values;
}

/** The most that two lists of calls differ by. NaN if either has one. */
export function gapOf(calls: number[], others: number[]): number {
  return Math.max(...calls.map((call, j) => Math.abs(call - others[j])));
}

/** A call with no smooth outcome is NaN. */
export function smoothCalls(priced: PricedAverage, strikes: number[], warningsAt?: WarningsAt): number[] {
  const call = (strike: number): number =>
    priced.withTrade("call", strike, (trade) => {
      warningsAt?.(strike)?.push(...trade.warnings);
      return smoothOutcome(trade, priced.pricing)?.valuation.value ?? Number.NaN;
    });
  return callsBy(call, strikes);
}

/**
 * They build no sum and have no estimate, so they take a third of the time. A call is NaN where the proxy has no variance, or
 * a currency is converted daily.
 */
export function firstOrderCalls(priced: PricedAverage, strikes: number[], warningsAt?: WarningsAt): number[] {
  const { model, smiled = [], amounts: own } = priced.forOptions;
  if (model.termOf) return [Number.NaN];
  return withScratch(() => {
    const amounts = vector(own.length);
    for (let i = 0; i < own.length; i++) amounts[i] = own[i];
    const fit = new SmileFit(model, smiled);
    const line = new MoneyLine(model.parts, model.base, undefined);
    const call = (strike: number): number => {
      amounts[0] = own[0] - strike;
      fit.onwardTo(amounts);
      const warnings = warningsAt?.(strike);
      if (warnings) fit.warn(warnings);
      if (line.draw(amounts, fit.factors)) return line.call(amounts);
      const sides = sidesOf({ amounts });
      return sides.positive === 0 || sides.negative === 0 ? lowerBound(sides, 1) : Number.NaN;
    };
    return callsBy(call, strikes);
  });
}
