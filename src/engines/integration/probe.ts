// The two sides of the sum at one point of a rule, as functions of ξ.
import { tabulatedExp } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";

/** The sum at one ξ, by the logarithms of its two sides, which are both convex in ξ. */
export class Probe {
  xi: number = Number.NaN;
  /** The gains' logarithm less the losses', and its second and third derivatives. */
  excess: number = Number.NaN;
  bend: number = Number.NaN;
  twist: number = Number.NaN;
  gainSlope: number = Number.NaN;
  lossSlope: number = Number.NaN;
  /** The losses come to `losses × e^scale`. */
  losses: number = Number.NaN;
  scale: number = Number.NaN;
}

/** No term has more than 1e-13 of its weight this many deviations from its own loading. */
const REACH = 7.4;
/**
 * The range of ξ is cut into this many cells. At their ends, the nodes, a probe needs no exponential, and one step from the
 * nearest node mostly finds a root.
 */
export const CELLS = 256;
/** While loadings are under this and a side is between these, no term that matters can have overflowed or underflowed. */
const LARGEST_LOADING = 8;
const SMALLEST_SIDE = 1e-150;
const LARGEST_SIDE = 1e150;

/** Evaluates Σ cᵢ exp(residualᵢ + βᵢ ξ − βᵢ²/2). Its vectors are in the order of `terms`. */
export class Prober {
  /** The positive terms, then the negative, then those with no amount. */
  readonly terms: Int32Array;
  readonly slopes: Vector;
  /** After `load`: e^residual, times the point's weight. */
  readonly weights: Vector;
  readonly low: number;
  readonly high: number;
  readonly cell: number;
  /** ±1 if every loading of one side is above all of the other's, so that the sum rises or falls through one root. */
  readonly trend: number;
  /** A bound on the fourth derivative of gain less loss: a side's is the fourth cumulant of its loadings. */
  readonly wobble: number;
  /** Probes made so far, which is the work done. */
  probes = 0;
  /** Whether the last probe found `weights` fit to use as they are. */
  inRange = false;

  private readonly gains: number;
  private readonly live: number;
  private readonly offsets: Vector;
  private readonly moderate: boolean;
  /** By node, once it has been probed: each term's size there at a residual of 0. */
  private readonly rows: (Vector | undefined)[] = new Array(CELLS + 1).fill(undefined);
  private readonly row: Vector;
  private residuals: Vector;

  constructor(shares: Vector, beta: Vector) {
    const count = shares.length;
    this.terms = new Int32Array(count);
    let next = 0;
    for (let i = 0; i < count; i++) if (shares[i] > 0) this.terms[next++] = i;
    this.gains = next;
    for (let i = 0; i < count; i++) if (shares[i] < 0) this.terms[next++] = i;
    this.live = next;
    for (let i = 0; i < count; i++) if (shares[i] === 0) this.terms[next++] = i;
    this.slopes = vector(count);
    this.offsets = vector(count);
    this.weights = vector(count);
    this.residuals = this.row = vector(count);
    for (let k = 0; k < count; k++) {
      const i = this.terms[k];
      this.slopes[k] = beta[i];
      this.offsets[k] = Math.log(Math.abs(shares[i])) - (beta[i] * beta[i]) / 2;
    }
    const [least, most] = range(this.slopes, 0, count);
    const [leastGain, mostGain] = range(this.slopes, 0, this.gains);
    const [leastLoss, mostLoss] = range(this.slopes, this.gains, this.live);
    this.low = least - REACH;
    this.high = most + REACH;
    this.cell = (this.high - this.low) / CELLS;
    this.trend = leastGain >= mostLoss ? 1 : leastLoss >= mostGain ? -1 : 0;
    this.wobble = (((mostGain - leastGain) ** 2) ** 2 + ((mostLoss - leastLoss) ** 2) ** 2) / 8;
    this.moderate = Math.max(-least, most) < LARGEST_LOADING;
  }

  load(residuals: Vector, logWeight: number): void {
    const { terms, weights } = this;
    this.residuals = residuals;
    for (let k = 0; k < terms.length; k++) weights[k] = tabulatedExp(residuals[terms[k]] + logWeight);
  }

  atNode(node: number, probe: Probe): void {
    probe.xi = this.low + node * this.cell;
    this.rows[node] ??= this.sizes(probe, vector(this.live));
    this.measure(this.rows[node], probe);
  }

  /** Fills the probe at its own `xi`. */
  at(probe: Probe): void {
    this.measure(this.sizes(probe, this.row), probe);
  }

  private sizes({ xi }: Probe, row: Vector): Vector {
    const { offsets, slopes, live } = this;
    for (let k = 0; k < live; k++) row[k] = tabulatedExp(offsets[k] + slopes[k] * xi);
    return row;
  }

  private measure(row: Vector, probe: Probe): void {
    this.probes++;
    this.inRange = this.moderate && this.add(row, this.weights, probe);
    if (!this.inRange) this.measureInLogarithms(probe);
  }

  /** Takes out each side's largest term, so that nothing overflows. `add` takes a product, so it gets roots. */
  private measureInLogarithms(probe: Probe): void {
    const { offsets, slopes, terms, residuals, row, gains, live } = this;
    for (let k = 0; k < live; k++) row[k] = offsets[k] + residuals[terms[k]] + slopes[k] * probe.xi;
    const topGain = range(row, 0, gains)[1];
    const topLoss = range(row, gains, live)[1];
    for (let k = 0; k < live; k++) row[k] = tabulatedExp((row[k] - (k < gains ? topGain : topLoss)) / 2);
    this.add(row, row, probe);
    probe.excess += topGain - topLoss;
    probe.scale = topLoss;
  }

  /** The derivatives of a side's logarithm are the cumulants of its loadings. Returns false if a side is out of range. */
  private add(row: Vector, weights: Vector, probe: Probe): boolean {
    const { slopes, gains, live } = this;
    for (let k = 0, end = gains, gained = 0; ; end = live) {
      let total = 0;
      let first = 0;
      let second = 0;
      let third = 0;
      for (; k < end; k++) {
        const slope = slopes[k];
        const term = row[k] * weights[k];
        const once = term * slope;
        const twice = once * slope;
        total += term;
        first += once;
        second += twice;
        third += twice * slope;
      }
      if (!(total > SMALLEST_SIDE && total < LARGEST_SIDE)) return false;
      const inverse = 1 / total;
      const mean = first * inverse;
      const variance = second * inverse - mean * mean;
      const skew = third * inverse - mean * (3 * variance + mean * mean);
      if (end === live) {
        probe.excess = Math.log(gained * inverse);
        probe.losses = total;
        probe.scale = 0;
        probe.lossSlope = mean;
        probe.bend -= variance;
        probe.twist -= skew;
        return true;
      }
      gained = total;
      probe.gainSlope = mean;
      probe.bend = variance;
      probe.twist = skew;
    }
  }
}

function range(values: Vector, from: number, to: number): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let k = from; k < to; k++) {
    if (values[k] < least) least = values[k];
    if (values[k] > most) most = values[k];
  }
  return [least, most];
}
