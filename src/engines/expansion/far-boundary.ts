// The test for a second exercise boundary. The expansion looks only where the proxy ends at the money. But where some terms
// part from the rest of their side, the side is worth more than its proxy, and can win while the proxy is far from winning.
// Names follow docs/method.md.
import { exp } from "../../math/exponential.js";
import { INVERSE_SQRT_2PI, normalCdf } from "../../math/normal.js";
import { dot, vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import type { LognormalProxy, Side } from "./proxy.js";

/** Under 3e-6 of a lognormal's weight lies past this many deviations. */
const REACH = 4.6;
const STEP = 0.5;
/** The rest of a side is found by taking the leg from it, so one with a smaller share than this is mostly rounding. */
const LEAST_REST = 1e-5;

/**
 * What a side wins, over its size, while its proxy is more than one deviation ν short of the other side's. The side is two
 * lognormals here: a part of share `w`, and the rest. The logarithm of their ratio has deviation τ, and is t once
 * standardised. That of the side's proxy over the other's has loading `g` on t, and `ratio` is the ratio of their means.
 */
function unseenValue(w: number, tau: number, g: number, nu: number, ratio: number): number {
  const part = (1 - w) * tau;
  const rest = -w * tau;
  const sight = exp(nu);
  let total = 0;
  for (let way = 1; way >= -1; way -= 2)
    for (let t = way > 0 ? part + REACH : rest - REACH; way * t > 0; t -= way * STEP) {
      // The side over its proxy. It is convex in t, so once it is too small it stays so.
      const excess = w * exp(part * (t - part / 2)) + (1 - w) * exp(rest * (t - rest / 2));
      if (!(excess > sight)) break;
      // Given t it is Black's formula, cut off where the expansion's sight begins. A correlation of 1 leaves no σ.
      const sigma = Math.sqrt(Math.max(nu * nu - g * g, 1e-6 * nu * nu));
      const lead = Math.log(ratio) + g * (t + g / 2);
      const wins = (lead + Math.log(excess)) / sigma + sigma / 2;
      const seen = (lead + nu) / sigma + sigma / 2;
      const gain = excess * (normalCdf(wins) - normalCdf(seen));
      const loss = exp(-lead) * (normalCdf(wins - sigma) - normalCdf(seen - sigma));
      if (gain > loss) total += exp((-t * t) / 2) * (gain - loss);
    }
  return STEP * INVERSE_SQRT_2PI * total;
}

/** The places of a leg's totals. All but the first are weighted by each term's share. */
const [SIZE, BETA, LOADING, VARIANCE, EARLIER, TOTALS] = [0, 1, 2, 3, 4, 5];

/** Each leg against the rest of its side. A leg is one column's terms of one sign, or the constant. */
function byLegs(sum: LognormalSum, { plus, minus, shares, beta, kappa, nu }: LognormalProxy): number {
  const { columns, width } = sum;
  const legs = vector(2 * (width + 1) * TOTALS);
  for (let i = 0; i < shares.length; i++) {
    const isPositive = shares[i] > 0;
    const at = (2 * (i === 0 ? width : columns[i]) + (isPositive ? 0 : 1)) * TOTALS;
    const share = Math.abs(shares[i]);
    const own = share * varianceOf(sum, i);
    legs[at + SIZE] += share;
    legs[at + BETA] += share * beta[i];
    legs[at + LOADING] += share * (isPositive ? plus : minus).loadings[i];
    legs[at + VARIANCE] += share * (2 * legs[at + EARLIER] + own);
    legs[at + EARLIER] += own;
  }
  let total = 0;
  for (let at = 0, isPositive = true; at < legs.length; at += TOTALS, isPositive = !isPositive) {
    const share = legs[at + SIZE];
    const size = isPositive ? 1 : kappa;
    const w = share / size;
    if (!(w > 0 && w < 1 - LEAST_REST)) continue;
    // The deviation of the leg against its side's geometric mean, which is (1 − w) τ.
    const { variance, scale = 1 } = isPositive ? plus : minus;
    const shared = legs[at + LOADING] / (share * scale);
    const apart = Math.sqrt(legs[at + VARIANCE] / (share * share) - 2 * shared + variance / (scale * scale));
    if (!(apart > 0)) continue;
    const legBeta = legs[at + BETA] / share;
    const g = (nu * (isPositive ? legBeta - nu : -legBeta)) / apart;
    total += size * unseenValue(w, apart / (1 - w), g, nu, isPositive ? 1 / kappa : kappa);
  }
  return total;
}

/**
 * A side's wild terms against its tame ones, such as the constant, early dates and quiet assets together. Their loadings on
 * the side's own proxy are drawn to the two points that have the same three moments.
 */
function byWildness(own: Side, other: Side, nu: number): number {
  const { weights, loadings, variance, scale = 1 } = own;
  const deviation = Math.sqrt(variance);
  let second = 0;
  let third = 0;
  for (let i = 0; i < weights.length; i++) {
    const apart = loadings[i] - variance / scale;
    second += weights[i] * apart * apart;
    third += weights[i] * apart * apart * apart;
  }
  if (!(second > 0 && deviation > 0)) return 0;
  const lean = third / (second * deviation);
  const tau = Math.sqrt(lean * lean + (4 * second) / (scale * variance));
  const g = (variance - dot(weights, other.loadings)) / deviation;
  return unseenValue((1 - lean / tau) / 2, tau, g, nu, own.size / other.size);
}

/** About twice the value that lies out of the expansion's sight, over A₊, by whichever way of parting the sides finds more. */
export function farBoundaries(sum: LognormalSum, proxy: LognormalProxy): number {
  const { plus, minus, nu, kappa } = proxy;
  // `byLegs` meets a side of two legs from both, and so counts it twice.
  return Math.max(byLegs(sum, proxy), 2 * (byWildness(plus, minus, nu) + kappa * byWildness(minus, plus, nu)));
}
