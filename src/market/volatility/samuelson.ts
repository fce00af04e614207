// Samuelson's effect: a contract's volatility is s × g(t), with g(t) = floor + (1 − floor) exp(−decay (lastTrade − t)).
import { exp, expm1 } from "../../math/exponential.js";
import type { Vector } from "../../math/vector.js";

export interface Shape {
  decay: number;
  floor: number;
  lastTrade: number;
}

/** Stands in for no shape. At a floor of 1 the rest does not count, and these values keep it finite. */
const FLAT: Shape = { decay: 1, floor: 1, lastTrade: 200 };

/** g(t). With no shape it is 1. */
export function shapeAt(shape: Shape | undefined, time: number): number {
  return shape ? shape.floor + (1 - shape.floor) * exp(shape.decay * (time - shape.lastTrade)) : 1;
}

/**
 * Turns each of the first `count` times t into ∫₀ᵗ g₁ g₂ ds, in place. Each exponential is measured back from t, so that
 * none can overflow.
 */
export function toOverlaps(first: Shape | undefined, second: Shape | undefined, times: Vector, count: number): void {
  if (!first && !second) return;
  const { decay: decayA, floor: floorA, lastTrade: lastA } = first ?? FLAT;
  const { decay: decayB, floor: floorB, lastTrade: lastB } = second ?? FLAT;
  const onlyA = (floorB * (1 - floorA)) / decayA;
  const onlyB = (floorA * (1 - floorB)) / decayB;
  const both = ((1 - floorA) * (1 - floorB)) / (decayA + decayB);
  if (decayA === decayB) {
    // Within one strip, the later contract's rise is a fixed share of the earlier one's.
    const last = Math.min(lastA, lastB);
    const shareA = exp(decayA * (last - lastA));
    const shareB = exp(decayA * (last - lastB));
    const single = onlyA * shareA + onlyB * shareB;
    const double = both * shareA * shareB;
    for (let k = 0; k < count; k++) {
      const rise = exp(decayA * (times[k] - last));
      const fall = expm1(-decayA * times[k]);
      times[k] = floorA * floorB * times[k] - rise * fall * (single + double * rise * (2 + fall));
    }
    return;
  }
  for (let k = 0; k < count; k++) {
    const riseA = exp(decayA * (times[k] - lastA));
    const riseB = exp(decayB * (times[k] - lastB));
    const fallA = expm1(-decayA * times[k]);
    const fallB = expm1(-decayB * times[k]);
    const jointFall = fallA + fallB + fallA * fallB;
    times[k] =
      floorA * floorB * times[k] - onlyA * riseA * fallA - onlyB * riseB * fallB - both * riseA * riseB * jointFall;
  }
}

const one = new Float64Array(1);

/** ∫₀ᵗ g₁ g₂ ds. */
export function overlap(first: Shape | undefined, second: Shape | undefined, time: number): number {
  one[0] = time;
  toOverlaps(first, second, one, 1);
  return one[0];
}
