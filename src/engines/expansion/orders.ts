// The prices at orders 0 to 3, over A₊. Names follow docs/method.md.
import { exp } from "../../math/exponential.js";
import { INVERSE_SQRT_2PI, normalCdf, normalDensity } from "../../math/normal.js";
import { type Vector, vector } from "../../math/vector.js";
import type { LognormalSum, Sign } from "../sum.js";
import type { Adjoint, Moments, MomentValues } from "./adjoint.js";
import { cheaperPath, type Path } from "./cost.js";
import { denseMoments } from "./dense.js";
import { sweepMoments } from "./frequency.js";
import { withLoneStrike } from "./lone-strike.js";
import type { LognormalProxy } from "./proxy.js";
import { type MomentSeries, seriesMoments } from "./series.js";

export interface Orders {
  prices: number[];
  /** P₂ − P₁ and P₃ − P₂. */
  second: number;
  third: number;
  /** What rounding may have added to the two. */
  rounding: number;
  path: Path;
  moments: Moments;
  /** b over the shares. It carries a factor e^{−z²/6}, so that b³ holds φ(z)'s exponential and cannot overflow alone. */
  conditioning: Vector;
}

/** A sweep that may have lost this much of A₊ to rounding is redone in the dense form, if that takes only milliseconds. */
const SWEEP_ROUNDING = 1e-10;
const DENSE_RESCUE_TERMS = 400;

/** P₂ − P₁ = second × M₂, and P₃ − P₂ = second × M₂ + third × ((z + ν) M₃ − 3 T₃). */
function coefficients({ z, kappa, nu }: LognormalProxy): { second: number; third: number } {
  const s = kappa * nu;
  return { second: (INVERSE_SQRT_2PI * exp((-z * z) / 6)) / (2 * s), third: INVERSE_SQRT_2PI / (6 * s) / s };
}

/** A moment that has underflowed gives no correction, however large its coefficient. */
function times(coefficient: number, moment: number): number {
  return moment === 0 ? 0 : coefficient * moment;
}

function momentsOf(sum: LognormalSum, proxy: LognormalProxy, b: Vector, path: Path, series?: MomentSeries): Moments {
  if (path === "dense") return denseMoments(sum, proxy, b);
  const swept = (series && seriesMoments(sum, proxy, b, series)) ?? sweepMoments(sum, proxy, b);
  return proxy.strikeIsAlone ? withLoneStrike(proxy, b, swept) : swept;
}

export function computeOrders(
  sum: LognormalSum,
  proxy: LognormalProxy,
  sign: Sign,
  forced?: Path,
  series?: MomentSeries,
): Orders {
  const { shares, beta, z, nu, kappa } = proxy;
  const count = shares.length;
  const conditioning = vector(count);
  const b = vector(count);
  const damping = (z * z) / 6;
  let first = 0;
  for (let i = 0; i < count; i++) {
    first += shares[i] * normalCdf(sign * (beta[i] - z));
    conditioning[i] = exp(beta[i] * (z - beta[i] / 2) - damping);
    b[i] = shares[i] * conditioning[i];
  }
  first *= sign;

  const path = forced ?? cheaperPath(count, sum.width);
  const moments = momentsOf(sum, proxy, b, path, series);
  const factor = coefficients(proxy);
  const secondRounding = times(factor.second, moments.rounding.m2);
  const thirdRounding =
    secondRounding + times(factor.third, Math.abs(z + nu) * moments.rounding.m3 + 3 * moments.rounding.t3);
  const rounding = secondRounding + thirdRounding;
  if (path === "sweep" && !forced && !(rounding <= SWEEP_ROUNDING) && count <= DENSE_RESCUE_TERMS)
    return computeOrders(sum, proxy, sign, "dense");

  let second = times(factor.second, moments.m2);
  let third = second + times(factor.third, (z + nu) * moments.m3 - 3 * moments.t3);
  // A correction lost in rounding that would show in the price is left out, and stays counted in the estimate.
  if (secondRounding > SWEEP_ROUNDING && Math.abs(second) < secondRounding) second = 0;
  if (thirdRounding > SWEEP_ROUNDING && Math.abs(third) < thirdRounding) third = 0;
  const zeroth = sign * (normalCdf(sign * (nu - z)) - kappa * normalCdf(-sign * z));
  return {
    prices: [zeroth, first, first + second, first + second + third],
    second,
    third,
    rounding,
    path,
    moments,
    conditioning,
  };
}

/** The reverse of `computeOrders`, for the price at one order. */
export function reverseOrders(proxy: LognormalProxy, orders: Orders, sign: Sign, order: number, bar: Adjoint): void {
  const { shares, beta, z, nu, kappa } = proxy;
  if (order === 0) {
    // Black's formula is stationary in z.
    bar.nu += normalDensity(nu - z);
    bar.kappa -= sign * normalCdf(-sign * z);
    return;
  }
  for (let i = 0; i < shares.length; i++) {
    const density = shares[i] * INVERSE_SQRT_2PI * exp(-0.5 * (beta[i] - z) ** 2);
    bar.shares[i] += sign * normalCdf(sign * (beta[i] - z));
    bar.beta[i] += density;
    bar.z -= density;
  }

  const hasSecond = order >= 2 && orders.second !== 0;
  const hasThird = order === 3 && orders.third !== 0;
  if (!hasSecond && !hasThird) return;
  const { moments, conditioning } = orders;
  const factor = coefficients(proxy);
  const third = hasThird ? factor.third : 0;
  const seed: MomentValues = {
    m2: factor.second * (Number(hasSecond) + Number(hasThird)),
    m3: third * (z + nu),
    t3: -3 * third,
  };
  const squarePart = seed.m2 * moments.m2;
  const cubePart = hasThird ? seed.m3 * moments.m3 + seed.t3 * moments.t3 : 0;
  const shiftBar = hasThird ? third * moments.m3 : 0;
  const logSBar = -squarePart - 2 * cubePart;
  bar.kappa += logSBar / kappa;
  bar.nu += logSBar / nu + shiftBar;
  bar.z += shiftBar - (squarePart * z) / 3;

  moments.reverse(seed, bar);
  for (let i = 0; i < shares.length; i++) {
    const shareBar = bar.b[i] * conditioning[i];
    bar.shares[i] += shareBar;
    bar.beta[i] += shareBar * shares[i] * (z - beta[i]);
    bar.z += shareBar * shares[i] * (beta[i] - z / 3);
  }
}
