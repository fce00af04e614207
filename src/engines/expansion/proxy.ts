// The proxy: each side of the sum replaced by one lognormal. Names follow docs/method.md.
import { dot, type Vector, vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import { addOuterProduct, multiply, quadraticForm } from "../table.js";
import type { Adjoint } from "./adjoint.js";

export type ProxyName = "geometric" | "levy";

export interface Side {
  /** A₊ or A₋. */
  size: number;
  /** How many random terms it has. */
  terms: number;
  /** p or n, once scaled. */
  weights: Vector;
  /** V × weights. */
  loadings: Vector;
  variance: number;
  /** The weighted mean of its terms' own variances. */
  gross: number;
  /** Levy's factor on the weights, where it was applied. */
  scale: number | undefined;
}

export interface LognormalProxy {
  plus: Side;
  minus: Side;
  constantIsPositive: boolean;
  /** True if the constant is all of the negative side, and every other term is positive. */
  strikeIsAlone: boolean;
  /** The amounts over A₊. */
  shares: Vector;
  kappa: number;
  /** Zero if the proxy has no variance; `beta` and `z` then mean nothing. */
  nu: number;
  beta: Vector;
  z: number;
}

/** A variance this small against those that cancelled to give it is rounding. */
export const CANCELLED = 1e-14;

function buildSide(sum: LognormalSum, sign: number, holdsConstant: boolean, name: ProxyName): Side {
  const { amounts } = sum;
  const count = amounts.length;
  const weights = vector(count);
  let size = holdsConstant ? sign * amounts[0] : 0;
  let terms = 0;
  for (let i = 1; i < count; i++)
    if (sign * amounts[i] > 0) {
      size += sign * amounts[i];
      terms++;
    }
  if (holdsConstant) weights[0] = (sign * amounts[0]) / size;
  if (terms === 0) return { size, terms, weights, loadings: vector(count), variance: 0, gross: 0, scale: undefined };
  let gross = 0;
  for (let i = 1; i < count; i++)
    if (sign * amounts[i] > 0) {
      weights[i] = (sign * amounts[i]) / size;
      gross += weights[i] * varianceOf(sum, i);
    }
  const loadings = multiply(sum, sum.covariance, weights);
  const variance = dot(weights, loadings);
  if (name === "geometric" || variance <= CANCELLED * gross)
    return { size, terms, weights, loadings, variance, gross, scale: undefined };

  const matched = Math.log1p(quadraticForm(sum, sum.growth, weights));
  const scale = Math.sqrt(matched / variance);
  for (let i = 0; i < count; i++) {
    weights[i] *= scale;
    loadings[i] *= scale;
  }
  return { size, terms, weights, loadings, variance: matched, gross: scale * gross, scale };
}

/** The reverse of `buildSide`: turns `weightsBar` into the derivative with respect to each amount's size, times `size`. */
function reverseSide(
  sum: LognormalSum,
  { weights, loadings, variance, scale }: Side,
  weightsBar: Vector,
  bar: Adjoint,
): void {
  let plain = weights;
  if (scale !== undefined) {
    plain = weights.map((x) => x / scale);
    const logScaleBar = dot(weights, weightsBar);
    const secondMomentBar = (logScaleBar / (2 * variance)) * Math.exp(-variance);
    const plainVarianceBar = (-logScaleBar * scale * scale) / (2 * variance);
    const grown = multiply(sum, sum.growth, plain);
    for (let i = 0; i < plain.length; i++)
      weightsBar[i] =
        scale * weightsBar[i] + 2 * (secondMomentBar * grown[i] + (plainVarianceBar * loadings[i]) / scale);
    addOuterProduct(sum, bar.growth, secondMomentBar, plain, plain);
    addOuterProduct(sum, bar.covariance, plainVarianceBar, plain, plain);
  }
  const sizeBar = dot(plain, weightsBar);
  for (let i = 0; i < plain.length; i++) weightsBar[i] -= sizeBar;
}

/** `constantIsPositive` can hold the constant on its side while a bump takes it through zero, where the price has a kink. */
export function buildProxy(
  sum: LognormalSum,
  name: ProxyName,
  constantIsPositive: boolean = sum.amounts[0] > 0,
): LognormalProxy {
  const count = sum.amounts.length;
  const plus = buildSide(sum, 1, constantIsPositive, name);
  const minus = buildSide(sum, -1, !constantIsPositive, name);
  const shares = vector(count);
  const beta = vector(count);
  const { amounts } = sum;
  const { weights: p, loadings: h, size } = plus;
  const { weights: n, loadings: g } = minus;
  let nu2 = 0;
  let tilt = 0;
  for (let i = 0; i < count; i++) {
    const u = h[i] - g[i];
    nu2 += (p[i] - n[i]) * u;
    tilt += n[i] * u;
    beta[i] = u;
    shares[i] = amounts[i] / size;
  }
  const nu = nu2 <= CANCELLED * (plus.gross + minus.gross) ? 0 : Math.sqrt(nu2);
  for (let i = 0; i < count; i++) beta[i] = (beta[i] - tilt) / nu;
  const kappa = minus.size / plus.size;
  const strikeIsAlone = !constantIsPositive && plus.terms === count - 1;
  return { plus, minus, constantIsPositive, strikeIsAlone, shares, kappa, nu, beta, z: moneyOf(kappa, nu) };
}

function moneyOf(kappa: number, nu: number): number {
  return Math.log(kappa) / nu + nu / 2;
}

/** What `buildProxy` gives for a sum that differs only in its constant, which is alone on its side in both. */
export function withStrike({ plus, minus, shares: before, nu, beta }: LognormalProxy, size: number): LognormalProxy {
  const kappa = size / plus.size;
  const shares = vector(before.length);
  shares.set(before);
  shares[0] = -kappa;
  const { terms, weights, loadings, variance, gross, scale } = minus;
  const strike = { size, terms, weights, loadings, variance, gross, scale };
  return {
    plus,
    minus: strike,
    constantIsPositive: false,
    strikeIsAlone: true,
    shares,
    kappa,
    nu,
    beta,
    z: moneyOf(kappa, nu),
  };
}

/** The reverse of `buildProxy`: the derivative of A₊ × `price` with respect to each amount. */
export function reverseProxy(sum: LognormalSum, proxy: LognormalProxy, price: number, bar: Adjoint): Vector {
  const { plus, minus, shares, kappa, nu, beta } = proxy;
  const count = shares.length;
  const kappaBar = bar.kappa + bar.z / (kappa * nu);
  const nu2Bar = (bar.nu + bar.z * (0.5 - Math.log(kappa) / (nu * nu)) - dot(bar.beta, beta) / nu) / (2 * nu);
  let tiltBar = 0;
  for (let i = 0; i < count; i++) tiltBar -= bar.beta[i] / nu;

  // All that the forward pass took from V came through u = V (p − n) and g = V n.
  const spread = vector(count);
  const uBar = vector(count);
  const gBar = vector(count);
  for (let i = 0; i < count; i++) {
    spread[i] = plus.weights[i] - minus.weights[i];
    uBar[i] = bar.beta[i] / nu + tiltBar * minus.weights[i] + nu2Bar * spread[i];
    gBar[i] = bar.g[i] + bar.nuMinus2 * minus.weights[i];
  }
  addOuterProduct(sum, bar.covariance, 1, uBar, spread);
  addOuterProduct(sum, bar.covariance, 1, gBar, minus.weights);
  const pBar = multiply(sum, sum.covariance, uBar);
  const nBar = multiply(sum, sum.covariance, gBar);
  for (let i = 0; i < count; i++) {
    const u = plus.loadings[i] - minus.loadings[i];
    pBar[i] += nu2Bar * u;
    nBar[i] += bar.nuMinus2 * minus.loadings[i] + tiltBar * u - pBar[i];
  }
  reverseSide(sum, plus, pBar, bar);
  reverseSide(sum, minus, nBar, bar);

  const positiveSideBar = price - dot(bar.shares, shares) - kappaBar * kappa;
  const amountsBar = vector(count);
  for (let i = 0; i < count; i++) {
    const positive = i === 0 ? proxy.constantIsPositive : sum.amounts[i] > 0;
    amountsBar[i] = bar.shares[i] + (positive ? pBar[i] + positiveSideBar : -nBar[i] / kappa - kappaBar);
  }
  return amountsBar;
}
