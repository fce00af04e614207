import { exp } from "../math/exponential.js";
import { type Vector, vector } from "../math/vector.js";
import type { AssetQuotes } from "../schema/market.js";
import { refusal } from "../schema/problem.js";
import { accrual, accrualDecay, buildCurve, type Curve, placeOn } from "./curve.js";
import { type Clock, SAME_TIME } from "./dates.js";

/** Where an asset's forwards come from: a spot with `curve` as its yield, or, with no spot, `curve` itself. */
export interface Level {
  spot: number | undefined;
  curve: Curve;
}

/** Derivatives of the forwards, weighted and summed over an asset's observations. */
export interface LevelSensitivities {
  /** By pillar; one entry for a spot or a flat forward. */
  deltas: number[];
  /** The forwards' own second derivative by a parallel shift, which log-linear interpolation gives them. */
  convexity: number;
  rho: number;
  theta: number;
}

export function buildLevel({ spot, forward, dividendYield }: AssetQuotes, clock: Clock, locate: () => string): Level {
  if (forward === undefined) {
    if (spot === undefined)
      throw refusal("invalid-request", locate(), "This asset has observations to come: add its spot or its forward.");
    return { spot, curve: buildCurve(dividendYield ?? 0, clock, () => `${locate()}/dividendYield`) };
  }
  if (spot !== undefined)
    throw refusal("invalid-request", `${locate()}/spot`, "This asset has both a spot and a forward: keep one.");
  if (dividendYield)
    throw refusal(
      "invalid-request",
      `${locate()}/dividendYield`,
      "A forward already includes the yield: remove dividendYield, or quote a spot.",
    );
  return { spot, curve: buildCurve(forward, clock, () => `${locate()}/forward`) };
}

export function forwardAt({ spot, curve }: Level, rate: Curve, time: number): number {
  if (spot !== undefined) return spot * exp(accrual(rate, time) - accrual(curve, time));
  const { values } = curve;
  if (values.length === 1) return values[0];
  const { left, right, share } = placeOn(curve, time);
  return values[left] * exp(share * (Math.log(values[right]) - Math.log(values[left])));
}

/** The first `count` weights, each times the forward at its time. */
export function amountsOf(level: Level, rate: Curve, times: Vector, weights: Vector, count: number): Vector {
  const { spot, curve } = level;
  const amounts = vector(count);
  if (curve.values.length > 1 || (spot !== undefined && rate.values.length > 1)) {
    for (let i = 0; i < count; i++) amounts[i] = weights[i] * forwardAt(level, rate, times[i]);
    return amounts;
  }
  // Flat quotes need no search.
  const start = spot ?? curve.values[0];
  const carry = spot === undefined ? 0 : rate.values[0] - curve.values[0];
  for (let i = 0; i < count; i++) amounts[i] = weights[i] * start * exp(carry * times[i]);
  return amounts;
}

/** The derivative of ln `forwardAt` by the spot, or by the same amount added to every pillar. */
export function logSlopeAt({ spot, curve }: Level, time: number): number {
  if (spot !== undefined) return 1 / spot;
  const { left, right, share } = placeOn(curve, time);
  return (1 - share) / curve.values[left] + share / curve.values[right];
}

/** The reverse of `forwardAt`, given the derivative by the forward's logarithm. */
export function reverseForward(
  { spot, curve }: Level,
  rate: Curve,
  time: number,
  logBar: number,
  bar: LevelSensitivities,
): void {
  if (spot !== undefined) {
    bar.deltas[0] += logBar / spot;
    bar.rho += logBar * time;
    // Today's observation fixes as time passes, so it does not age.
    if (time > 0) bar.theta += logBar * (accrualDecay(curve, time) - accrualDecay(rate, time));
    return;
  }
  const { left, right, share } = placeOn(curve, time);
  const { values } = curve;
  bar.deltas[left] += (logBar * (1 - share)) / values[left];
  bar.deltas[right] += (logBar * share) / values[right];
  bar.convexity -= logBar * share * (1 - share) * (1 / values[left] - 1 / values[right]) ** 2;
}

export function isExtrapolated({ spot, curve: { times } }: Level, from: number, to: number): boolean {
  return (
    spot === undefined && times.length > 0 && (from < times[0] - SAME_TIME || to > times[times.length - 1] + SAME_TIME)
  );
}
