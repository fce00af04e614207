import { countUpTo } from "../math/vector.js";
import type { CurveQuote } from "../schema/market.js";
import { type ProblemCode, refusal } from "../schema/problem.js";
import { type Clock, type DateQuote, SAME_TIME } from "./time/dates.js";

/** Values by time, in ascending order. A flat curve has one value, no time and no date. */
export interface Curve {
  times: number[];
  values: number[];
  dates: DateQuote[];
}

/** Where a time falls: `share` of the way from pillar `left` to pillar `right`. Outside the pillars, both are the nearest. */
export interface Bracket {
  left: number;
  right: number;
  share: number;
}

const NONE: never[] = [];

/** Sorts dated values and drops repeats. Two values for one date are refused with `conflict`. */
export function sortByDate(
  points: { date: DateQuote; value: number }[],
  clock: Clock,
  locate: () => string,
  conflict: ProblemCode,
): Curve {
  const timed = points.map(({ date }, index) => ({ index, time: clock.time(date, () => `${locate()}/${index}/date`) }));
  const curve: Curve = { times: [], values: [], dates: [] };
  for (const { index, time } of timed.sort((a, b) => a.time - b.time)) {
    const { date, value } = points[index];
    const last = curve.times.length - 1;
    if (last < 0 || time - curve.times[last] > SAME_TIME) {
      curve.times.push(time);
      curve.values.push(value);
      curve.dates.push(date);
    } else if (value !== curve.values[last]) {
      throw refusal(
        conflict,
        `${locate()}/${index}`,
        `${date} has two values, ${curve.values[last]} and ${value}: keep one.`,
      );
    }
  }
  return curve;
}

/** Ends the refusals that a futures curve runs into when it is sent as one asset's curve. */
export const IF_FUTURES = " If these are futures months, send them as the asset's contracts.";

export function flatCurve(value: number): Curve {
  return { times: NONE, values: [value], dates: NONE };
}

/** The pillars as quoted, those that a scenario's date has passed among them. */
export function quotedCurve(quote: CurveQuote, clock: Clock, locate: () => string, mayBeFutures: boolean): Curve {
  if (typeof quote === "number") return flatCurve(quote);
  const curve = sortByDate(quote, clock, locate, "invalid-curve");
  if (clock.isHistory(curve.times[0])) {
    const index = quote.findIndex(({ date }) => date === curve.dates[0]);
    throw refusal(
      "invalid-curve",
      `${locate()}/${index}`,
      `The pillar at ${curve.dates[0]} is before valuation, so it is stale: remove it.${mayBeFutures ? IF_FUTURES : ""}`,
    );
  }
  return curve;
}

export function buildCurve(quote: CurveQuote, clock: Clock, locate: () => string, mayBeFutures = false): Curve {
  return withoutPassed(quotedCurve(quote, clock, locate, mayBeFutures));
}

/** Drops the pillars that a scenario's date has passed. If that is all of them, the last stays, as today's. */
export function withoutPassed(curve: Curve): Curve {
  const { times, values, dates } = curve;
  if (!(times[0] < 0)) return curve;
  const kept = times.findIndex((time) => time >= 0);
  return { times: kept < 0 ? [0] : times.slice(kept), values: values.slice(kept), dates: dates.slice(kept) };
}

export function mapQuote(quote: CurveQuote, change: (value: number) => number): CurveQuote {
  return typeof quote === "number" ? change(quote) : quote.map(({ date, value }) => ({ date, value: change(value) }));
}

export function bracketOn({ times }: Curve, time: number): Bracket {
  const right = countUpTo(times, time);
  if (right === 0) return { left: 0, right: 0, share: 0 };
  const left = right - 1;
  if (right === times.length) return { left, right: left, share: 0 };
  return { left, right, share: (time - times[left]) / (times[right] - times[left]) };
}

/** rate × time on a curve of zero rates or yields. */
export function accrual(curve: Curve, time: number): number {
  const { times, values } = curve;
  if (values.length === 1) return values[0] * time;
  const { left, right, share } = bracketOn(curve, time);
  if (left === right) return values[left] * time;
  return (1 - share) * values[left] * times[left] + share * values[right] * times[right];
}

/** How fast `accrual` falls as time passes, with each pillar's rate held at its date. A pillar of today drops out. */
export function accrualDecay(curve: Curve, time: number): number {
  const { times, values } = curve;
  if (values.length === 1) return values[0];
  const { left, right, share } = bracketOn(curve, time);
  return times[left] === 0 ? values[right] : (1 - share) * values[left] + share * values[right];
}
