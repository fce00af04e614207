// An option and a market, turned into one lognormal sum: first its average, which every strike shares, and then the rest.

import type { Sides } from "../engines/bounds.js";
import { type Ladder, ladderOf } from "../engines/expansion/ladder.js";
import { type Layout, type LognormalSum, lognormalSum, type Sign, withAmounts } from "../engines/sum.js";
import { repairDetail } from "../market/correlation/decorrelation.js";
import { accrual } from "../market/curve.js";
import { forwardAt, scaleByForwards } from "../market/forwards.js";
import type { Market } from "../market/market.js";
import { exp } from "../math/exponential.js";
import { type Vector, vector } from "../math/vector.js";
import type { Notice } from "../schema/notice.js";
import type { DealOption, Option } from "../schema/option.js";
import type { Exposure } from "./exposure.js";
import { addItemised, type Itemised, isItemised, itemisedOf, notionalSides } from "./itemised.js";
import { accrueQuanto, buildModel, covarianceTable, type Model } from "./model.js";
import { merge, type Observations, observationsOf } from "./observations.js";
import type { Payoff } from "./payoff.js";
import { checkQuotesInUse, warnOfQuotesInUse } from "./quote-checks.js";
import type { DatedLeg } from "./schedule.js";
import { SmileFit } from "./smile/rule.js";
import { type Smiled, smiledOf } from "./smile/sources.js";
import { warnOfVolatilities } from "./volatility-warnings.js";

/** All of a trade that does not depend on its strike, type or quantity. */
export interface Average {
  market: Market;
  payoff: Payoff;
  model: Model;
  terms: Layout;
  /** Term 0 is what is known, with no strike taken off. */
  amounts: Vector;
  smiled: Smiled[] | undefined;
  /** The sum at a strike of 0, unless a smile makes its covariance depend on the strike. */
  sum: LognormalSum | undefined;
  /** What the expansion can work out of that sum once, for all strikes. */
  ladder: Ladder | undefined;
  rows: number[][];
  itemised: Itemised[] | undefined;
  /** For a swaption, its annuity. */
  discount: number;
}

export interface ResolvedTrade {
  option: Option;
  market: Market;
  payoff: Payoff;
  model: Model;
  fit: SmileFit | undefined;
  sum: LognormalSum;
  ladder: Ladder | undefined;
  /** By column: its terms. */
  rows: number[][];
  itemised: Itemised[] | undefined;
  sign: Sign;
  quantity: number;
  discount: number;
  /** The average's, and its own. */
  warnings: Notice[];
}

/** What an exposure's observation at time 0 comes to, before any shift is taken back. */
export function amountToday({ today, underlying, dailyRate }: Exposure): number {
  if (today === undefined) return 0;
  return today * forwardAt(underlying.forwards, 0) * (dailyRate ? forwardAt(dailyRate.forwards, 0) : 1);
}

function discountOf({ swap, isMargined, payment }: Payoff, { rate }: Market): number {
  return swap ? swap.annuity(rate).value : isMargined ? 1 : exp(-accrual(rate, payment));
}

/** Turns the weights into expected amounts, before any quanto drift. Without `isRandom`, that reads no volatility. */
function readForwards(observations: Observations, isRandom: boolean): Itemised[] | undefined {
  const { market, payoff, columns, terms, rows, amounts } = observations;
  const { exposures } = payoff;
  amounts[0] = payoff.fixed + (payoff.swap?.known(market.rate) ?? 0);
  for (let a = 0; a < exposures.length; a++) {
    const exposure = exposures[a];
    if (isItemised(payoff, exposure)) continue;
    const { underlying, dailyRate, today, weights } = exposure;
    amounts[0] += amountToday(exposure);
    // What is lognormal is the price plus its shift, so the constant takes that back.
    const { shift } = underlying.asset;
    if (shift !== 0) amounts[0] -= shift * weights.reduce((total, weight) => total + weight, today ?? 0);
    if (a >= columns.length) continue;
    scaleByForwards(underlying.forwards, terms.times, rows[a], amounts);
    if (dailyRate) scaleByForwards(dailyRate.forwards, terms.times, rows[a], amounts);
  }
  const itemised = itemisedOf(payoff, rows, market.rate, isRandom);
  if (itemised) addItemised(itemised, amounts);
  return itemised;
}

/** It uses up the observations. To be kept, both must be made outside `withScratch`. */
export function resolveAverage(observations: Observations): Average {
  const { market, payoff, columns, terms, rows, amounts } = observations;
  const itemised = readForwards(observations, true);
  const discount = discountOf(payoff, market);
  const { warnings } = payoff;
  checkQuotesInUse(payoff, market);
  const model = buildModel(columns, terms, market);
  const words = repairDetail(model.correlation);
  if (words) warnings.push({ code: "correlation-repaired", subject: "correlation", words });
  warnOfVolatilities(model, warnings);
  let drifts: Vector | undefined;
  for (let a = 0; a < columns.length; a++) {
    const { conversion, currency } = columns[a];
    if (!currency || conversion !== "quanto") continue;
    drifts ??= vector(amounts.length);
    accrueQuanto(model, a, currency, rows[a], drifts);
    for (const i of rows[a]) amounts[i] *= exp(-drifts[i]);
  }
  const smiled = smiledOf(model, amounts);
  const sum = smiled ? undefined : lognormalSum(amounts, terms, covarianceTable(model, undefined));
  return { market, payoff, model, terms, amounts, smiled, sum, ladder: sum && ladderOf(sum), rows, itemised, discount };
}

/** Its sum at a strike of 0, with each volatility read at the money. */
export function atTheMoney({ sum, amounts, terms, model }: Average): LognormalSum {
  return sum ?? lognormalSum(amounts, terms, covarianceTable(model, undefined));
}

/** An average whose mean alone matters, as a swap's does. Unless it converts a currency, it reads no volatility. */
export function resolveMean(observations: Observations): Average {
  const { market, payoff, terms, rows, amounts } = observations;
  if (payoff.legs.some(({ dated }) => dated.leg.conversion)) return resolveAverage(observations);
  const itemised = readForwards(observations, false);
  const discount = discountOf(payoff, market);
  warnOfQuotesInUse(payoff, market);
  const model = buildModel([], merge([]).terms, market);
  const sum = lognormalSum(amounts, terms, vector(amounts.length * terms.width));
  return { market, payoff, model, terms, amounts, smiled: undefined, sum, ladder: undefined, rows, itemised, discount };
}

/** `amounts` and `warnings` start as the average's, and become the trade's. */
function struck(average: Average, option: Option, amounts: Vector, warnings: Notice[]): ResolvedTrade {
  const { market, payoff, model, terms, rows, itemised, discount } = average;
  amounts[0] -= option.strike;
  const fit = average.smiled && new SmileFit(model, average.smiled).to(amounts);
  fit?.warn(warnings);
  return {
    option,
    market,
    payoff,
    model,
    fit,
    sum: average.sum
      ? withAmounts(average.sum, amounts)
      : lognormalSum(amounts, terms, covarianceTable(model, fit?.factors)),
    ladder: average.ladder,
    rows,
    itemised,
    sign: option.type === "call" ? 1 : -1,
    quantity: option.quantity ?? 1,
    discount,
    warnings,
  };
}

/** The scale of one undiscounted option: the larger side of its sum. */
export function notionalOf({ sum, itemised }: Pick<ResolvedTrade, "sum" | "itemised">, sides: Sides): number {
  const { positive, negative } = itemised ? notionalSides(sum, itemised) : sides;
  return Math.max(positive, negative);
}

/** One of many options on an average. `option` must have the average's own terms. */
export function atStrike(average: Average, option: Option): ResolvedTrade {
  const amounts = vector(average.amounts.length);
  amounts.set(average.amounts);
  return struck(average, option, amounts, average.payoff.warnings.slice());
}

/** An option whose average serves no other, and so need not be copied. */
export function resolveTrade(option: DealOption, market: Market, legs?: DatedLeg[]): ResolvedTrade {
  const average = resolveAverage(observationsOf(option, market, legs));
  return struck(average, option, average.amounts, average.payoff.warnings);
}
