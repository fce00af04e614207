// The stochastic Taylor expansion of F. Le Floc'h, "Asian Basket Spread Options: A New Approximation Based on Stochastic
// Taylor Expansions" (2025). The prices are the paper's; the form they are computed in is that of docs/method.md.
import { type Vector, vector, withScratch } from "../../math/vector.js";
import { intrinsicValuation, isCertain, lowerBound, ROUNDING, type Sides, upperBound } from "../bounds.js";
import {
  type LevelMoves,
  type LognormalSum,
  type Sensitivities,
  type Sign,
  type Valuation,
  withAmounts,
} from "../sum.js";
import { emptyAdjoint } from "./adjoint.js";
import type { Path } from "./cost.js";
import { residualOf, thirdOrderError } from "./estimate.js";
import type { Ladder } from "./ladder.js";
import { computeOrders, type Orders, reverseOrders } from "./orders.js";
import { buildProxy, type LognormalProxy, type ProxyName, reverseProxy, withStrike } from "./proxy.js";

export interface ExpansionSettings {
  order: number;
  proxy: ProxyName;
  /** Absent: the cheaper one. */
  path?: Path;
}

export interface Expansion extends Valuation {
  orders: number[];
}

/** A proxy without variance is still the sum itself if what it leaves out is this small against A₊²: rounding. */
const NO_RESIDUAL = 1e-13;

/** Gamma's bump, in units of the proxy's standard deviation: truncation is about 1e-7, and rounding far less. */
const GAMMA_STEP = 1e-3;

/** Returns undefined where the formula has no finite value or estimate. A `ladder` must be that of this sum's terms. */
export function expand(
  sum: LognormalSum,
  sides: Sides,
  sign: Sign,
  settings: ExpansionSettings,
  ladder?: Ladder,
): Expansion | undefined {
  if (isCertain(sum, sides)) return exactly(intrinsicValuation(sum, sides, sign));
  const shared = settings.proxy === "geometric" ? ladder : undefined;
  const proxy = shared ? withStrike(shared.proxy, sides.negative) : buildProxy(sum, settings.proxy);
  const residual = shared?.residual ?? residualOf(sum, proxy);
  const scale = proxy.plus.size;
  if (proxy.nu === 0) {
    const { r2 } = residual;
    // The proxy's own variance is zero only to rounding, and a payoff magnifies that to its square root.
    const error = scale * Math.sqrt(r2 + NO_RESIDUAL * proxy.plus.variance);
    return r2 <= NO_RESIDUAL ? exactly(intrinsicValuation(sum, sides, sign, error)) : undefined;
  }

  const orders = computeOrders(sum, proxy, sign, settings.path, shared?.series);
  const { prices } = orders;
  const values = [scale * prices[0], scale * prices[1], scale * prices[2], scale * prices[3]];
  const value = values[settings.order];
  const lower = lowerBound(sides, sign);
  const upper = upperBound(sides, sign);
  const estimate = scale * thirdOrderError(sum, proxy, residual, orders) + Math.abs(value - values[3]);
  if (!Number.isFinite(estimate + values[0])) return undefined;
  // The truth is inside the bounds: no nearer than the nearer one, if the value is outside, and no farther than the other.
  const error = Math.min(Math.max(estimate, lower - value, value - upper), Math.max(value - lower, upper - value));
  return {
    value,
    error: error + ROUNDING * Math.max(scale, sides.negative),
    orders: values,
    sensitivities(moves) {
      const bar = reverse(sum, proxy, orders, sign, settings.order);
      if (moves) bar.curvature = curvature(sum, proxy, sign, { ...settings, path: orders.path }, moves);
      return bar;
    },
  };
}

function exactly(valuation: Valuation): Expansion {
  return { ...valuation, orders: [0, 1, 2, 3].map(() => valuation.value) };
}

function reverse(sum: LognormalSum, proxy: LognormalProxy, orders: Orders, sign: Sign, order: number): Sensitivities {
  const bar = emptyAdjoint(sum);
  reverseOrders(proxy, orders, sign, order, bar);
  const amounts = reverseProxy(sum, proxy, orders.prices[order], bar);
  const { covariance } = bar;
  for (let at = 0; at < covariance.length; at++)
    covariance[at] = proxy.plus.size * (covariance[at] + bar.growth[at] * (1 + sum.growth[at]));
  return { amounts, covariance, curvature: undefined };
}

/** Central differences of the adjoint along each level's move, on one path and with the constant held on its side. */
function curvature(
  sum: LognormalSum,
  base: LognormalProxy,
  sign: Sign,
  settings: ExpansionSettings,
  moves: LevelMoves,
): Vector {
  const { owners } = moves;
  const size = moves.constant.length;
  const result = vector(size * size);
  const move = vector(owners.length);
  for (let a = 0; a < size; a++) {
    move[0] = moves.constant[a];
    for (let i = 1; i < move.length; i++) move[i] = owners[i] === a ? moves.terms[i] : 0;
    // The bump must be small against each side of the sum, and must leave every term its sign.
    let step = Infinity;
    let speed = Math.abs(move[0]) / Math.min(base.plus.size, base.minus.size);
    for (let i = 1; i < move.length; i++) {
      if (move[i] === 0) continue;
      speed += Math.abs(move[i]) / (sum.amounts[i] > 0 ? base.plus.size : base.minus.size);
      step = Math.min(step, GAMMA_STEP * Math.abs(sum.amounts[i] / move[i]));
    }
    if (speed === 0) continue;
    step = Math.min(step, (GAMMA_STEP * Math.min(base.nu, 1)) / speed);
    for (const bump of [step, -step])
      withScratch(() => {
        const bumped = withAmounts(sum, vector(move.length));
        for (let i = 0; i < move.length; i++) bumped.amounts[i] = sum.amounts[i] + bump * move[i];
        const proxy = buildProxy(bumped, settings.proxy, base.constantIsPositive);
        const orders = computeOrders(bumped, proxy, sign, settings.path);
        const { amounts } = reverse(bumped, proxy, orders, sign, settings.order);
        for (let i = 1; i < amounts.length; i++)
          result[a * size + owners[i]] += (amounts[i] * moves.terms[i]) / (2 * bump);
        for (let d = 0; d < size; d++) result[a * size + d] += (amounts[0] * moves.constant[d]) / (2 * bump);
      });
  }
  return result;
}
