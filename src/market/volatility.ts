import type { StepVolatility } from "../engines/diffusion.js";
import type { CurveQuote } from "../schema/market.js";
import { refusal } from "../schema/problem.js";
import { buildCurve, type Curve } from "./curve.js";
import type { Clock } from "./dates.js";

/** Implied volatilities, and the instantaneous ones that they stand for. */
export interface Volatility {
  curve: Curve;
  steps: StepVolatility;
  /** The pillar that ends the first step. A pillar of today has no variance, and ends none. */
  first: number;
}

export interface VolatilitySensitivities {
  /** By pillar; one entry for a flat volatility. */
  vegas: number[];
  theta: number;
  /** True if a true derivative is infinite, and the figures hold a one-sided difference in its place. */
  unbounded: boolean;
}

/** Total variance may fall by this share, which is rounding. */
const ROUNDING = 1e-12;
/** A step volatility this small is zero but for that rounding. */
const STALLED = 1e-6;
const BASIS_POINT = 1e-4;

export function buildVolatility(quote: CurveQuote, clock: Clock, locate: () => string): Volatility {
  const curve = buildCurve(quote, clock, locate);
  const { times, values, dates } = curve;
  const first = times[0] === 0 ? 1 : 0;
  const steps: StepVolatility = { ends: [], values: [] };
  for (let k = first; k < times.length; k++) {
    steps.ends.push(times[k]);
    if (k === first) {
      steps.values.push(values[k]);
      continue;
    }
    const before = values[k - 1] ** 2 * times[k - 1];
    const gain = values[k] ** 2 * times[k] - before;
    if (gain < -ROUNDING * before) {
      const least = Math.sqrt(before / times[k]).toPrecision(6);
      const detail = `Total variance falls from ${dates[k - 1]} (volatility ${values[k - 1]}) to ${dates[k]} (${values[k]}): the later volatility must be over ${least}.`;
      throw refusal("invalid-curve", locate(), detail);
    }
    steps.values.push(Math.sqrt(Math.max(gain, 0) / (times[k] - times[k - 1])));
  }
  steps.ends.push(Infinity);
  steps.values.push(values[values.length - 1]);
  return { curve, steps, first };
}

/** The reverse of `buildVolatility`, given each step's derivatives by σ² and by σ. */
export function reverseVolatility(
  { curve, steps, first }: Volatility,
  variancesBar: number[],
  stepsBar: number[],
): VolatilitySensitivities {
  const { times, values } = curve;
  const bar = { vegas: values.map(() => 0), theta: 0, unbounded: false };
  for (const [step, sigma] of steps.values.entries()) {
    const k = Math.min(first + step, values.length - 1);
    if (step === 0 || step === steps.values.length - 1) {
      bar.vegas[k] += stepsBar[step] + 2 * sigma * variancesBar[step];
      continue;
    }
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
  return bar;
}

/** The implied volatility to a time above zero. */
export function impliedVolatilityAt({ steps: { ends, values } }: Volatility, time: number): number {
  const variance = values.reduce(
    (total, sigma, k) => total + sigma ** 2 * Math.max(Math.min(ends[k], time) - (ends[k - 1] ?? 0), 0),
    0,
  );
  return values.length === 1 ? values[0] : Math.sqrt(variance / time);
}
