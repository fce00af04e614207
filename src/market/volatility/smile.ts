// One expiry's smile: a natural cubic spline of volatility in k = ln(strike / forward), and its reverse.
import { normalCdf, normalDensity, normalQuantile } from "../../math/normal.js";
import { naturalSpline, reverseSpline, reverseSplineAt, type Spline, splineAt } from "../../math/spline.js";
import { refusal } from "../../schema/problem.js";
import type { SmileQuotes } from "../../schema/smile.js";

type Axis = "strikes" | "moneyness" | "deltas";

export const AXES: Axis[] = ["strikes", "moneyness", "deltas"];

interface Point {
  /** The strike, moneyness or delta, as it was sent. */
  written: number;
  volatility: number;
  k: number;
  /** For a delta. */
  d1: number;
}

export interface Smile {
  time: number;
  axis: Axis;
  points: Point[];
  spline: Spline;
  /** Half the least quote, and twice the greatest. */
  floor: number;
  cap: number;
  atTheMoney: number;
  /** σ(0) √T: the unit of x. */
  deviation: number;
  /** The x of the outermost quotes. */
  reach: [number, number];
}

/** Two values of k or of d₁ this close are one quote, written twice. */
const SAME_STRIKE = 1e-12;

/** Φ⁻¹ of the call's delta. A Newton step takes the sampling quantile to full precision. */
function d1Of(delta: number): number {
  const tail = Math.min(Math.abs(delta), 1 - Math.abs(delta));
  const rough = normalQuantile(tail);
  const exact = rough - (normalCdf(rough) - tail) / normalDensity(rough);
  return delta > 0.5 || (delta < 0 && delta > -0.5) ? -exact : exact;
}

/** `forward` has the shift added, and is read only for strikes. */
export function buildSmile(
  quotes: SmileQuotes,
  time: number,
  forward: () => number,
  shift: number,
  locate: () => string,
): Smile {
  const axis = quotes.strikes ? "strikes" : quotes.moneyness ? "moneyness" : "deltas";
  const level = axis === "strikes" ? forward() : 1;
  const lift = axis === "strikes" ? shift : 0;
  const root = Math.sqrt(time);
  const points = (quotes[axis] as number[]).map((written, j): Point => {
    const volatility = quotes.volatilities[j];
    if (axis !== "deltas") return { written, volatility, k: Math.log((written + lift) / level), d1: 0 };
    const d1 = d1Of(written);
    return { written, volatility, k: volatility * root * ((volatility * root) / 2 - d1), d1 };
  });
  const place = ({ k, d1 }: Point): number => (axis === "deltas" ? -d1 : k);
  points.sort((a, b) => place(a) - place(b));
  for (let j = 1; j < points.length; j++) {
    const [before, after] = [points[j - 1], points[j]];
    const isRepeat = !(place(after) - place(before) > SAME_STRIKE);
    if (!isRepeat && after.k > before.k) continue;
    const fault = isRepeat
      ? "are the same strike: keep one"
      : `give strikes in the wrong order, at volatilities ${before.volatility} and ${after.volatility}: check that each volatility stands by its delta, and that a put's is negative`;
    throw refusal("invalid-curve", `${locate()}/${axis}`, `${before.written} and ${after.written} ${fault}.`);
  }
  const volatilities = points.map(({ volatility }) => volatility);
  const spline = naturalSpline(
    points.map(({ k }) => k),
    volatilities,
  );
  const floor = Math.min(...volatilities) / 2;
  const cap = 2 * Math.max(...volatilities);
  const atTheMoney = Math.min(Math.max(splineAt(spline, 0), floor), cap);
  const deviation = atTheMoney * root;
  const reach: Smile["reach"] = [points[0].k / deviation, points[points.length - 1].k / deviation];
  return { time, axis, points, spline, floor, cap, atTheMoney, deviation, reach };
}

/** r(x): the volatility x standard deviations from the forward, over that at the money. */
export function ratioAt({ spline, floor, cap, atTheMoney, deviation }: Smile, x: number): number {
  const volatility = splineAt(spline, x * deviation);
  return (volatility < floor ? floor : volatility > cap ? cap : volatility) / atTheMoney;
}

/** The reverse of `ratioAt` and `buildSmile`. */
export class SmileAdjoint {
  private readonly pieces: number[];
  private atTheMoney = 0;
  private deviation = 0;
  /** By the same amount on each quote, through the floor and the cap. */
  private bounds = 0;
  private ageing = 0;

  constructor(readonly smile: Smile) {
    this.pieces = smile.spline.pieces.map(() => 0);
  }

  /** Returns the derivative by k. */
  private addVolatility(k: number, bar: number): number {
    const { spline, floor, cap } = this.smile;
    const volatility = splineAt(spline, k);
    if (volatility >= floor && volatility <= cap) return reverseSplineAt(spline, k, bar, this.pieces);
    this.bounds += volatility < floor ? bar / 2 : 2 * bar;
    return 0;
  }

  /** Takes the derivative by r(x), and returns that by x. */
  addRatio(x: number, bar: number): number {
    const { atTheMoney, deviation } = this.smile;
    this.atTheMoney -= (bar * ratioAt(this.smile, x)) / atTheMoney;
    const kBar = this.addVolatility(x * deviation, bar / atTheMoney);
    this.deviation += kBar * x;
    return kBar * deviation;
  }

  /** Takes a derivative by time passing. */
  addAgeing(bar: number): void {
    this.ageing += bar;
  }

  /** Takes the derivative by σ(0) as the model's volatility. Gives those by all quotes in parallel, T, and ln forward. */
  finish(atTheMoneyBar: number): { vega: number; time: number; logForward: number } {
    const { axis, points, spline, time, deviation } = this.smile;
    const root = Math.sqrt(time);
    this.addVolatility(0, atTheMoneyBar + this.atTheMoney + this.deviation * root);
    const { knots, values } = reverseSpline(spline, this.pieces);
    const bar = { vega: this.bounds, time: (this.deviation * deviation) / (2 * time) - this.ageing, logForward: 0 };
    for (const [j, { volatility, d1 }] of points.entries()) {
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
