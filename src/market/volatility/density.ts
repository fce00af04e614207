// The density of k that a smile implies through Black's prices, and how far it is from a single hump.
import { normalDensity } from "../../math/normal.js";
import { d1At } from "./point.js";
import type { Smile } from "./smile.js";

/** Both are shares of the density's peak. */
export interface Roughness {
  /** How far below zero it goes. */
  dip: number;
  /** Its falls before the peak, and its rises after. */
  ripple: number;
}

/** A dip under this is what a chain's least tick leaves far in its wings. Smoothing it out would flatten the middle. */
const MOST_DIP = 1e-3;

const NO_DENSITY: Roughness = { dip: Infinity, ripple: Infinity };

export function hasArbitrage({ dip }: Roughness): boolean {
  return dip > MOST_DIP;
}

export function isRough(roughness: Roughness): boolean {
  return hasArbitrage(roughness) || roughness.ripple > 1;
}

/** Up to a constant factor. `slope` and `bend` are the volatility's derivatives by k, and `root` is √T. */
function densityAt(k: number, volatility: number, slope: number, bend: number, root: number): number {
  if (!(volatility > 0)) return Number.NaN;
  const deviation = volatility * root;
  const d1 = d1At(k, deviation);
  const d2 = d1 - deviation;
  return (
    (normalDensity(d2) / volatility) * ((1 + d1 * slope * root) * (1 + d2 * slope * root) + deviation * bend * root)
  );
}

/** From the density at the quotes, and halfway between them. */
export function roughnessOf({ points, spline: { widths, chords, bends }, time }: Smile): Roughness {
  const root = Math.sqrt(time);
  let slope = widths.length > 0 ? chords[0] - (widths[0] * bends[1]) / 6 : 0;
  const first = densityAt(points[0].k, points[0].volatility, slope, 0, root);
  let latest = first;
  let peak = first;
  let least = first;
  let travel = 0;
  for (let j = 0; j < widths.length; j++) {
    const width = widths[j];
    const { k, volatility } = points[j + 1];
    const bend = (bends[j] + bends[j + 1]) / 2;
    const halfway = densityAt(
      k - width / 2,
      volatility - width * (chords[j] / 2 + (width * bend) / 8),
      chords[j] - (width * (bends[j + 1] - bends[j])) / 24,
      bend,
      root,
    );
    slope += width * bend;
    const atQuote = densityAt(k, volatility, slope, bends[j + 1], root);
    travel += Math.abs(halfway - latest) + Math.abs(atQuote - halfway);
    peak = Math.max(peak, halfway, atQuote);
    least = Math.min(least, halfway, atQuote);
    latest = atQuote;
  }
  if (!(peak > 0)) return least === 0 ? { dip: 0, ripple: 0 } : NO_DENSITY;
  // One hump travels up to its peak and down again. Each step the wrong way adds to that twice.
  return { dip: Math.max(-least, 0) / peak, ripple: (travel - (peak - first) - (peak - latest)) / (2 * peak) };
}
