// Where a sum ends at the money, by its geometric proxy, for a caller that picks volatilities by it. The table here is over
// *parts*: each term's logarithm is the sum of its parts, and each column's volatility is scaled by a factor.
import { normalCdf } from "../math/normal.js";
import { type Vector, vector } from "../math/vector.js";
import { sidesOf } from "./bounds.js";
import { CANCELLED } from "./expansion/proxy.js";
import type { Layout } from "./sum.js";
import { addOuterProduct, multiply } from "./table.js";

const FARTHEST = 6;

/** It can be drawn again and again, for other amounts and factors, in the same memory. */
export class MoneyLine {
  /** By part: its covariance with the logarithm of the proxy's two sides' ratio, whose deviation is ν. */
  readonly loadings: Vector;
  nu = Number.NaN;
  /** How many deviations from its mean that logarithm is at the money, within ±6. */
  xi = Number.NaN;
  /** By part: p − n of its term, that times its factor, and the table's product with the latter. */
  private readonly spread: Vector;
  private readonly scaled: Vector;
  private readonly product: Vector;

  /** `termOf` gives each part's term, if they differ. */
  constructor(
    private readonly parts: Layout,
    private readonly table: Vector,
    private readonly termOf: number[] | undefined,
  ) {
    const count = parts.columns.length;
    this.loadings = vector(count);
    this.spread = vector(count);
    this.scaled = vector(count);
    this.product = vector(count);
  }

  /** False if a side is empty or the proxy has no variance. */
  draw(amounts: Vector, factors: Vector): boolean {
    const { positive, negative } = sidesOf({ amounts });
    if (!(positive > 0 && negative > 0)) return false;
    const { parts, table, termOf, loadings, spread, scaled, product } = this;
    const { columns, width } = parts;
    product[0] = 0;
    for (let p = 1; p < columns.length; p++) {
      const amount = amounts[termOf ? termOf[p] : p];
      spread[p] = amount / (amount > 0 ? positive : negative);
      scaled[p] = spread[p] * factors[columns[p]];
      product[p] = 0;
    }
    multiply(parts, table, scaled, product);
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
    if (!(nu2 > CANCELLED * gross)) return false;
    this.nu = Math.sqrt(nu2);
    this.xi = Math.min(Math.max((Math.log(negative / positive) + difference / 2) / this.nu, -FARTHEST), FARTHEST);
    return true;
  }

  /** What a call is worth if it is exercised just where the proxy passes the line: the expansion's first order. Terms are parts. */
  call(amounts: Vector): number {
    const { loadings, nu, xi } = this;
    let value = 0;
    for (let i = 0; i < amounts.length; i++) value += amounts[i] * normalCdf(loadings[i] / nu - xi);
    return value;
  }

  /** The reverse of `draw`: adds to `bar`. */
  reverse(
    amounts: Vector,
    factors: Vector,
    lineBar: Pick<MoneyLine, "loadings" | "nu" | "xi">,
    bar: { factors: number[]; amounts: Vector; table: Vector },
  ): void {
    const { parts, table, termOf, loadings, nu, xi, spread, scaled, product } = this;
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
}
