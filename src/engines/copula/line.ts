// The sum along ξ, once the other factors are drawn.
import { tabulatedExp } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { Factors } from "../integration/factors.js";
import { type Quantiles, REACH, valueAt } from "./quantiles.js";

/** A term, or a block that stands for some. */
export interface Piece {
  /** Its amount, over the larger side of the sum. */
  share: number;
  table: Quantiles;
  /** Its parts, as the factors number them. `second` is 0 if it has one only. */
  first: number;
  second: number;
  /** The deviation that takes its first part to the table's z, or 0 if it stands still. */
  deviation: number;
}

/** Terms between heartbeats: a millisecond or two. */
const BEAT = 1e4;

export class Line {
  /** Outside ±reach in ξ, no piece has any weight. */
  readonly reach: number;
  /** The pieces' tables, each times its share, end to end: one array is read three times as fast as many. */
  private readonly values: Vector;
  /** By piece: where its table starts. One more entry ends the last. */
  private readonly starts: Vector;
  /** By piece, at ξ = 0 and for each unit of ξ: its place among the values, and the logarithm of its second part. */
  private readonly places: Vector;
  private readonly paces: Vector;
  private readonly lifts: Vector;
  private readonly slopes: Vector;
  private readonly hasProducts: boolean;
  private sinceBeat = 0;

  constructor(
    readonly constant: number,
    readonly pieces: Piece[],
    readonly factors: Factors,
  ) {
    const { beta } = factors;
    const size = pieces.length;
    this.values = vector(pieces.reduce((count, { table }) => count + table.values.length, 0));
    this.starts = vector(size + 1);
    this.places = vector(size);
    this.paces = vector(size);
    this.lifts = vector(size);
    this.slopes = vector(size);
    this.hasProducts = pieces.some(({ second }) => second > 0);
    let farthest = 0;
    for (let i = 0, at = 0; i < size; i++) {
      const { share, table, first, second, deviation } = pieces[i];
      for (let n = 0; n < table.values.length; n++) this.values[at++] = share * table.values[n];
      this.starts[i + 1] = at;
      const rho = deviation > 0 ? beta[first] / deviation : 0;
      this.paces[i] = rho / table.step;
      this.slopes[i] = beta[second];
      farthest = Math.max(farthest, Math.abs(rho) * table.tail + Math.abs(beta[second]));
    }
    this.reach = REACH + farthest;
  }

  /** Takes each part's residual less half its variance. */
  moveTo(residuals: Vector): void {
    const { pieces, starts, places, lifts, slopes } = this;
    const { variances } = this.factors;
    for (let i = 0; i < pieces.length; i++) {
      const { table, first, second, deviation } = pieces[i];
      const z = deviation > 0 ? (residuals[first] + 0.5 * variances[first]) / deviation : 0;
      places[i] = starts[i] + (z - table.from) / table.step;
      if (second > 0) lifts[i] = residuals[second] - 0.5 * slopes[i] * slopes[i];
    }
    this.sinceBeat += pieces.length;
    if (this.sinceBeat < BEAT) return;
    this.sinceBeat = 0;
    heartbeat();
  }

  at(xi: number): number {
    const { values, starts, places, paces, lifts, slopes, hasProducts } = this;
    let total = this.constant;
    for (let i = 0; i < places.length; i++) {
      const value = valueAt(values, places[i] + paces[i] * xi, starts[i] + 1, starts[i + 1] - 2);
      total += hasProducts ? value * tabulatedExp(lifts[i] + slopes[i] * xi) : value;
    }
    return total;
  }

  /**
   * The sum at each of some ξ, in one pass, which on a long schedule spares most misses of the cache. Returns the pieces'
   * sizes, with no sign, added up by `weights`.
   */
  along(xis: Vector, weights: Vector, totals: Vector): number {
    const { values, starts, places, paces, lifts, slopes, hasProducts } = this;
    let gross = 0;
    for (let j = 0; j < xis.length; j++) totals[j] = this.constant;
    for (let i = 0; i < places.length; i++) {
      const place = places[i];
      const pace = paces[i];
      const low = starts[i] + 1;
      const high = starts[i + 1] - 2;
      for (let j = 0; j < xis.length; j++) {
        let value = valueAt(values, place + pace * xis[j], low, high);
        if (hasProducts) value *= tabulatedExp(lifts[i] + slopes[i] * xis[j]);
        totals[j] += value;
        gross += weights[j] * Math.abs(value);
      }
    }
    return gross;
  }
}
