// The mean of a smile's shape r over a normal x, and its reverse. A book spends more time here than anywhere else.
import { pieceAt, reverseSpline, STRIDE } from "../../math/spline.js";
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
  const { knots, pieces } = spline;
  let total = 0;
  // Neighbouring nodes mostly share a piece, so its cubic is loaded once for them.
  for (let node = 0, piece = 0; node < NODES.length; ) {
    let k = (centre + spread * NODES[node]) * deviation;
    piece = pieceAt(spline, k, piece);
    const at = STRIDE * piece;
    const origin = pieces[at];
    const c0 = pieces[at + 1];
    const c1 = pieces[at + 2];
    const c2 = pieces[at + 3];
    const c3 = pieces[at + 4];
    const end = piece < knots.length ? knots[piece] : Infinity;
    do {
      const u = k - origin;
      const volatility = c0 + u * (c1 + u * (c2 + u * c3));
      total += MASSES[node] * (volatility < floor ? floor : volatility > cap ? cap : volatility);
      if (++node === NODES.length) break;
      k = (centre + spread * NODES[node]) * deviation;
    } while (k < end);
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

  /** Takes the derivative by `meanRatio`, whose value was `mean`, and adds those by its arguments to `out`. */
  addMean(centre: number, spread: number, mean: number, bar: number, out: { centre: number; spread: number }): void {
    const { spline, floor, cap, atTheMoney, deviation } = this.smile;
    const { knots, pieces } = spline;
    const totalBar = bar / atTheMoney;
    let centreBar = 0;
    let spreadBar = 0;
    for (let node = 0, piece = 0; node < NODES.length; ) {
      let k = (centre + spread * NODES[node]) * deviation;
      piece = pieceAt(spline, k, piece);
      const at = STRIDE * piece;
      const origin = pieces[at];
      const c0 = pieces[at + 1];
      const c1 = pieces[at + 2];
      const c2 = pieces[at + 3];
      const c3 = pieces[at + 4];
      const end = piece < knots.length ? knots[piece] : Infinity;
      let kBar = 0;
      let c0Bar = 0;
      let c1Bar = 0;
      let c2Bar = 0;
      let c3Bar = 0;
      do {
        const u = k - origin;
        const volatility = c0 + u * (c1 + u * (c2 + u * c3));
        const own = totalBar * MASSES[node];
        if (volatility < floor) this.bounds += own / 2;
        else if (volatility > cap) this.bounds += 2 * own;
        else {
          const slope = own * (c1 + u * (2 * c2 + 3 * u * c3));
          kBar += slope;
          spreadBar += slope * NODES[node];
          c0Bar += own;
          c1Bar += own * u;
          c2Bar += own * u * u;
          c3Bar += own * u * u * u;
        }
        if (++node === NODES.length) break;
        k = (centre + spread * NODES[node]) * deviation;
      } while (k < end);
      centreBar += kBar;
      this.pieces[at] -= kBar;
      this.pieces[at + 1] += c0Bar;
      this.pieces[at + 2] += c1Bar;
      this.pieces[at + 3] += c2Bar;
      this.pieces[at + 4] += c3Bar;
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
    const { axis, points, spline, time, atTheMoney, deviation } = this.smile;
    const root = Math.sqrt(time);
    // σ(0) is itself a mean with no spread, and one that is not divided by σ(0).
    const moneyBar = atTheMoneyBar + this.atTheMoney + this.deviation * root;
    this.addMean(0, 0, 0, moneyBar * atTheMoney, { centre: 0, spread: 0 });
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
