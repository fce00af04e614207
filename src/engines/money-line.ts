// Where a sum ends at the money, by its geometric proxy, for a caller that picks volatilities by it. The table here is over
// *parts*: each term's logarithm is the sum of its parts, and each column's volatility is scaled by a factor.
import { normalCdf } from "../math/normal.js";
import { type Vector, vector } from "../math/vector.js";
import { sidesOf } from "./bounds.js";
import { CANCELLED } from "./expansion/proxy.js";
import type { Layout } from "./sum.js";
import { addOuterProduct, multiply } from "./table.js";

export interface MoneyLine {
  /** By part: its covariance with the logarithm of the proxy's two sides' ratio, whose deviation is ν. */
  loadings: Vector;
  nu: number;
  /** How many deviations from its mean that logarithm is at the money, within ±6. */
  xi: number;
  /** By part: p − n of its term, that times its factor, and the table's product with the latter. */
  spread: Vector;
  scaled: Vector;
  product: Vector;
}

const FARTHEST = 6;

/** `termOf` gives each part's term, if they differ. Returns undefined if a side is empty or the proxy has no variance. */
export function moneyLine(
  parts: Layout,
  table: Vector,
  factors: number[],
  amounts: Vector,
  termOf: number[] | undefined,
): MoneyLine | undefined {
  const { positive, negative } = sidesOf({ amounts });
  if (!(positive > 0 && negative > 0)) return undefined;
  const { columns, width } = parts;
  const spread = vector(columns.length);
  const scaled = vector(columns.length);
  for (let p = 1; p < columns.length; p++) {
    const amount = amounts[termOf ? termOf[p] : p];
    spread[p] = amount / (amount > 0 ? positive : negative);
    scaled[p] = spread[p] * factors[columns[p]];
  }
  const product = multiply(parts, table, scaled);
  const loadings = vector(columns.length);
  let nu2 = 0;
  let difference = 0;
  let gross = 0;
  for (let p = 1; p < columns.length; p++) {
    const factor = factors[columns[p]];
    loadings[p] = factor * product[p];
    nu2 += spread[p] * loadings[p];
    // pᵀVp − nᵀVn = (p + n)ᵀ V (p − n)
    difference += Math.abs(spread[p]) * loadings[p];
    gross += Math.abs(scaled[p]) * factor * table[p * width + columns[p]];
  }
  if (!(nu2 > CANCELLED * gross)) return undefined;
  const nu = Math.sqrt(nu2);
  const xi = Math.min(Math.max((Math.log(negative / positive) + difference / 2) / nu, -FARTHEST), FARTHEST);
  return { loadings, nu, xi, spread, scaled, product };
}

/** What a call is worth if it is exercised just where the proxy passes the line: the expansion's first order. Terms are parts. */
export function callOnLine(amounts: Vector, { loadings, nu, xi }: MoneyLine): number {
  let value = 0;
  for (let i = 0; i < amounts.length; i++) value += amounts[i] * normalCdf(loadings[i] / nu - xi);
  return value;
}

/** The reverse of `moneyLine`: adds to `bar`. */
export function reverseMoneyLine(
  parts: Layout,
  table: Vector,
  factors: number[],
  amounts: Vector,
  termOf: number[] | undefined,
  { loadings, nu, xi, spread, scaled, product }: MoneyLine,
  lineBar: Pick<MoneyLine, "loadings" | "nu" | "xi">,
  bar: { factors: number[]; amounts: Vector; table: Vector },
): void {
  const { columns } = parts;
  const logKappaBar = Math.abs(xi) < FARTHEST ? lineBar.xi / nu : 0;
  const nu2Bar = (lineBar.nu - logKappaBar * xi) / (2 * nu);
  const productBar = vector(columns.length);
  for (let p = 1; p < columns.length; p++) {
    const loadingBar = lineBar.loadings[p] + nu2Bar * spread[p] + (logKappaBar * Math.abs(spread[p])) / 2;
    productBar[p] = loadingBar * factors[columns[p]];
    bar.factors[columns[p]] += loadingBar * product[p];
  }
  addOuterProduct(parts, bar.table, 1, productBar, scaled);
  const scaledBar = multiply(parts, table, productBar);
  const { positive, negative } = sidesOf({ amounts });
  let positiveBar = -logKappaBar;
  let negativeBar = -logKappaBar;
  for (let p = 1; p < columns.length; p++) {
    const isPositive = spread[p] > 0;
    bar.factors[columns[p]] += scaledBar[p] * spread[p];
    const spreadBar =
      scaledBar[p] * factors[columns[p]] + loadings[p] * (nu2Bar + (isPositive ? 0.5 : -0.5) * logKappaBar);
    bar.amounts[termOf ? termOf[p] : p] += spreadBar / (isPositive ? positive : negative);
    if (isPositive) positiveBar -= spreadBar * spread[p];
    else negativeBar += spreadBar * spread[p];
  }
  for (let i = 0; i < amounts.length; i++)
    bar.amounts[i] += amounts[i] > 0 ? positiveBar / positive : negativeBar / negative;
}
