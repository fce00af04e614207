// The sum along ξ, once the other factors are drawn.
import { tabulatedExp } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { Factors } from "../integration/factors.js";
import { logAt, type Quantiles, REACH } from "./quantiles.js";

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
const BEAT = 1e5;

export class Line {
  /** After `at`: the sum with no term's sign, and no constant. */
  gross = 0;
  /** Outside ±reach in ξ, no piece has any weight. */
  readonly reach: number;
  private readonly logs: Vector[];
  private readonly shares: Vector;
  /** By piece, at ξ = 0 and for each unit of ξ: its place in its table, and what is added to the logarithm there. */
  private readonly places: Vector;
  private readonly paces: Vector;
  private readonly lifts: Vector;
  private readonly slopes: Vector;
  private sinceBeat = 0;

  constructor(
    readonly constant: number,
    readonly pieces: Piece[],
    readonly factors: Factors,
  ) {
    const { beta } = factors;
    const size = pieces.length;
    this.logs = pieces.map(({ table }) => table.logs);
    this.shares = vector(size);
    this.places = vector(size);
    this.paces = vector(size);
    this.lifts = vector(size);
    this.slopes = vector(size);
    let farthest = 0;
    for (let i = 0; i < size; i++) {
      const { share, table, first, second, deviation } = pieces[i];
      this.shares[i] = share;
      this.paces[i] = deviation > 0 ? beta[first] / (deviation * table.step) : 0;
      this.slopes[i] = beta[second];
      farthest = Math.max(farthest, Math.abs(this.paces[i]) * table.step * table.tail + Math.abs(beta[second]));
    }
    this.reach = REACH + farthest;
  }

  /** Takes each part's residual less half its variance. */
  moveTo(residuals: Vector): void {
    const { pieces, places, lifts, slopes } = this;
    const { variances } = this.factors;
    for (let i = 0; i < pieces.length; i++) {
      const { table, first, second, deviation } = pieces[i];
      const z = deviation > 0 ? (residuals[first] + 0.5 * variances[first]) / deviation : 0;
      places[i] = (z - table.from) / table.step;
      lifts[i] = (second > 0 ? residuals[second] - 0.5 * slopes[i] * slopes[i] : 0) - table.logMean;
    }
  }

  at(xi: number): number {
    const { logs, shares, places, paces, lifts, slopes } = this;
    let total = this.constant;
    let gross = 0;
    for (let i = 0; i < shares.length; i++) {
      const term = shares[i] * tabulatedExp(logAt(logs[i], places[i] + paces[i] * xi) + lifts[i] + slopes[i] * xi);
      total += term;
      gross += Math.abs(term);
    }
    this.gross = gross;
    this.sinceBeat += shares.length;
    if (this.sinceBeat > BEAT) {
      this.sinceBeat = 0;
      heartbeat();
    }
    return total;
  }
}
