// The reverse of resolve.ts: from derivatives in the sum's terms to derivatives by the market's quotes. Both engines share it.
import type { LevelMoves, Sensitivities } from "../engines/sum.js";
import { emptySensitivities } from "../market/correlation/covariance.js";
import { reverseJointCorrelation } from "../market/correlation/decorrelation.js";
import { accrualDecay } from "../market/curve.js";
import { type ForwardSensitivities, ForwardsAdjoint, type HasForwards, logSlopeAt } from "../market/forwards.js";
import type { Underlying } from "../market/underlying.js";
import { reverseVolatility, type VolatilitySensitivities } from "../market/volatility/volatility.js";
import { type Vector, vector } from "../math/vector.js";
import { cornerSensitivities } from "./corner.js";
import { addItemisedMoves, isItemised, reverseItemised } from "./itemised.js";
import { accrueQuanto, accrueTable, reverseCovarianceTable } from "./model.js";
import { amountToday, type ResolvedTrade } from "./resolve.js";
import { reverseSmiles } from "./smile/rule.js";

/** Derivatives of one option's price, over its discount factor. */
export interface QuoteSensitivities {
  /** For the underlyings whose forwards it reads. */
  levels: Map<HasForwards, ForwardSensitivities>;
  /** For the underlyings that move the trade. With a smile, a pillar is all of that smile's quotes. */
  volatilities: Map<Underlying, VolatilitySensitivities>;
  /** The model's assets by those assets. A pair's sensitivity is the sum of its two entries. */
  correlation(): Vector;
  rho: number;
  theta: number;
  strike: number;
}

/** Whether each asset's level moves its own terms' amounts, and nothing else. `levelMoves` describes only such a trade. */
export function movesAmountsAlone({ fit, payoff }: ResolvedTrade): boolean {
  return !fit && !payoff.assets.some(({ currency }) => currency);
}

export function levelMoves({ sum, rows, itemised, payoff }: ResolvedTrade): LevelMoves {
  const { exposures, assets } = payoff;
  const terms = vector(sum.amounts.length);
  const owners = sum.columns.slice();
  const constant = vector(assets.length);
  for (const [a, exposure] of exposures.entries()) {
    if (isItemised(payoff, exposure)) continue;
    const { forwards, asset } = exposure.underlying;
    const owner = assets.indexOf(asset);
    if (exposure.today) constant[owner] += amountToday(exposure) * logSlopeAt(forwards, 0);
    for (const i of rows.at(a) ?? []) {
      terms[i] = sum.amounts[i] * logSlopeAt(forwards, sum.times[i]);
      owners[i] = owner;
    }
  }
  const moves = { terms, owners, constant };
  if (itemised) addItemisedMoves(itemised, assets, moves);
  return moves;
}

/** The derivatives of an amount that is paid for certain, over its discount factor. */
export function cashSensitivities(
  { market: { rate }, payoff: { payment, swap, isMargined } }: Pick<ResolvedTrade, "market" | "payoff">,
  amount: number,
): Pick<QuoteSensitivities, "rho" | "theta"> {
  if (swap)
    return swap.discounting(
      rate,
      swap.annuity(rate).shares.map((share) => share * amount),
    );
  return isMargined ? { rho: 0, theta: 0 } : { rho: -payment * amount, theta: accrualDecay(rate, payment) * amount };
}

/** Through the discount factor and, for a swaption, through its periods' shares of that. */
function rateSensitivities(
  trade: ResolvedTrade,
  value: number,
  amountsBar: Vector,
): Pick<QuoteSensitivities, "rho" | "theta"> {
  const { market, payoff, itemised = [] } = trade;
  const { swap } = payoff;
  if (!swap) return cashSensitivities(trade, value);
  const { shares } = swap.annuity(market.rate);
  // By period: the derivative by the logarithm of its share. The shares add up to 1, so the annuity takes their total back.
  const sharesBar = shares.map((share, p) => amountsBar[0] * share * swap.knownOf(p));
  for (const { period, row, amount, constant } of itemised)
    sharesBar[period] += amountsBar[row] * amount + amountsBar[0] * constant;
  const rest = sharesBar.reduce((left, bar) => left - bar, value);
  return swap.discounting(
    market.rate,
    sharesBar.map((bar, p) => bar + shares[p] * rest),
  );
}

/** `value` is the undiscounted value that `bar` belongs to. With `levelsOnly`, only the levels, rho and strike are right. */
export function quoteSensitivities(
  trade: ResolvedTrade,
  value: number,
  bar: Sensitivities,
  { atCorner, levelsOnly }: { atCorner: boolean; levelsOnly: boolean },
): QuoteSensitivities {
  const { sum, rows, itemised, payoff, model, fit } = trade;
  const { sources, motion, sizes, parts } = model;
  const amountsBar = vector(bar.amounts.length);
  amountsBar.set(bar.amounts);
  // A smile's value at the money moves with the forward, so there the levels need the volatilities' part too.
  const withTable = !levelsOnly || fit !== undefined;
  const tableBar = withTable ? reverseCovarianceTable(model, fit?.factors, bar.covariance) : undefined;
  const smiles =
    fit &&
    tableBar &&
    reverseSmiles(model, fit, sum.amounts, { factors: tableBar.factors, base: tableBar.base, amounts: amountsBar });
  const motionBar = atCorner ? cornerSensitivities(model, sum.amounts) : emptySensitivities(motion);
  if (tableBar && !atCorner) accrueTable(motion, parts, tableBar.base, motionBar);

  const forwards = new ForwardsAdjoint();
  for (let a = 0; a < payoff.exposures.length; a++) {
    const exposure = payoff.exposures[a];
    const { underlying, conversion, currency, dailyRate } = exposure;
    const own = rows.at(a) ?? [];
    for (const source of dailyRate ? [underlying, dailyRate] : [underlying]) {
      // Observations that cancel leave no term, and still have buckets.
      forwards.of(source);
      if (isItemised(payoff, exposure)) continue;
      if (exposure.today !== undefined) forwards.add(source, 0, amountsBar[0] * amountToday(exposure));
      forwards.addTerms(source, sum.times, own, sum.amounts, amountsBar);
    }
    if (!currency || conversion !== "quanto" || own.length === 0 || !withTable) continue;
    const driftsBar = vector(amountsBar.length);
    for (const i of own) driftsBar[i] = -amountsBar[i] * sum.amounts[i];
    accrueQuanto(model, a, currency, own, driftsBar, motionBar);
  }

  if (itemised) reverseItemised(itemised, amountsBar, forwards);

  const discounting = rateSensitivities(trade, value, amountsBar);
  let theta = discounting.theta + motionBar.ageing;
  const volatilities = new Map<Underlying, VolatilitySensitivities>();
  for (let s = 0; s < sources.length; s++) {
    const source = sources[s];
    const own = reverseVolatility(motion.volatilities[s], motionBar.variances[s], motionBar.volatilities[s]);
    if (!atCorner) theta += own.theta;
    const adjoints = smiles?.[s] ?? [];
    for (let k = 0; k < adjoints.length; k++) {
      const adjoint = adjoints[k];
      const { vega, time, logForward } = adjoint.finish(own.vegas[k]);
      own.vegas[k] = vega;
      theta -= time;
      if (logForward !== 0) forwards.add(source, adjoint.smile.time, logForward);
    }
    if (sizes) own.vegas = own.vegas.map((vega) => vega / sizes[s]);
    volatilities.set(source, own);
  }
  forwards.finish();
  return {
    levels: forwards.levels,
    volatilities,
    correlation: () => reverseJointCorrelation(sources, model.correlation, motionBar.correlation),
    rho: forwards.rho + discounting.rho,
    theta: theta + forwards.theta,
    strike: -amountsBar[0],
  };
}
