// One expiry's smile: a natural cubic spline of volatility in k = ln(strike / forward), and its reverse.
import { naturalSpline, reverseSpline, reverseSplineAt, type Spline, splineAt } from "../../math/spline.js";
import { refusal } from "../../schema/problem.js";
import { type Move, movedVolatility } from "../moves.js";
import { type Axis, type Frame, type Point, placed } from "./point.js";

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

/** Quotes in the order of their deltas must be in that of their strikes too. */
export function checkOrder({ axis, locate }: Frame, points: Point[]): void {
  for (let j = 1; j < points.length; j++) {
    const before = points[j - 1];
    const after = points[j];
    if (after.k > before.k) continue;
    const detail = `${before.written} and ${after.written} give strikes in the wrong order, at volatilities ${before.volatility} and ${after.volatility}: check that each volatility stands by its delta, and that a put's is negative or marked in types.`;
    throw refusal("invalid-curve", `${locate()}/${axis}`, detail);
  }
}

/** `points` rise in k. */
export function smileThrough({ axis, time }: Frame, points: Point[]): Smile {
  const knots: number[] = [];
  const volatilities: number[] = [];
  let floor = Infinity;
  let cap = 0;
  for (const { k, volatility } of points) {
    knots.push(k);
    volatilities.push(volatility);
    floor = Math.min(floor, volatility / 2);
    cap = Math.max(cap, 2 * volatility);
  }
  const spline = naturalSpline(knots, volatilities);
  const atTheMoney = Math.min(Math.max(splineAt(spline, 0), floor), cap);
  const deviation = atTheMoney * Math.sqrt(time);
  const reach: Smile["reach"] = [knots[0] / deviation, knots[knots.length - 1] / deviation];
  return { time, axis, points, spline, floor, cap, atTheMoney, deviation, reach };
}

/** The same quotes in another frame, after a move. */
export function movedSmile({ smile, frame: sent }: { smile: Smile; frame: Frame }, frame: Frame, move: Move): Smile {
  if (move.rise === 0 && frame.time === sent.time && frame.forward === sent.forward) return smile;
  const locate = (): string => `${frame.locate()}/volatilities`;
  const moved = smile.points.map(({ row, written, d1, volatility }) =>
    placed(frame, row, written, d1, movedVolatility(volatility, move, locate, true)),
  );
  checkOrder(frame, moved);
  return smileThrough(frame, moved);
}

/** r(x): the volatility x standard deviations from the forward, over that at the money. */
export function ratioAt({ spline, floor, cap, atTheMoney, deviation }: Smile, x: number): number {
  const volatility = splineAt(spline, x * deviation);
  return (volatility < floor ? floor : volatility > cap ? cap : volatility) / atTheMoney;
}

/** The reverse of `ratioAt`, `smileThrough` and `placed`. */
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
