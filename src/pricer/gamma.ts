// Gamma where an asset's level does more than scale its own terms: it moves a smile's factor, or multiplies another
// asset. It is then a central difference of the adjoint delta, on the engine and settings that gave the price.
import { isAtCorner, isCertain, type Sides } from "../engines/bounds.js";
import { buildProxy } from "../engines/expansion/proxy.js";
import { SLIGHT_BEND } from "../engines/integration/second-order.js";
import { type Sensitivities, varianceOf } from "../engines/sum.js";
import type { Asset } from "../market/asset.js";
import { forwardAt } from "../market/forwards.js";
import { type Vector, vector, withScratch } from "../math/vector.js";
import { quoteSensitivities } from "../model/chain-rule.js";
import { notionalOf, type ResolvedTrade, resolveTrade } from "../model/resolve.js";
import type { Outcome } from "./engine.js";
import { deltasOf, parallel } from "./risk.js";

/** The bump, in standard deviations. Integration's is wider, to stand clear of its noise; its truncation is under 1e-3. */
const STEPS = { expansion: 1e-3, integration: 0.04 };
/** The proxy's deviation can cancel where the sum's does not, so it counts for at least this share of the widest term's. */
const LEAST_SHARE = 0.02;
/** Below this deviation, rounding would swamp a difference. */
const LEAST_DEVIATION = 1e-5;

function deviationOf(trade: ResolvedTrade, sides: Sides): number {
  const { sum } = trade;
  // A normal price's term is far larger than the price, and its deviation that much smaller.
  const own = buildProxy(sum, "geometric").nu * (Math.max(sides.positive, sides.negative) / notionalOf(trade, sides));
  let widest = 0;
  for (let i = 1; i < sum.amounts.length; i++) widest = Math.max(widest, varianceOf(sum, i));
  const deviation = Math.max(own, LEAST_SHARE * Math.sqrt(widest), LEAST_DEVIATION);
  return Math.min(deviation, 1);
}

/** The least of the asset's quotes and forwards that the trade reads, shift included. Infinite if it reads none. */
function leastLevel(trade: ResolvedTrade, sides: Sides, asset: Asset): number {
  const { payoff, itemised = [] } = trade;
  // A linear price has no scale of its own, and takes the trade's.
  const linear = itemised.filter(({ underlying }) => underlying.asset === asset && underlying.forwards.isLinear);
  const weight = linear.reduce((total, one) => total + Math.abs(one.weight), 0);
  let least = weight > 0 ? (notionalOf(trade, sides) || 1) / weight : Infinity;
  for (const exposure of payoff.exposures) {
    const { underlying, currency, today, last } = exposure;
    // A currency's level slides a smile by strikes, and so a quanto's drift.
    const isRead =
      exposure.readsForwardsOf(asset) || (currency === asset && asset.quotes.smile?.some(({ strikes }) => strikes));
    if (!isRead || (today === undefined && last === 0)) continue;
    const { forwards } = underlying.asset === asset ? underlying : asset;
    if (forwards.isLinear) continue;
    if (forwards.spot) least = Math.min(least, forwardAt(forwards, 0), forwardAt(forwards, last));
    else for (const value of forwards.curve.values) least = Math.min(least, value);
  }
  return least;
}

/** Whether a kink lies between two trades: where the expansion's constant changes sides, or a variance meets its floor. */
function isAcrossKink(trade: ResolvedTrade, moved: ResolvedTrade, isLinear: boolean): boolean {
  const floors = ({ model }: ResolvedTrade): string =>
    model.sources.map(({ volatility }) => volatility.floored).join(";");
  return (!isLinear && moved.sum.amounts[0] > 0 !== trade.sum.amounts[0] > 0) || floors(moved) !== floors(trade);
}

function differences(
  trade: ResolvedTrade,
  sides: Sides,
  outcome: Outcome,
  bar: Sensitivities,
  onOtherPoints: boolean,
): Vector {
  const { option, market, payoff, sum } = trade;
  const size = payoff.assets.length;
  // The value is then linear in the amounts, on the side of any corner that its delta took.
  const isLinear = outcome.isLinear || isCertain(sum, sides) || isAtCorner(sum, sides);
  const share = isLinear ? STEPS.expansion : STEPS[outcome.method.name] * deviationOf(trade, sides);
  const deltasAt = (asset: Asset, bump: number): { deltas: number[]; isAcross: boolean } =>
    withScratch(() => {
      const moved = bump === 0 ? trade : resolveTrade(option, market.raised(asset, bump));
      const own = isLinear ? bar : outcome.revalue(moved, onOtherPoints).sensitivities(undefined, !trade.fit);
      const deltas = deltasOf(quoteSensitivities(moved, 0, own, { atCorner: false, levelsOnly: true }));
      return {
        deltas: moved.payoff.assets.map((other) => parallel(other, deltas)),
        isAcross: isAcrossKink(trade, moved, isLinear),
      };
    });

  const result = vector(size * size);
  for (const [a, asset] of payoff.assets.entries()) {
    const step = share * leastLevel(trade, sides, asset);
    if (step === Infinity) continue;
    const bumped = [deltasAt(asset, step), deltasAt(asset, -step)];
    // With a kink on one side, the difference is taken on the other.
    const isCentral = bumped[0].isAcross === bumped[1].isAcross;
    const [high, low] = bumped.map((one) => (isCentral || !one.isAcross ? one : deltasAt(asset, 0)).deltas);
    for (let d = 0; d < size; d++) result[a * size + d] = (high[d] - low[d]) / (isCentral ? 2 * step : step);
  }
  return result;
}

/** For one undiscounted option. Where the engine draws points, a second set of them shows how rough the result is. */
export function gammaByBumps(
  trade: ResolvedTrade,
  sides: Sides,
  outcome: Outcome,
  bar: Sensitivities,
): Required<Pick<Sensitivities, "curvature" | "roughness">> {
  const first = differences(trade, sides, outcome, bar, false);
  const { method } = outcome;
  if (method.name === "expansion" || method.rule === "hermite") return { curvature: first, roughness: 0 };
  const second = differences(trade, sides, outcome, bar, true);
  // Assets compare by relative moves.
  const levels = trade.payoff.assets
    .map((asset) => leastLevel(trade, sides, asset))
    .map((level) => (level < Infinity ? level : 0));
  const largest = (matrix: Vector): number =>
    matrix.reduce(
      (most, x, at) =>
        Math.max(most, Math.abs(x) * levels[Math.floor(at / levels.length)] * levels[at % levels.length]),
      0,
    );
  const curvature = first.map((x, at) => (x + second[at]) / 2);
  const size = Math.max(largest(curvature), SLIGHT_BEND * notionalOf(trade, sides));
  return { curvature, roughness: largest(first.map((x, at) => x - second[at])) / size };
}
