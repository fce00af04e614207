// The paper's own algorithm at order 3: a triple sum over i ≥ j ≥ k with one normal density and one exp a term.
// It takes the workloads' flat markets only, and does no validation and no error estimate.
import type { PriceRequest } from "../../src/index.js";
import { normalCdf, normalDensity } from "../../src/math/normal.js";

export interface FlatTrade {
  /** The strike comes first, with no variance. */
  amounts: number[];
  covariance: Float64Array[];
  discount: number;
}

export function flatten({ option, market }: PriceRequest): FlatTrade {
  const rate = market.rate as number;
  const expiry = option.expiry as number;
  const terms = [{ amount: -option.strike, asset: 0, time: 0, volatility: 0 }];
  for (const [asset, leg] of option.legs.entries()) {
    const { spot, volatility } = market.assets[leg.asset] as { spot: number; volatility: number };
    const { from, to, count } = (leg.averaging?.dates ?? { from: expiry, to: expiry, count: 1 }) as Record<
      string,
      number
    >;
    for (let k = 0; k < count; k++) {
      const time = from + (k * (to - from)) / Math.max(count - 1, 1);
      terms.push({ amount: (leg.weight * spot * Math.exp(rate * time)) / count, asset, time, volatility });
    }
  }
  const { correlation = 0 } = market;
  const covariance = terms.map((a) => {
    const row = new Float64Array(terms.length);
    for (let j = 0; j < terms.length; j++) {
      const b = terms[j];
      const rho =
        a.asset === b.asset ? 1 : typeof correlation === "number" ? correlation : correlation.matrix[a.asset][b.asset];
      row[j] = rho * a.volatility * b.volatility * Math.min(a.time, b.time);
    }
    return row;
  });
  return { amounts: terms.map(({ amount }) => amount), covariance, discount: Math.exp(-rate * expiry) };
}

export function baselinePrice(request: PriceRequest): number {
  const { amounts, covariance: V, discount } = flatten(request);
  const dot = (x: ArrayLike<number>, y: number[]): number => y.reduce((sum, value, i) => sum + value * x[i], 0);
  const positive = amounts.reduce((sum, amount) => sum + Math.max(amount, 0), 0);
  const negative = amounts.reduce((sum, amount) => sum + Math.max(-amount, 0), 0);
  const c = amounts.map((amount) => amount / positive);
  const n = amounts.map((amount) => Math.max(-amount, 0) / negative);
  const spread = c.map((share, i) => Math.max(share, 0) - n[i]);
  const u = V.map((row) => dot(row, spread));
  const g = V.map((row) => dot(row, n));
  const [nu, nuMinus2, tilt] = [Math.sqrt(dot(u, spread)), dot(g, n), dot(u, n)];
  const beta = u.map((x) => (x - tilt) / nu);
  const z = Math.log(negative / positive) / nu + nu / 2;
  const s = (negative / positive) * nu;

  let price = 0;
  for (let i = 0; i < c.length; i++) {
    const [second, third] = rowSums(i, V, c, g, beta, z, nu, nuMinus2);
    price += c[i] * normalCdf(beta[i] - z) + second / s + third / (6 * s * s);
  }
  return discount * positive * price;
}

/** The terms of the double and the triple sum that start with i. */
function rowSums(
  i: number,
  V: Float64Array[],
  c: number[],
  g: number[],
  beta: number[],
  z: number,
  nu: number,
  nuMinus2: number,
): number[] {
  const Vi = V[i];
  let second = 0;
  let third = 0;
  for (let j = 0; j <= i; j++) {
    const Vj = V[j];
    const pair = c[i] * c[j];
    const pairD = z - beta[i] - beta[j];
    second += (i === j ? 1 : 2) * pair * Math.exp(Vi[j] - g[i] - g[j] + nuMinus2) * normalDensity(pairD);
    const exponent = Vi[j] - 2 * (g[i] + g[j]) + 3 * nuMinus2;
    for (let k = 0; k <= j; k++) {
      const orderings = i === k ? 1 : i === j || j === k ? 3 : 6;
      const d = pairD - beta[k];
      third += orderings * pair * c[k] * Math.exp(exponent + Vi[k] + Vj[k] - 2 * g[k]) * normalDensity(d) * (d + nu);
    }
  }
  return [second, third];
}
