import { exp } from "../../math/exponential.js";
import type { Vector } from "../../math/vector.js";

/** The logarithm of each side of the sum at ξ, and its slope there. Both logarithms are convex in ξ. */
interface Probe {
  xi: number;
  gain: number;
  gainSlope: number;
  loss: number;
  lossSlope: number;
}

/** No term has more than 1e-13 of its weight this many deviations from its own loading. */
const REACH = 7.4;
/** The value is stationary at a root, so after a Newton step this short its error is of order 1e-12. */
const LAST_STEP = 1e-3;
/** Two roots this close enclose under 1e-10 of the value. */
const NARROWEST = 1e-3;
/** Only sides that all but coincide take this many probes to tell apart, and then it hardly matters which is larger. */
const MOST_PROBES = 200;

/**
 * Finds every root in ξ of Σ cᵢ exp(residualᵢ + βᵢ ξ − βᵢ²/2). The logarithms of its two sides are convex, so their
 * tangents and chords can prove that an interval holds no root, or only one; other intervals are halved.
 */
export class Boundary {
  /** After `solve`: the roots in ascending order, and whether the sum is positive before the first. */
  readonly roots: number[] = [];
  startsPositive = false;
  /** Probes made so far, which is the work done. */
  probes = 0;

  /** The terms with an amount, the positive ones first. */
  private readonly terms: number[];
  private readonly gains: number;
  private readonly slopes: Vector;
  private readonly offsets: Vector;
  private readonly exponents: Vector;
  private readonly low: number;
  private readonly high: number;
  /** ±1 if the sum has one root at most, rising or falling through it. Else 0. */
  private readonly trend: number;
  private guess = 0;
  private probeLimit = 0;
  private slope = 0;

  constructor(shares: Vector, beta: Vector) {
    const all = Array.from(shares.keys());
    const gains = all.filter((i) => shares[i] > 0);
    const losses = all.filter((i) => shares[i] < 0);
    const least = (terms: number[]): number => terms.reduce((x, i) => Math.min(x, beta[i]), Infinity);
    const most = (terms: number[]): number => terms.reduce((x, i) => Math.max(x, beta[i]), -Infinity);
    this.terms = [...gains, ...losses];
    this.gains = gains.length;
    this.slopes = Float64Array.from(this.terms, (i) => beta[i]);
    this.offsets = Float64Array.from(this.terms, (i) => Math.log(Math.abs(shares[i])) - beta[i] ** 2 / 2);
    this.exponents = new Float64Array(this.terms.length);
    this.low = least(all) - REACH;
    this.high = most(all) + REACH;
    this.trend = least(gains) >= most(losses) ? 1 : least(losses) >= most(gains) ? -1 : 0;
  }

  solve(residuals: Vector): void {
    const { terms, exponents, offsets, roots, low, high, trend } = this;
    for (let k = 0; k < terms.length; k++) exponents[k] = offsets[k] + residuals[terms[k]];
    roots.length = 0;
    if (trend !== 0) {
      this.guess = this.refine(low, high, this.guess, trend);
      this.startsPositive = this.guess <= low ? trend > 0 : trend < 0;
      if (this.guess > low && this.guess < high) roots.push(this.guess);
      return;
    }
    this.probeLimit = this.probes + MOST_PROBES;
    const first = this.probe(low);
    this.startsPositive = first.gain > first.loss;
    this.isolate(first, this.probe(high));
  }

  /** The logarithm of the sum of terms `from` to `to`. Leaves its slope in `this.slope`. */
  private logSide(from: number, to: number, xi: number): number {
    const { exponents, slopes } = this;
    if (to - from === 1) {
      this.slope = slopes[from];
      return exponents[from] + slopes[from] * xi;
    }
    let top = -Infinity;
    for (let k = from; k < to; k++) {
      const exponent = exponents[k] + slopes[k] * xi;
      if (exponent > top) top = exponent;
    }
    let total = 0;
    let moment = 0;
    for (let k = from; k < to; k++) {
      const term = exp(exponents[k] + slopes[k] * xi - top);
      total += term;
      moment += term * slopes[k];
    }
    this.slope = moment / total;
    return top + Math.log(total);
  }

  private probe(xi: number): Probe {
    this.probes++;
    const gain = this.logSide(0, this.gains, xi);
    const gainSlope = this.slope;
    const loss = this.logSide(this.gains, this.terms.length, xi);
    return { xi, gain, gainSlope, loss, lossSlope: this.slope };
  }

  private isolate(left: Probe, right: Probe): void {
    const before = left.gain - left.loss;
    const after = right.gain - right.loss;
    const crosses = before > 0 !== after > 0;
    const width = right.xi - left.xi;
    const monotone = left.gainSlope >= right.lossSlope || left.lossSlope >= right.gainSlope;
    if (monotone || width < (this.probes < this.probeLimit ? NARROWEST : 0.5)) {
      if (crosses)
        this.roots.push(
          this.refine(left.xi, right.xi, left.xi + (width * before) / (before - after), after > 0 ? 1 : -1),
        );
      return;
    }
    if (!crosses) {
      const apart =
        before > 0
          ? staysAbove(left.gain, left.gainSlope, right.gain, right.gainSlope, left.loss, right.loss, width)
          : staysAbove(left.loss, left.lossSlope, right.loss, right.lossSlope, left.gain, right.gain, width);
      if (apart) return;
    }
    const middle = this.probe(left.xi + width / 2);
    this.isolate(left, middle);
    this.isolate(middle, right);
  }

  /** Newton's method, kept inside the interval. Returns an end if the root lies beyond it. */
  private refine(from: number, to: number, start: number, trend: number): number {
    let below = -Infinity;
    let above = Infinity;
    let xi = start;
    for (let step = 0; ; step++) {
      const { gain, gainSlope, loss, lossSlope } = this.probe(xi);
      const excess = trend * (gain - loss);
      if (excess === 0) return xi;
      if (excess > 0) above = xi;
      else below = xi;
      if (above <= from || below >= to || above - below < 1e-9) return xi;
      const move = -excess / Math.max(trend * (gainSlope - lossSlope), 0);
      const next = Math.min(Math.max(xi + move, from), to);
      if (Math.abs(move) < LAST_STEP) return next;
      // Newton's method can circle between a convex and a concave stretch; after a few steps, bisect every other one.
      const trusted = next > below && next < above && (step < 8 || step % 2 === 0);
      xi = trusted ? next : (Math.max(below, from) + Math.min(above, to)) / 2;
    }
  }
}

/** Whether a convex function stays above another over an interval: its tangents must meet above the other's chord. */
function staysAbove(
  start: number,
  startSlope: number,
  end: number,
  endSlope: number,
  otherStart: number,
  otherEnd: number,
  width: number,
): boolean {
  if (!(endSlope > startSlope)) return true;
  const meet = Math.min(Math.max((start - end + endSlope * width) / (endSlope - startSlope), 0), width);
  return start + startSlope * meet >= otherStart + ((otherEnd - otherStart) * meet) / width;
}
