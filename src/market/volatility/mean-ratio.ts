// The mean of a smile's shape r over a normal x, and its reverse. A book spends more time here than anywhere else.
import { pieceAt, reverseSpline, reverseSplineAt, splineAt } from "../../math/spline.js";
import { type Vector, vector } from "../../math/vector.js";
import type { Smile } from "./smile.js";

/** The 7-point Gauss-Hermite rule for a standard normal. Its nodes rise, so that one walk up the spline serves them all. */
const OUTER = [1.1544053947399682, 2.366759410734541, 3.7504397177257425];
const OUTER_MASSES = [0.2401231786050127, 0.0307571239675865, 0.000548268855972217];
const NODES = Float64Array.of(...OUTER.map((x) => -x).reverse(), 0, ...OUTER);
const MASSES = Float64Array.of(...OUTER_MASSES.toReversed(), 16 / 35, ...OUTER_MASSES);

/** E r(centre + spread × Z), for a spread of 0 or more. */
export function meanRatio(
  { spline, floor, cap, atTheMoney, deviation }: Smile,
  centre: number,
  spread: number,
): number {
  let total = 0;
  for (let node = 0, piece = 0; node < NODES.length; node++) {
    const k = (centre + spread * NODES[node]) * deviation;
    piece = pieceAt(spline, k, piece);
    const volatility = splineAt(spline, k, piece);
    total += MASSES[node] * (volatility < floor ? floor : volatility > cap ? cap : volatility);
  }
  return total / atTheMoney;
}

/** The reverse of `meanRatio`, and then of `smileThrough` and `placed`. */
export class SmileAdjoint {
  private readonly pieces: Vector;
  private atTheMoney = 0;
  private deviation = 0;
  /** By the same amount on each quote, through the floor and the cap. */
  private bounds = 0;
  private ageing = 0;

  constructor(readonly smile: Smile) {
    this.pieces = vector(smile.spline.pieces.length);
  }

  /** Takes the derivative by the held volatility at k, whose value on the spline is given. Returns that by k. */
  private addVolatility(k: number, piece: number, volatility: number, bar: number): number {
    const { spline, floor, cap } = this.smile;
    if (volatility >= floor && volatility <= cap) return reverseSplineAt(spline, k, bar, this.pieces, piece);
    this.bounds += volatility < floor ? bar / 2 : 2 * bar;
    return 0;
  }

  /** Takes the derivative by `meanRatio`, whose value was `mean`, and adds those by its arguments to `out`. */
  addMean(centre: number, spread: number, mean: number, bar: number, out: { centre: number; spread: number }): void {
    const { spline, atTheMoney, deviation } = this.smile;
    const totalBar = bar / atTheMoney;
    let centreBar = 0;
    let spreadBar = 0;
    for (let node = 0, piece = 0; node < NODES.length; node++) {
      const k = (centre + spread * NODES[node]) * deviation;
      piece = pieceAt(spline, k, piece);
      const kBar = this.addVolatility(k, piece, splineAt(spline, k, piece), totalBar * MASSES[node]);
      centreBar += kBar;
      spreadBar += kBar * NODES[node];
    }
    this.atTheMoney -= totalBar * mean;
    this.deviation += centreBar * centre + spreadBar * spread;
    out.centre += centreBar * deviation;
    out.spread += spreadBar * deviation;
  }

  /** Takes a derivative by time passing. */
  addAgeing(bar: number): void {
    this.ageing += bar;
  }

  /** Takes the derivative by σ(0) as the model's volatility. Gives those by all quotes in parallel, T, and ln forward. */
  finish(atTheMoneyBar: number): { vega: number; time: number; logForward: number } {
    const { axis, points, spline, time, deviation } = this.smile;
    const root = Math.sqrt(time);
    const piece = pieceAt(spline, 0, 0);
    this.addVolatility(0, piece, splineAt(spline, 0, piece), atTheMoneyBar + this.atTheMoney + this.deviation * root);
    const { knots, values } = reverseSpline(spline, this.pieces);
    const bar = { vega: this.bounds, time: (this.deviation * deviation) / (2 * time) - this.ageing, logForward: 0 };
    for (let j = 0; j < points.length; j++) {
      const { volatility, d1 } = points[j];
      bar.vega += values[j];
      if (axis === "strikes") bar.logForward -= knots[j];
      if (axis !== "deltas") continue;
      const spreadBar = knots[j] * (volatility * root - d1);
      bar.vega += spreadBar * root;
      bar.time += (spreadBar * volatility) / (2 * root);
    }
    return bar;
  }
}
