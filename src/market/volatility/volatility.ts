import type { Samuelson } from "../../schema/futures.js";
import { refusal } from "../../schema/problem.js";
import { type Curve, flatCurve, IF_FUTURES } from "../curve.js";
import { overlap, type Shape, shapeAt } from "./samuelson.js";

/** `values[k]` until `ends[k]`. The last end is infinite. */
interface Steps {
  ends: number[];
  values: number[];
}

/** Implied volatilities, and the instantaneous one that they stand for: its steps, times its shape. A normal price's are in its own units. */
export interface Volatility {
  curve: Curve;
  steps: Steps;
  /** The pillar that ends the first step. A pillar of today has no variance, and ends none. */
  first: number;
  /** The pillars whose total variance was raised to the one before it. `curve` has their raised values. */
  floored: number[];
  shape: Shape | undefined;
  /** With a shape, the one step is the quote times `scale`, whose logarithm rises by `drift` a year as time passes. */
  scale: number;
  drift: number;
}

export interface VolatilitySensitivities {
  /** By pillar; one entry for a flat volatility. */
  vegas: number[];
  theta: number;
  /** True if a true derivative is infinite, and the figures hold a one-sided difference in its place. */
  unbounded: boolean;
}

const ENDLESS = [Infinity];
const NONE: number[] = [];

/** Total variance may fall by this share, which is rounding. */
const ROUNDING = 1e-12;
/** A step volatility this small is zero but for that rounding. */
const STALLED = 1e-6;
const BASIS_POINT = 1e-4;
/** Over a century, a decay below this changes no digit of a volatility. */
const NO_DECAY = 1e-18;
/** A volatility at the last trade this many times the quote describes no market. */
const MOST_SCALE = 1e4;

export function flatVolatility(value: number): Volatility {
  const curve = flatCurve(value);
  return {
    curve,
    steps: { ends: ENDLESS, values: curve.values },
    first: 0,
    floored: NONE,
    shape: undefined,
    scale: 1,
    drift: 0,
  };
}

/** Total variance that falls is refused, unless `mayFloor` says that the fall is not of the caller's making. */
export function buildVolatility(quoted: Curve, locate: () => string, mayFloor: boolean): Volatility {
  const { times, dates } = quoted;
  const values = quoted.values.slice();
  const floored: number[] = [];
  const first = times[0] === 0 ? 1 : 0;
  const steps: Steps = { ends: [], values: [] };
  for (let k = first; k < times.length; k++) {
    steps.ends.push(times[k]);
    if (k === first) {
      steps.values.push(values[k]);
      continue;
    }
    const before = values[k - 1] ** 2 * times[k - 1];
    const gain = values[k] ** 2 * times[k] - before;
    if (gain < -ROUNDING * before) {
      const least = Math.sqrt(before / times[k]);
      if (!mayFloor) {
        const detail = `Total variance falls from ${dates[k - 1]} (volatility ${values[k - 1]}) to ${dates[k]} (${values[k]}): the later volatility must be over ${least.toPrecision(6)}.${IF_FUTURES}`;
        throw refusal("invalid-curve", locate(), detail);
      }
      values[k] = least;
      floored.push(k);
    }
    steps.values.push(Math.sqrt(Math.max(gain, 0) / (times[k] - times[k - 1])));
  }
  steps.ends.push(Infinity);
  steps.values.push(values[values.length - 1]);
  return {
    curve: { times, values, dates },
    steps,
    first,
    floored,
    shape: undefined,
    scale: 1,
    drift: 0,
  };
}

/** The volatility of a contract whose implied one to `horizon` is `quote`. `locate` leads to its asset. */
export function contractVolatility(
  quote: number,
  horizon: number,
  lastTrade: number,
  samuelson: Samuelson | undefined,
  locate: () => string,
): Volatility {
  if (!samuelson || samuelson.decay < NO_DECAY || samuelson.floor === 1) return flatVolatility(quote);
  const shape = { decay: samuelson.decay, floor: samuelson.floor, lastTrade };
  const variance = overlap(shape, shape, horizon);
  const scale = Math.sqrt(horizon / variance);
  if (!(scale < MOST_SCALE)) {
    const detail = `A decay of ${shape.decay} with a floor of ${shape.floor} leaves no volatility before the options expire: lower decay, or raise floor.`;
    throw refusal("invalid-curve", `${locate()}/samuelson`, detail);
  }
  const drift = (shapeAt(shape, 0) ** 2 / variance - 1 / horizon) / 2;
  return {
    curve: flatCurve(quote),
    steps: { ends: ENDLESS, values: [quote * scale] },
    first: 0,
    floored: NONE,
    shape,
    scale,
    drift,
  };
}

export function scaledVolatility(volatility: Volatility, factor: number): Volatility {
  const { curve, steps } = volatility;
  const scaled = (values: number[]): number[] => values.map((value) => value * factor);
  return {
    ...volatility,
    curve: { ...curve, values: scaled(curve.values) },
    steps: { ends: steps.ends, values: scaled(steps.values) },
  };
}

/** The reverse of `buildVolatility` and `contractVolatility`, given each step's derivatives by σ² and by σ. */
export function reverseVolatility(
  { curve, steps, first, floored, scale, drift }: Volatility,
  variancesBar: number[],
  stepsBar: number[],
): VolatilitySensitivities {
  const { times, values } = curve;
  const bar = { vegas: values.map(() => 0), theta: 0, unbounded: false };
  for (const [step, sigma] of steps.values.entries()) {
    const k = Math.min(first + step, values.length - 1);
    if (step === 0 || step === steps.values.length - 1) {
      const sigmaBar = stepsBar[step] + 2 * sigma * variancesBar[step];
      bar.vegas[k] += sigmaBar * scale;
      bar.theta += sigmaBar * sigma * drift;
      continue;
    }
    // A floored step has no variance, whatever the quotes.
    if (floored.includes(k)) continue;
    const length = times[k] - times[k - 1];
    if (values[k] === 0) {
      // Zero so far: the derivatives are the limits of those on a flat curve, and add up to the one-sided parallel one.
      bar.vegas[k] += (stepsBar[step] * times[k]) / length;
      bar.vegas[k - 1] -= (stepsBar[step] * times[k - 1]) / length;
      continue;
    }
    const rise = (2 * values[k] * times[k]) / length;
    const fall = (2 * values[k - 1] * times[k - 1]) / length;
    // Where total variance stands still, σ is the square root of any rise, and its slope is infinite.
    const stalled = sigma < STALLED * values[k];
    bar.unbounded ||= stalled && stepsBar[step] !== 0;
    const varianceBar =
      variancesBar[step] + stepsBar[step] / (stalled ? Math.sqrt(BASIS_POINT * (rise - fall)) : 2 * sigma);
    bar.vegas[k] += varianceBar * rise;
    bar.vegas[k - 1] -= varianceBar * fall;
    bar.theta -= (varianceBar * (values[k] ** 2 - values[k - 1] ** 2)) / length;
  }
  for (const k of floored.toReversed()) {
    const logBar = bar.vegas[k] * values[k];
    bar.vegas[k] = 0;
    bar.vegas[k - 1] += logBar / values[k - 1];
    bar.theta += (logBar * (1 / times[k] - 1 / times[k - 1])) / 2;
  }
  return bar;
}
