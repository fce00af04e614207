import { exp, expm1 } from "../../math/exponential.js";
import { normalCdf } from "../../math/normal.js";
import { dot, vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import { quadraticForm } from "../table.js";
import { farBoundaries } from "./far-boundary.js";
import type { Orders } from "./orders.js";
import type { LognormalProxy } from "./proxy.js";

/** How the sum differs from its proxy. */
export interface Residual {
  /** The proxy's variance, and that of the sum less the proxy. Both are over A₊². */
  W: number;
  r2: number;
  /** The largest variance of a term's logarithm. */
  widest: number;
  /** The highest β of a negative term, less the lowest of a positive one. */
  overlap: number;
}

export function residualOf(sum: LognormalSum, { plus, minus, shares, beta, kappa }: LognormalProxy): Residual {
  let widest = 0;
  let lowestGain = Infinity;
  let highestLoss = -Infinity;
  let shared = 0;
  for (let i = 0; i < shares.length; i++) {
    const variance = varianceOf(sum, i);
    if (variance > widest) widest = variance;
    if (shares[i] > 0 && beta[i] < lowestGain) lowestGain = beta[i];
    if (shares[i] < 0 && beta[i] > highestLoss) highestLoss = beta[i];
    shared += shares[i] * (expm1(plus.loadings[i]) - (minus.terms > 0 ? kappa * expm1(minus.loadings[i]) : 0));
  }
  const cross = dot(plus.weights, minus.loadings);
  const W = expm1(plus.variance) + kappa * (kappa * expm1(minus.variance) - 2 * expm1(cross));
  const r2 = Math.max(quadraticForm(sum, sum.growth, shares) - 2 * shared + W, 0);
  return { W, r2, widest, overlap: highestLoss - lowestGain };
}

function clamp(x: number): number {
  return Math.min(Math.max(x, 0), 1);
}

/** A term strays if its logarithm has more than this variance against its own side's proxy. */
const STRAY_VARIANCE = 1;

/**
 * A small, wild term can decide the payoff from its own far tail, where no moment at the money looks. Each counts for
 * its size and its excess variance, times two chances with itself as numeraire: that it comes within a standard
 * deviation of outweighing the other side, and that the proxy disagrees.
 */
function strayTerms(
  sum: LognormalSum,
  { plus, minus, shares, beta, z, kappa }: LognormalProxy,
  orders: Orders,
): number {
  // A column's terms move together, so it is their total that outweighs.
  const totals = vector(sum.width);
  for (let i = 1; i < shares.length; i++) totals[sum.columns[i]] += Math.abs(shares[i]);
  let total = 0;
  let wildest = 0;
  for (let i = 1; i < shares.length; i++) {
    const own = shares[i] > 0 ? plus : minus;
    const stray = varianceOf(sum, i) - 2 * own.loadings[i] + own.variance - STRAY_VARIANCE;
    if (!(stray > 0)) continue;
    wildest = Math.max(wildest, stray);
    const [other, otherSize] = shares[i] > 0 ? [minus, kappa] : [plus, 1];
    const deviation = Math.sqrt(Math.max(varianceOf(sum, i) - 2 * other.loadings[i] + other.variance, 1));
    const outweighs = normalCdf(Math.log(totals[sum.columns[i]] / otherSize) / deviation + deviation / 2 + 1);
    total += Math.abs(shares[i]) * stray * outweighs * normalCdf(Math.sign(shares[i]) * (z - beta[i]));
  }
  // The same tail can be all that the higher moments see, and then the corrections are error through and through.
  return total + clamp(wildest / 6) * (Math.abs(orders.second) + Math.abs(orders.third));
}

/**
 * The size of the correction that order 4 would add, which stands when the second or the third is small by chance. It
 * comes from the residual's slope, which η bounds; from its tail, as M₄ ≥ M₃²/M₂; and from the series going on as it began.
 * `unit` turns the moments' scale into the proxy's deviation.
 */
function fourthCorrection({ second, third, moments }: Orders, z: number, eta: number, unit: number): number {
  if (second === 0) return Math.abs(third);
  const skew = Math.min(Math.abs(moments.m3 / moments.m2) * unit, 10);
  const onward = Math.abs(third) * Math.min(Math.abs(third / second), 1.2);
  return Math.abs(second) * (3.5 * eta + 0.2 * skew * skew * (1 + z * z)) + onward;
}

/** The most that the residual comes to, over its deviation, as far out as `farBoundaries` looks: it is worst for a small term. */
function peakOf(widest: number): number {
  return 15 * exp(4 * Math.sqrt(widest) + 2 * widest);
}

/**
 * An estimate of order 3's error, over A₊. It is partly fitted, and no bound: docs/method.md gives its reasoning, and
 * docs/accuracy.md how often it holds. A NaN in any input comes out as NaN.
 */
export function thirdOrderError(sum: LognormalSum, proxy: LognormalProxy, residual: Residual, orders: Orders): number {
  const { z, nu, kappa } = proxy;
  const { W, r2, widest } = residual;
  const r = Math.sqrt(r2);
  const eta = r2 < W ? r2 / W : 1;

  // The expansion's small parameter: the sum's spread at the money, over the proxy's. Its terms fall by about this.
  const underflowed = Math.abs(z) > 30 && orders.second === 0;
  const unit = exp((z * z) / 6) / (kappa * nu);
  const epsilon = underflowed ? 1 : Math.sqrt(Math.max(orders.moments.m2, 0)) * unit;
  const nextTerm =
    (0.7 * Math.abs(orders.third) + 0.65 * Math.abs(orders.second) * epsilon) * Math.sqrt(epsilon) * (1 + 3.5 * widest);
  // Where a negative term outruns a positive one, the boundary may curl back on itself.
  const overlap = clamp(residual.overlap / nu - 0.3);
  const elsewhere = r * eta * (4 * overlap * overlap * Math.sqrt(eta) + 0.15 * eta);
  // Past ε = ½ the terms say nothing, and all that is known is how far the residual could carry the sum.
  const tail = clamp(epsilon - 0.5) * (r < Math.abs(1 - kappa) ? r2 / Math.abs(1 - kappa) : r) * 0.5;
  const fourth = fourthCorrection(orders, z, eta, unit);
  const strays = 4 * widest > STRAY_VARIANCE ? strayTerms(sum, proxy, orders) : 0;
  const near = Math.max(nextTerm + elsewhere, fourth) + tail + strays;
  const far = r * peakOf(widest) > nu * Math.min(kappa, 1) ? farBoundaries(sum, proxy, near) : 0;
  return near + 2 * far + orders.rounding;
}
