// The steps that take a chain's rows to one quote a strike. Each takes and gives points in the order of their strikes.
import { refusal } from "../../schema/problem.js";
import type { SmileQuotes } from "../../schema/smile.js";
import { type Frame, isPut, type Point, placed } from "./point.js";

/** Takes out the points that `isFaulty` picks, and warns with the reason. */
export type Drop = (points: Point[], isFaulty: (point: Point, at: number) => boolean, why: string) => Point[];

/** A median strike this many times from the forward is in other units. */
const FARTHEST_MEDIAN = 10;
/** Vendors write 0 or about 0.001 where their solver fails. A pegged currency's volatilities are that low throughout. */
const PLACEHOLDER = 0.01;
const ORDINARY = 0.05;
/** Quotes this many standard deviations apart are on one strike. A spline through both would be all rounding. */
const SAME_STRIKE = 1e-6;
/** One volatility point, and the rounding of a difference. */
const MOST_DISAGREEMENT = 0.01 + 1e-12;
/** From this many quotes on, a smile is a chain: each quote has neighbours to judge it by. */
export const LEAST_CHAIN = 10;
const NEIGHBOURS = 5;
/** Neighbouring deltas whose volatilities differ by more are a mistake, such as puts with no sign, and not noise. */
const MOST_NOISE = 0.05;

export function checkUnits({ axis, forward, shift, locate }: Frame, points: Point[]): void {
  if (axis === "deltas") return;
  const median = (points[(points.length - 1) >> 1].written + points[points.length >> 1].written) / 2;
  const ratio = (median + shift) / forward;
  if (ratio <= FARTHEST_MEDIAN && ratio >= 1 / FARTHEST_MEDIAN) return;
  const detail =
    axis === "strikes"
      ? `The median strike is ${median}, and the forward is ${Number((forward - shift).toPrecision(8))}: send both in one unit. If either is in cents, divide it by 100.`
      : `The median moneyness is ${median}, and the forward's is 1: send strike over forward, with neither in cents. If these are strikes, send them as strikes.`;
  throw refusal("invalid-curve", `${locate()}/${axis}`, detail);
}

function isRead({ volatility }: Point): boolean {
  return volatility > 0 && volatility < Infinity;
}

/** Premiums in cents may pass for wild volatilities in the wings, which can be most of a chain. Near the money they cannot. */
function isTooDearAtTheMoney(points: Point[]): boolean {
  const priced = points.filter(({ volatility }) => volatility > 0).sort((a, b) => Math.abs(a.k) - Math.abs(b.k));
  return priced.length >= NEIGHBOURS && !priced.slice(0, NEIGHBOURS).some(isRead);
}

/** For volatilities from `volatilityOfPremium`. */
export function withoutUnread({ locate }: Frame, points: Point[], drop: Drop, unused: Point[]): Point[] {
  const strikesOf = (some: Point[]): Set<number> => new Set(some.map(({ written }) => written));
  const read = points.filter(isRead);
  const [all, kept] = [strikesOf(points), strikesOf(read)];
  const fault = "no premium out of the money that a volatility from 0 to 5 gives";
  if (2 * kept.size < all.size || isTooDearAtTheMoney(points))
    throw refusal(
      "invalid-curve",
      `${locate()}/premiums`,
      `${all.size - kept.size} of the ${all.size} strikes have ${fault}: check types, and send premiums in the price's own units, not in cents or for a whole lot.`,
    );
  const rest = drop(points, ({ written }) => !kept.has(written), `the strike has ${fault}`);
  unused.push(...rest.filter((point) => !isRead(point)));
  return read;
}

export function mayHavePlaceholders(volatilities: number[]): boolean {
  return 4 * volatilities.filter((volatility) => volatility > ORDINARY).length > volatilities.length;
}

function isTiny({ volatility }: Point): boolean {
  return volatility < PLACEHOLDER;
}

export function withoutPlaceholders(points: Point[], drop: Drop): Point[] {
  if (!points.some(isTiny) || !mayHavePlaceholders(points.map(({ volatility }) => volatility))) return points;
  return drop(points, isTiny, `a volatility under ${PLACEHOLDER} stands for a missing one`);
}

function isSameStrike({ axis, time }: Frame, before: Point, after: Point): boolean {
  if (axis === "deltas") return before.d1 - after.d1 <= SAME_STRIKE;
  return after.k - before.k <= SAME_STRIKE * Math.min(before.volatility, after.volatility) * Math.sqrt(time);
}

function meanOf(frame: Frame, repeats: Point[]): Point {
  const { row, written, d1 } = repeats[0];
  const sorted = repeats.toSorted((a, b) => a.volatility - b.volatility);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  const rounded = frame.axis === "deltas" ? " If the deltas are rounded, send strikes." : "";
  if (high.volatility - low.volatility > MOST_DISAGREEMENT)
    throw refusal(
      "invalid-curve",
      `${frame.locate()}/${frame.axis}`,
      `${low.written} and ${high.written}, in rows ${low.row} and ${high.row}, are the same strike, at volatilities ${low.volatility} and ${high.volatility}: keep one or, if one is a put and the other a call, say so in types.${rounded}`,
    );
  return placed(
    frame,
    row,
    written,
    d1,
    sorted.reduce((total, { volatility }) => total + volatility, 0) / sorted.length,
  );
}

/** Where a strike has a put and a call, the one in the money is added to `unused`. */
export function withoutRepeats(frame: Frame, points: Point[], quotes: SmileQuotes, unused: Point[]): Point[] {
  const result: Point[] = [];
  for (let from = 0, to = 1; from < points.length; from = to++) {
    while (to < points.length && isSameStrike(frame, points[to - 1], points[to])) to++;
    if (to === from + 1) {
      result.push(points[from]);
      continue;
    }
    const repeats = points.slice(from, to);
    const isBelow = repeats.reduce((total, { k }) => total + k, 0) < 0;
    const outside = repeats.filter(({ row }) => isPut(quotes, row) === isBelow);
    if (outside.length > 0) unused.push(...repeats.filter(({ row }) => isPut(quotes, row) !== isBelow));
    result.push(meanOf(frame, outside.length > 0 ? outside : repeats));
  }
  return result;
}

export function withoutSpikes(points: Point[], drop: Drop): Point[] {
  if (points.length < LEAST_CHAIN) return points;
  const isSpike = ({ volatility }: Point, at: number): boolean => {
    // It is past a bound of the median if it is past that bound of most of them.
    const from = Math.min(Math.max(at - (NEIGHBOURS >> 1), 0), points.length - NEIGHBOURS);
    let [above, below] = [0, 0];
    for (let j = from; j < from + NEIGHBOURS; j++) {
      if (volatility > 2 * points[j].volatility) above++;
      if (volatility < points[j].volatility / 2) below++;
    }
    return 2 * Math.max(above, below) > NEIGHBOURS;
  };
  return drop(points, isSpike, "the volatility is under half or over twice that of the strikes around it");
}

/** Noise in a chain by deltas puts near strikes out of order. Each keeps the strike that it gives. */
export function uncrossed(points: Point[]): Point[] {
  if (points.length < LEAST_CHAIN) return points;
  const isMistake = (after: Point, j: number): boolean =>
    j > 0 && after.k <= points[j - 1].k && Math.abs(after.volatility - points[j - 1].volatility) > MOST_NOISE;
  return points.some(isMistake) ? points : points.toSorted((a, b) => a.k - b.k);
}
