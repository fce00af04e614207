// A smile's quote, placed at k = ln(strike / forward).
import { normalCdf, normalDensity, normalQuantile } from "../../math/normal.js";
import type { SmileQuotes } from "../../schema/smile.js";

export type Axis = "strikes" | "moneyness" | "deltas";

export const AXES: Axis[] = ["strikes", "moneyness", "deltas"];

/** What places a smile's quotes. */
export interface Frame {
  axis: Axis;
  time: number;
  /** The forward with the shift added, and that shift. They are 1 and 0 unless the axis is strikes. */
  forward: number;
  shift: number;
  /** The JSON Pointer to the smile. */
  locate: () => string;
}

export interface Point {
  /** Its place in the lists that were sent. */
  row: number;
  /** The strike, moneyness or delta. A put's delta is negative. */
  written: number;
  volatility: number;
  k: number;
  /** For a delta. */
  d1: number;
}

export function axisOf({ strikes, moneyness }: SmileQuotes): Axis {
  return strikes ? "strikes" : moneyness ? "moneyness" : "deltas";
}

export function isPut({ types }: SmileQuotes, row: number): boolean {
  return types !== undefined && (types[row] === "put" || types[row] === "P");
}

/** Φ⁻¹ of the call's delta. A Newton step takes the sampling quantile to full precision. */
export function d1OfDelta(delta: number): number {
  const tail = Math.min(Math.abs(delta), 1 - Math.abs(delta));
  const rough = normalQuantile(tail);
  const exact = rough - (normalCdf(rough) - tail) / normalDensity(rough);
  return delta > 0.5 || (delta < 0 && delta > -0.5) ? -exact : exact;
}

/** Black's d₁, where `deviation` is σ √T. */
export function d1At(k: number, deviation: number): number {
  return deviation / 2 - k / deviation;
}

/** The quote as it is written, at that volatility. A delta's strike moves with it. */
export function placed(frame: Frame, row: number, written: number, d1: number, volatility: number): Point {
  const deviation = volatility * Math.sqrt(frame.time);
  const k =
    frame.axis === "deltas" ? deviation * (deviation / 2 - d1) : Math.log((written + frame.shift) / frame.forward);
  return { row, written, volatility, k, d1 };
}

/** The quote at its own strike, at another volatility. A delta is worked out again, for the side where it is small. */
export function requoted({ axis, time }: Frame, { row, written, k }: Point, volatility: number): Point {
  if (axis !== "deltas") return { row, written, volatility, k, d1: 0 };
  const d1 = d1At(k, volatility * Math.sqrt(time));
  return { row, written: d1 > 0 ? -normalCdf(-d1) : normalCdf(d1), volatility, k, d1 };
}

/** The quote with its k and its volatility both times `factor`, which leaves a smile's shape r(x) as it is. */
export function stretched(frame: Frame, point: Point, factor: number): Point {
  const k = factor * point.k;
  return requoted(
    frame,
    { ...point, k, written: frame.forward * Math.exp(k) - frame.shift },
    factor * point.volatility,
  );
}
