// Where the strike is alone on its side, it enters the terms' moments only through z. One set of sweeps, at z = 0, then gives
// their power series in z, and so every strike's moments in a few steps. Names follow docs/method.md.
import { exp } from "../../math/exponential.js";
import { halfHermiteRule } from "../../math/hermite.js";
import { type Vector, vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import type { MomentValues, SweptMoments } from "./adjoint.js";
import { centre, rangeOf, reverseMoments, roundingOf, TRUNCATION } from "./frequency.js";
import type { LognormalProxy } from "./proxy.js";
import { sweepAt } from "./sweep-at.js";

/** The coefficients of M₂ e^{−2μz} and M₃ e^{−3μz}, from the lowest power. */
export interface MomentSeries {
  mu: number;
  second: Vector;
  third: Vector;
  /** At z = 0. */
  rounding: MomentValues;
}

/** More frequencies than this would slow a trade that is priced alone. It is enough for a month's average. */
const MOST_NODES = 6;
/** Rounding grows as e^{z²/2}. The price's density takes that out again, but a small price would lose its digits. */
const FARTHEST = 4;

/** Undefined if β spreads too far. Each frequency gives two coefficients. */
function nodesFor(reach: number): number | undefined {
  // After n coefficients, the remainder of the series' slope times φ(z) is at most about reachⁿ⁻¹ / √(n − 1)!.
  for (let count = 2, remainder = reach; count <= MOST_NODES; count++) {
    remainder *= (reach * reach) / Math.sqrt((2 * count - 2) * (2 * count - 1));
    if (remainder < TRUNCATION) return count;
  }
  return undefined;
}

export function momentSeries(sum: LognormalSum, proxy: LognormalProxy): MomentSeries | undefined {
  const count = nodesFor(3 * rangeOf(proxy).reach);
  if (!count) return undefined;
  const { shares, beta } = proxy;
  const b = vector(shares.length);
  for (let i = 1; i < b.length; i++) b[i] = shares[i] * exp(-0.5 * beta[i] * beta[i]);
  const centred = centre(proxy, b);
  const { nodes, weights } = halfHermiteRule(count);
  const turns = vector(2 * b.length);
  const second = vector(2 * count);
  const third = vector(2 * count);
  for (let node = 0; node < count; node++) {
    const omega = nodes[node];
    const { s2Re, s2Im, s3Re, s3Im } = sweepAt(sum, centred, omega, turns);
    // Coefficient n is the mean of (−ι)ⁿ Heₙ(ω) S(ω) / n!. `even` and `odd` hold the weight times all of that but S.
    for (let n = 0, even = weights[node], odd = 0; n < 2 * count; n += 2) {
      odd = (omega * even + odd) / (n + 1);
      second[n] += even * s2Re;
      second[n + 1] += odd * s2Im;
      third[n] += even * s3Re;
      third[n + 1] += odd * s3Im;
      even = (even - omega * odd) / (n + 2);
    }
  }
  return { mu: centred.mu, second, third, rounding: roundingOf(sum, centred) };
}

/** What `sweepMoments` gives, or undefined where the strike is too far out. */
export function seriesMoments(
  sum: LognormalSum,
  proxy: LognormalProxy,
  b: Vector,
  { mu, second, third, rounding }: MomentSeries,
): SweptMoments | undefined {
  const { z } = proxy;
  if (!(Math.abs(z) < FARTHEST)) return undefined;
  let m2 = 0;
  let m3 = 0;
  let slope2 = 0;
  let slope3 = 0;
  for (let n = second.length - 1; n >= 0; n--) {
    slope2 = slope2 * z + m2;
    slope3 = slope3 * z + m3;
    m2 = m2 * z + second[n];
    m3 = m3 * z + third[n];
  }
  // Each b carries e^{−z²/6}. T₂ and T₃ are the moments' slopes in z, over 2 and 3.
  const each = exp(z * (mu - z / 6));
  const square = each * each;
  const cube = square * each;
  const growth = exp((z * z) / 2);
  return {
    m2: square * m2,
    t2: square * (mu * m2 + slope2 / 2),
    m3: cube * m3,
    t3: cube * (mu * m3 + slope3 / 3),
    rounding: { m2: growth * square * rounding.m2, m3: growth * cube * rounding.m3, t3: growth * cube * rounding.t3 },
    reverse: (seed, bar) => reverseMoments(sum, centre(proxy, b), seed, bar),
  };
}
