// One expiry's smile: a natural cubic spline of volatility in k = ln(strike / forward), and its reverse.
import { naturalSpline, type Spline, splineAt } from "../../math/spline.js";
import { refusal } from "../../schema/problem.js";
import { type Move, movedVolatility } from "../scenarios.js";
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
