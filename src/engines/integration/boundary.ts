import { type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import { CELLS, Probe, Prober } from "./probe.js";
import { SignRule } from "./signs.js";

/** The value is stationary at a root, so a root this far out moves it by 1e-13. */
const ROOT_ERROR = 3e-7;
/** Where the higher terms of a step are larger than this beside the first, they mislead. */
const NEAR = 0.3;
/** Two roots this close enclose under 1e-10 of the value. */
const NARROWEST = 1e-3;
/** Only sides that all but coincide take this many probes to tell apart, and then it hardly matters which is larger. */
const MOST_PROBES = 200;
const MIDDLE = CELLS / 2;
/** Terms between heartbeats: a millisecond or two. */
const BEAT = 20_000;

/**
 * Finds every root in ξ of Σ cᵢ exp(residualᵢ + βᵢ ξ − βᵢ²/2). Mostly a rule of signs proves that each half of the range
 * has one at most. Otherwise: the logarithms of the two sides are convex, so their tangents and chords can prove that an
 * interval holds no root, or only one, and other intervals are halved.
 */
export class Boundary {
  /** After `solve`: the first `count` are the roots, in ascending order. */
  readonly roots: Vector;
  count = 0;
  /** After `solve`: whether the sum is positive before the first root. */
  startsPositive = false;
  readonly prober: Prober;

  private readonly signs: SignRule | undefined;
  /** By depth of the search. The first two are the middle of the range and an end. */
  private readonly stack = [new Probe(), new Probe()];
  private readonly trial = new Probe();
  private probeLimit = 0;
  private untilBeat = 0;

  constructor(shares: Vector, beta: Vector) {
    this.prober = new Prober(shares, beta);
    const { trend, low, high, cell } = this.prober;
    this.signs = trend === 0 ? new SignRule(this.prober, shares, low + MIDDLE * cell) : undefined;
    // Every root has an interval of its own, and past the limit of probes no interval is under a quarter wide.
    this.roots = vector(trend === 0 ? MOST_PROBES + Math.ceil(4 * (high - low)) : 1);
  }

  solve(residuals: Vector, logWeight: number): void {
    const { prober, signs } = this;
    this.untilBeat -= residuals.length;
    if (this.untilBeat < 0) {
      this.untilBeat = BEAT;
      heartbeat();
    }
    this.count = 0;
    this.probeLimit = prober.probes + MOST_PROBES;
    prober.load(residuals, logWeight);
    prober.atNode(MIDDLE, this.stack[0]);
    const positive = this.stack[0].excess > 0;
    let below = positive === prober.trend > 0 ? 1 : 0;
    let above = 1 - below;
    if (signs) {
      signs.count(positive);
      below = prober.inRange ? signs.below : 2;
      above = prober.inRange ? signs.above : 2;
    }
    if (below > 0) this.searchHalf(0, below);
    this.startsPositive = positive === (this.count % 2 === 0);
    if (above > 0) this.searchHalf(CELLS, above);
  }

  /** Adds the roots between the middle and the node at one end, of which there are no more than `most`. */
  private searchHalf(node: number, most: number): void {
    const { prober, stack } = this;
    const middle = stack[0];
    const end = stack[1];
    const left = node === 0 ? end : middle;
    const right = node === 0 ? middle : end;
    if (most > 1) {
      prober.atNode(node, end);
      this.isolate(left, right, Math.min(node, MIDDLE), MIDDLE, 2);
      return;
    }
    end.xi = prober.low + node * prober.cell;
    this.refine(left, right, middle, middle.excess > 0 === (node === 0) ? 1 : -1);
    if (this.roots[this.count - 1] === end.xi) this.count--;
  }

  /** The interval starts at `node` and is `cells` wide, which is 0 once it is narrower than one. */
  private isolate(left: Probe, right: Probe, node: number, cells: number, depth: number): void {
    const { prober, stack } = this;
    const before = left.excess;
    const after = right.excess;
    const crosses = before > 0 !== after > 0;
    const width = right.xi - left.xi;
    const monotone = left.gainSlope >= right.lossSlope || left.lossSlope >= right.gainSlope;
    if (monotone || !(width >= (prober.probes < this.probeLimit ? NARROWEST : 0.5))) {
      if (crosses) this.refine(left, right, Math.abs(before) < Math.abs(after) ? left : right, after > 0 ? 1 : -1);
      return;
    }
    if (!crosses && staysApart(left, right)) return;
    if (depth === stack.length) stack.push(new Probe());
    const middle = stack[depth];
    const half = cells >> 1;
    if (half > 0) prober.atNode(node + half, middle);
    else {
      middle.xi = left.xi + width / 2;
      prober.at(middle);
    }
    this.isolate(left, middle, node, half, depth + 1);
    this.isolate(middle, right, node + half, half, depth + 1);
  }

  /** Adds the interval's root, or the end that it lies beyond. Steps are Householder's, of the fourth order. */
  private refine({ xi: from }: Probe, { xi: to }: Probe, start: Probe, trend: number): void {
    const { prober, trial, roots } = this;
    const at = this.count++;
    let below = -Infinity;
    let above = Infinity;
    for (let step = 0, probe = start; ; step++, probe = trial) {
      const { xi } = probe;
      const excess = trend * probe.excess;
      if (excess > 0) above = xi;
      else below = xi;
      roots[at] = xi;
      if (excess === 0 || above <= from || below >= to || !(above - below > 1e-9)) return;
      const slope = trend * (probe.gainSlope - probe.lossSlope);
      const flatness = slope > 0 ? 1 / slope : Infinity;
      const newton = -excess * flatness;
      const second = 0.5 * trend * probe.bend * flatness * newton;
      const third = (1 / 6) * trend * probe.twist * flatness * newton * newton;
      let move = newton;
      let doubt = Infinity;
      if (Math.abs(second) + Math.abs(third) < NEAR) {
        move *= (1 + second) / (1 + 2 * second + third);
        // What the step leaves of the cubic, and what the cubic leaves of the function.
        doubt =
          2 * Math.abs(newton * second) * (second * second + Math.abs(third)) +
          (1 / 24) * prober.wobble * flatness * (move * move) * (move * move);
      } else {
        // The root of the parabola, if it has one, and else Newton's.
        const slopes = slope + Math.sqrt(slope * slope - 2 * excess * trend * probe.bend);
        if (slopes > 0) move = (-2 * excess) / slopes;
      }
      const next = xi + move < from ? from : xi + move > to ? to : xi + move;
      roots[at] = next;
      if (doubt < ROOT_ERROR) return;
      // The steps can circle between a convex and a concave stretch; after a few, bisect every other one.
      const trusted = next > below && next < above && (step < 8 || step % 2 === 0);
      trial.xi = trusted ? next : (Math.max(below, from) + Math.min(above, to)) / 2;
      const node = ((trial.xi - prober.low) / prober.cell + 0.5) | 0;
      const place = prober.low + node * prober.cell;
      if (place > below && place < above && place >= from && place <= to) prober.atNode(node, trial);
      else prober.at(trial);
    }
  }
}

/** Whether the side that is larger at both ends stays so between them: its tangents must meet above the other's chord. */
function staysApart(left: Probe, right: Probe): boolean {
  const gains = left.excess > 0;
  const startSlope = gains ? left.gainSlope : left.lossSlope;
  const endSlope = gains ? right.gainSlope : right.lossSlope;
  if (!(endSlope > startSlope)) return true;
  const width = right.xi - left.xi;
  const rise = Math.log(right.losses / left.losses) + (right.scale - left.scale);
  const gainRise = rise + (right.excess - left.excess);
  const meet = Math.min(Math.max((endSlope * width - (gains ? gainRise : rise)) / (endSlope - startSlope), 0), width);
  return (Math.abs(left.excess) + startSlope * meet) * width >= (gains ? rise : gainRise) * meet;
}
