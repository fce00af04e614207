import { exp, expm1 } from "../../math/exponential.js";
import { dot } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import { quadraticForm } from "../table.js";
import type { Orders } from "./orders.js";
import type { LognormalProxy } from "./proxy.js";

/** W, the proxy's variance, and r², that of the sum less the proxy. Both are over A₊². */
export function variances(
  sum: LognormalSum,
  { plus, minus, shares, kappa }: LognormalProxy,
): { W: number; r2: number } {
  const cross = dot(plus.weights, minus.loadings);
  const W = expm1(plus.variance) + kappa * (kappa * expm1(minus.variance) - 2 * expm1(cross));
  let shared = 0;
  for (let i = 1; i < shares.length; i++)
    shared += shares[i] * (expm1(plus.loadings[i]) - kappa * expm1(minus.loadings[i]));
  return { W, r2: Math.max(quadraticForm(sum, sum.growth, shares) - 2 * shared + W, 0) };
}

export function thirdOrderError(sum: LognormalSum, proxy: LognormalProxy, orders: Orders): number {
  const { W, r2 } = variances(sum, proxy);
  const m2 = Math.max(orders.moments.m2, 0);
  const local =
    Math.abs(orders.third) +
    (orders.second === 0
      ? 0
      : (Math.abs(orders.second) * Math.sqrt(m2) * exp(proxy.z ** 2 / 6)) / (proxy.kappa * proxy.nu));
  return local + 0.3 * Math.sqrt(r2) * Math.min(r2 / W, 1) + orders.rounding;
}
