// Rough quotes, moved onto the least stiff smoothing spline whose density is one hump. Names follow docs/smile.md.
import { power } from "../../math/exponential.js";
import { smoothedValues } from "../../math/smoothing-spline.js";
import { refusal } from "../../schema/problem.js";
import { hasArbitrage, type Roughness, roughnessOf } from "./density.js";
import { d1At, type Frame, type Point, requoted } from "./point.js";
import { type Smile, smileThrough } from "./smile.js";

/** The reach h of the smoothing, in standard deviations. At the last step, 12.8, the fit is all but straight. */
const FIRST_REACH = 0.05;
const STEPS = 17;
const MOST_RIPPLE = 0.005;
/** A far quote counts for at least this share of one at the money, or the wings would follow no quote. */
const LEAST_WEIGHT = 0.01;

interface Fit {
  smile: Smile;
  roughness: Roughness;
}

/** Straight between its neighbours: a rough spline may swing far from both. */
function volatilityAtTheMoney(points: Point[]): number {
  const above = points.findIndex(({ k }) => k >= 0);
  if (above <= 0) return points[above === 0 ? 0 : points.length - 1].volatility;
  const [left, right] = [points[above - 1], points[above]];
  return (left.volatility * right.k - right.volatility * left.k) / (right.k - left.k);
}

/** The fit at each reach, if it is positive. */
function fitter(frame: Frame, points: Point[]): (reach: number) => Fit | undefined {
  const root = Math.sqrt(frame.time);
  const deviation = volatilityAtTheMoney(points) * root;
  const xs = points.map(({ k }) => k / deviation);
  const quotes = points.map(({ volatility }) => volatility);
  const weights = points.map(({ k, volatility }, j) => {
    const width = (xs[Math.min(j + 1, xs.length - 1)] - xs[Math.max(j - 1, 0)]) / 2;
    return width * Math.max(Math.exp(-(d1At(k, volatility * root) ** 2) / 2), LEAST_WEIGHT);
  });
  return (reach) => {
    const volatilities = smoothedValues(xs, quotes, weights, power(reach, 4));
    if (!volatilities.every((volatility) => volatility > 0)) return undefined;
    const smile = smileThrough(
      frame,
      points.map((point, j) => requoted(frame, point, volatilities[j])),
    );
    return { smile, roughness: roughnessOf(smile) };
  };
}

function isOneHump({ roughness }: Fit): boolean {
  return !hasArbitrage(roughness) && roughness.ripple < MOST_RIPPLE;
}

/** `points` rise in k. Where no reach leaves one hump, the fit that comes nearest is taken. */
export function smoothed(frame: Frame, points: Point[]): Fit {
  const fitAt = fitter(frame, points);
  const fault = ({ roughness }: Fit): number => roughness.dip + roughness.ripple;
  let best: Fit | undefined;
  for (let step = 0; step < STEPS; step++) {
    const fit = fitAt(FIRST_REACH * power(Math.SQRT2, step));
    if (!fit) continue;
    if (isOneHump(fit)) {
      // The first reach that passes leaves the density only just a hump, with much of the noise still in it.
      const next = fitAt(FIRST_REACH * power(Math.SQRT2, step + 1));
      return next && !hasArbitrage(next.roughness) ? next : fit;
    }
    if (!best || fault(fit) < fault(best)) best = fit;
  }
  if (best) return best;
  throw refusal(
    "invalid-curve",
    frame.locate(),
    "No smooth curve of positive volatilities fits these quotes: check that each stands by its strike, and remove the stale ones.",
  );
}
